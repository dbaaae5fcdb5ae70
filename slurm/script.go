package slurm

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/text"
	"lpscale/solver"
)

// reportMinutes is the time limit of the job that writes the report.
const reportMinutes = 15

// request is the size of one job.
type request struct {
	workers, runs int
	tasks, cpus   int
}

// requests returns a request for each worker count that has runs missing, the smallest first.
func requests(p *plan.Plan, stored store.Runs) []request {
	byWorkers := map[int]request{}
	for _, r := range p.Missing(stored) {
		if r.Series.On.Name != config.Slurm {
			continue
		}
		q := byWorkers[r.Workers]
		q.workers = r.Workers
		q.runs++
		q.tasks = max(q.tasks, r.Ranks())
		q.cpus = max(q.cpus, r.Series.On.Slurm.CPUsPerTask)
		if r.Series.Layout == solver.Threads {
			q.cpus = max(q.cpus, r.Workers)
		}
		byWorkers[r.Workers] = q
	}
	return slices.SortedFunc(maps.Values(byWorkers), func(a, b request) int { return a.workers - b.workers })
}

var reportRequest = request{workers: reportJob, tasks: 1, cpus: 1}

// nodes returns the maximum number of nodes that the job can take.
func (q request) nodes(s config.SlurmSettings) int {
	perNode := max(s.TasksPerNode, 1)
	return (q.tasks + perNode - 1) / perNode
}

func (q request) limit(s config.SlurmSettings) config.TimeLimit {
	if q.workers == reportJob {
		return min(s.Time, reportMinutes)
	}
	return s.Time
}

func (q request) nodeHours(s config.SlurmSettings) float64 {
	return float64(q.nodes(s)*int(q.limit(s))) / 60
}

// baseName returns the name that a job's script and log are based on.
func baseName(workers int) string {
	if workers == reportJob {
		return "report"
	}
	return fmt.Sprint("L", workers)
}

// The paths of a job are relative to the results folder, where it starts, so that the folder's own
// name is never subject to the quoting rules of #SBATCH lines.
func scriptPath(workers int) string { return "slurm/" + baseName(workers) + ".sbatch" }
func logPath(workers int, id string) string {
	return "logs/job-" + baseName(workers) + "-" + id + ".log"
}
func binaryPath() string { return "slurm/experiment-" + host.Build() }

const snapshotPath = "slurm/" + store.ConfigFile

func (q request) directives(name string, s config.SlurmSettings) []string {
	d := []string{
		"--job-name=" + name,
		"--output=" + logPath(q.workers, "%j"),
		"--open-mode=append",
		"--time=" + q.limit(s).String(),
	}
	if s.TasksPerNode > 0 {
		nodes := q.nodes(s)
		perNode := (q.tasks + nodes - 1) / nodes
		d = append(d, fmt.Sprint("--nodes=", nodes), fmt.Sprint("--ntasks-per-node=", perNode))
	}
	d = append(d, fmt.Sprint("--ntasks=", q.tasks), fmt.Sprint("--cpus-per-task=", q.cpus))
	for _, o := range []struct{ name, value string }{
		{name: "partition", value: s.Partition},
		{name: "account", value: s.Account},
		{name: "qos", value: s.QOS},
		{name: "constraint", value: s.Constraint},
	} {
		if o.value != "" {
			d = append(d, "--"+o.name+"="+o.value)
		}
	}
	if s.Exclusive && q.workers != reportJob {
		d = append(d, "--exclusive")
	}
	if !s.Concurrent && q.workers != reportJob {
		d = append(d, "--dependency=singleton") // measured runs never overlap
	}
	return append(d, s.Options...)
}

func (s *submitter) script(q request) string {
	task := strconv.Itoa(q.workers)
	purpose := "the runs with L=" + task + " that are still missing"
	if q.workers == reportJob {
		task = baseName(reportJob)
		purpose = "the report, once the other jobs have ended"
	}
	var b strings.Builder
	fmt.Fprintln(&b, "#!/bin/bash")
	fmt.Fprintf(&b, "# lpscale: %s.\n", purpose)
	fmt.Fprintln(&b, "# Submitted from the results folder; each submit writes this file anew.")
	for _, d := range q.directives(s.name, s.settings) {
		fmt.Fprintln(&b, "#SBATCH", d)
	}
	if len(s.settings.Setup) > 0 {
		setup := strings.Join(s.settings.Setup, "\n")
		fmt.Fprintf(&b, "\n# slurm.setup\nset -e\ncd %s\n%s\n", text.Shell(s.Plan.Config.Dir), setup)
	}
	command := text.Shell(JobCommand, string(s.folder), task)
	fmt.Fprintf(&b, "\nexec %s %s\n", text.Shell(s.folder.Path(binaryPath())), command)
	return b.String()
}
