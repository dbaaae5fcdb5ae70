package slurm

import (
	"fmt"
	"strconv"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/internal/list"
)

// task is the work of one job: the runs at a worker count that fit the same allocation.
type task struct {
	Workers int `json:"workers"`
	// Variant tells apart the jobs of one count. It is empty where there is only one.
	Variant string `json:"variant,omitempty"`
}

// The tasks that make no runs.
var (
	reportTask = task{}
	doctorTask = task{Variant: "doctor"}
)

// taskOf returns the task that a queued run belongs to.
func taskOf(p *plan.Plan, r plan.Run) task {
	var parts []string
	if len(slurmBackends(p.Config)) > 1 {
		parts = append(parts, fmt.Sprint("p", r.Series.On.Slurm.TasksPerNode))
	}
	if r.Command != nil && r.Command.Threads > 1 {
		parts = append(parts, fmt.Sprint("t", r.Command.Threads))
	}
	if round := roundOf(r); round > 0 {
		parts = append(parts, fmt.Sprint("j", round))
	}
	return task{Workers: r.Workers, Variant: strings.Join(parts, "-")}
}

// roundOf returns which of its count's jobs makes a run, from 1, or 0 if there is only one.
func roundOf(r plan.Run) int {
	jobs := r.Series.On.Slurm.JobsPerCount
	if jobs <= 1 {
		return 0
	}
	return (r.Repeat-1)%jobs + 1
}

// slurmBackends returns a backend for each value of tasks_per_node. They agree in all other settings.
func slurmBackends(c *config.Config) []config.Backend {
	return list.Filter(c.AllBackends(), config.Backend.Queued)
}

// name returns the name of the task's script and logs: "L4", "L4-p2-t8" or "report".
func (t task) name() string {
	switch {
	case t == reportTask:
		return "report"
	case t.Workers == 0:
		return t.Variant
	case t.Variant == "":
		return fmt.Sprint("L", t.Workers)
	default:
		return fmt.Sprintf("L%d-%s", t.Workers, t.Variant)
	}
}

// argument is how a script names the task to ServeJob.
func (t task) argument() string { return strings.TrimPrefix(t.name(), "L") }

// parseTask reads a name or an argument. Any other word stands for the report.
func parseTask(word string) task {
	count, variant, _ := strings.Cut(strings.TrimPrefix(word, "L"), "-")
	if workers, err := strconv.Atoi(count); err == nil {
		return task{Workers: workers, Variant: variant}
	}
	if word == doctorTask.Variant {
		return doctorTask
	}
	return reportTask
}

// The paths of a job are relative to the results folder, where it starts, so that the folder's own
// name is never subject to the quoting rules of #SBATCH lines.
func (t task) scriptPath() string       { return "slurm/" + t.name() + ".sbatch" }
func (t task) logPath(id string) string { return "logs/job-" + t.name() + "-" + id + ".log" }
