package slurm

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/list"
	"lpscale/internal/placeholder"
	"lpscale/internal/sbatch"
	"lpscale/internal/text"
)

// reportMinutes is the time limit of the job that writes the report.
const reportMinutes = 15

// request is the size of one job.
type request struct {
	task
	round       int
	tasks, cpus int
	// nodes and perNode are 0 where Slurm decides.
	nodes, perNode int
	// granted is how many nodes Slurm gives the job, where that may be more than it asks for.
	granted int
	limit   config.TimeLimit
	// isInNodes is set where the sweep lists nodes.
	isInNodes bool
}

// title names the job in messages.
func (q request) title() string {
	if q.isInNodes {
		return q.name() + " on " + text.Count(q.nodes, "node")
	}
	return q.name()
}

// count words the job's count as the sweep lists it.
func (q request) count() string {
	if q.isInNodes {
		return text.Nodes.Count(q.nodes)
	}
	return text.Noun("").Count(q.Workers)
}

// include makes room for a run.
func (q *request) include(r plan.Run) {
	ranks := r.Resources().Processes
	settings := r.Series.On.Slurm
	q.tasks = max(q.tasks, ranks)
	q.cpus = max(q.cpus, r.Resources().CPUs)
	q.limit = max(q.limit, settings.TimeAt(r.Series.Count(r.Workers)))
	q.isInNodes = q.isInNodes || r.Series.RanksPerNode > 0
	if settings.TasksPerNode > 0 {
		nodes := ceilDiv(ranks, settings.TasksPerNode)
		q.nodes = max(q.nodes, nodes)
		q.perNode = max(q.perNode, ceilDiv(ranks, nodes))
	}
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// requests returns a request for each task that has runs missing: round by round, so that a
// change in the cluster does not look like scaling, and in each the smallest first.
func requests(p *plan.Plan, stored store.Runs) []request {
	missing := list.Filter(p.Missing(stored), func(r plan.Run) bool { return r.Series.On.Queued() })
	times := slowestOf(stored)
	var all []request
	for _, runs := range list.Group(missing, func(r plan.Run) task { return taskOf(p, r) }) {
		q := request{task: taskOf(p, runs[0]), round: roundOf(runs[0])}
		for _, r := range runs {
			q.include(r)
		}
		if slurmBackends(p.Config)[0].Slurm.Times.Auto {
			q.limit = cmp.Or(autoLimit(p, runs, times), q.limit)
		}
		all = append(all, q)
	}
	slices.SortFunc(all, func(a, b request) int {
		return cmp.Or(a.round-b.round, a.Workers-b.Workers, cmp.Compare(a.Variant, b.Variant))
	})
	return all
}

// reportRequest returns the smallest job that a partition allows. Where the sweep's jobs state their nodes, so does
// this one, as some sites demand that.
func (s *submitter) reportRequest() request {
	q := request{task: reportTask, tasks: 1, cpus: 1, limit: min(s.settings.Time, reportMinutes)}
	if s.settings.TasksPerNode > 0 {
		q.nodes, q.perNode = 1, 1
		if s.minNodes != nil {
			q.nodes = slices.Min(s.minNodes)
		}
		q.tasks = q.nodes
	}
	return s.withGrant(q)
}

// withGrant allows for the nodes that Slurm adds to a job which does not state its own, to reach a partition's minimum.
func (s *submitter) withGrant(q request) request {
	if q.nodes == 0 && s.minNodes != nil {
		q.granted = slices.Max(s.minNodes)
	}
	return q
}

// mostNodes returns the most nodes that the job can get. Left to Slurm, each task may get one.
func (q request) mostNodes() int { return max(cmp.Or(q.nodes, q.tasks), q.granted) }

// nodeHours returns the most that the job can cost.
func (q request) nodeHours() float64 { return float64(q.mostNodes()*int(q.limit)) / 60 }

func binaryPath() string { return "slurm/experiment-" + host.Build() }

const snapshotPath = "slurm/" + store.ConfigFile

// directives returns the options on the script's #SBATCH lines.
func (s *submitter) directives(q request) []string {
	d := []string{
		"--job-name=" + s.name,
		"--output=" + q.logPath("%j"),
		"--open-mode=append",
		"--time=" + q.limit.String(),
	}
	if q.nodes > 0 {
		d = append(d, fmt.Sprint("--nodes=", q.nodes), fmt.Sprint("--ntasks-per-node=", q.perNode))
	}
	d = append(d, fmt.Sprint("--ntasks=", q.tasks), fmt.Sprint("--cpus-per-task=", q.cpus))
	measures := q.task != reportTask
	if measures && !s.settings.SMT && !sbatch.Parse(s.settings.Options).Has(sbatch.CoreOptions...) {
		d = append(d, "--threads-per-core=1") // or each hardware thread would count as a CPU
	}
	d = append(d, s.namedOptions()...)
	if measures && s.settings.Exclusive {
		d = append(d, "--exclusive")
	}
	if measures && !s.settings.Concurrent {
		d = append(d, "--dependency=singleton") // measured runs never overlap
	}
	values := placeholder.Counts{Workers: cmp.Or(q.Workers, q.tasks), Ranks: q.tasks, Nodes: q.nodes}
	return append(d, values.Fill(s.settings.Options)...)
}

// namedOptions returns the sbatch options that have keys of their own, and that a site may give defaults.
func (s *submitter) namedOptions() []string {
	var options []string
	for _, option := range [][2]string{
		{"partition", s.settings.Partition},
		{"account", s.settings.Account},
		{"qos", s.settings.QOS},
		{"constraint", s.settings.Constraint},
	} {
		if option[1] != "" {
			options = append(options, "--"+option[0]+"="+option[1])
		}
	}
	return options
}

// chosenOptions returns all that the configuration states, which the site's defaults must not override.
func (s *submitter) chosenOptions() sbatch.Options {
	chosen := slices.Concat(s.namedOptions(), s.settings.Options)
	if s.settings.Exclusive {
		chosen = append(chosen, "--exclusive")
	}
	if s.settings.SMT {
		chosen = append(chosen, "--hint=multithread")
	}
	return sbatch.Parse(chosen)
}

func (s *submitter) script(q request) string {
	purpose := "the runs with " + q.count() + " that are still missing"
	switch q.task {
	case reportTask:
		purpose = "the report, once the other jobs have ended"
	case doctorTask:
		purpose = "a trial of the sweep's settings"
	}
	var b strings.Builder
	fmt.Fprintf(&b, "#!/bin/bash\n# lpscale: %s.\n", purpose)
	fmt.Fprintln(&b, "# Submitted from the results folder; each submit writes this file anew.")
	for _, d := range s.directives(q) {
		fmt.Fprintln(&b, "#SBATCH", d)
	}
	fmt.Fprint(&b, "\n# Ranks get this job's environment, even under --export=NONE.\nexport SLURM_EXPORT_ENV=ALL\n")
	if s.ledger.Site != "" {
		fmt.Fprintf(&b, "export %s=%s\n", siteVariable, text.Shell(s.ledger.Site))
	}
	if len(s.settings.Setup) > 0 {
		fmt.Fprintf(&b, "\n# slurm.setup\nset -e\ncd %s\n", text.Shell(s.Plan.Config.Dir))
		fmt.Fprintln(&b, strings.Join(s.settings.Setup, "\n"))
	}
	fmt.Fprintf(&b, "\nexec %s\n", text.Shell(s.folder.Path(binaryPath()), JobCommand, string(s.folder), q.argument()))
	return b.String()
}
