package slurm

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"text/tabwriter"

	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/text"
	"lpscale/internal/usage"
)

// Status is the progress of a sweep.
type Status struct {
	Format int    `json:"format"`
	Name   string `json:"name"`
	Tally
	// Active counts the jobs that may still run something.
	Active int     `json:"active"`
	Counts []Count `json:"counts"`
	// Jobs has the latest job of each part, where some worker count is split among several.
	Jobs   []Part `json:"jobs,omitempty"`
	Report *Job   `json:"report,omitempty"`
	// NodeHours is what all the jobs have held at the latest site, and nil for a sweep without jobs. Unaccounted counts
	// the jobs whose node-hours are not known.
	NodeHours   *float64 `json:"node_hours,omitempty"`
	Unaccounted int      `json:"unaccounted_jobs,omitempty"`
	// Budget is 0 where there is none. Remaining is then nil, and it is negative where the budget has been passed.
	Budget    float64  `json:"budget,omitempty"`
	Remaining *float64 `json:"remaining,omitempty"`
	// Warning says why the jobs' states are not known.
	Warning string `json:"warning,omitempty"`
	// shared is what the jobs of the other folders that the budget covers have held.
	shared float64
}

// Tally counts runs.
type Tally struct {
	Done    int `json:"done"`
	Failed  int `json:"failed"`
	Planned int `json:"planned"`
}

// Count is the progress at one worker count, and its latest job. Of several jobs, that is the
// first which has not completed.
type Count struct {
	Workers int `json:"workers"`
	// Nodes is set in a sweep that lists nodes.
	Nodes int `json:"nodes,omitempty"`
	Tally
	Job
}

// Part describes one of the several jobs that share the runs of a worker count.
type Part struct {
	Workers int `json:"workers"`
	// Name is the name of the job's script.
	Name string `json:"name"`
	Job
}

// Job is the state of one job.
type Job struct {
	ID string `json:"job,omitempty"`
	// State is Slurm's, or NOT_SUBMITTED, or UNKNOWN while Slurm cannot be asked.
	State  string `json:"state"`
	Reason string `json:"reason,omitempty"`
	Log    string `json:"log,omitempty"`
	// Purged marks a job that squeue no longer lists. Its state is from accounting or from its log.
	Purged bool `json:"purged,omitempty"`
}

// ReadStatus reads a folder's runs and asks Slurm about its jobs.
func ReadStatus(ctx context.Context, folder store.Folder, log io.Writer) (Status, error) {
	manifest, err := folder.Manifest()
	if err != nil {
		return Status{}, err
	}
	s, err := openJobSet(folder, log, statusPatience)
	if err != nil {
		return Status{}, err
	}
	status := Status{Format: store.Format, Name: manifest.Name}
	jobs := map[task]Job{}
	if host.Exists(folder.Path("slurm")) {
		jobs = s.latestJobs(ctx, &status)
		s.addSpending(ctx, &status, manifest.Budget)
	}
	stored, err := folder.Load()
	if err != nil {
		return status, err
	}
	counts := map[int]Count{}
	parts := partsOf(jobs)
	if slices.ContainsFunc(parts, func(p Part) bool { return p.Name != task{Workers: p.Workers}.name() }) {
		status.Jobs = parts
	}
	seen := map[string]bool{}
	for _, series := range manifest.Series {
		for i, workers := range series.Workers {
			c := counts[workers]
			c.Workers = workers
			if series.RanksPerNode > 0 {
				c.Nodes = series.Count(workers)
			}
			c.Job = cmp.Or(c.Job, leadingJob(parts, workers))
			for _, id := range series.IDs(i) {
				if !seen[id] {
					seen[id] = true
					c.add(stored.Records[id])
					status.add(stored.Records[id])
				}
				if r := stored.Records[id]; r != nil && r.Status != store.OK && (c.State == "FAILED" || c.ID == "") {
					c.Reason = r.Cause
				}
			}
			counts[workers] = c
		}
	}
	status.Counts = slices.SortedFunc(maps.Values(counts), func(a, b Count) int { return a.Workers - b.Workers })
	// Run writes the report itself and cancels the report job, which is not a failure.
	finished := host.Exists(folder.Path("summary.json")) && status.Done >= status.Planned
	if report, ok := jobs[reportTask]; ok && (report.State != "CANCELLED" || !finished) {
		status.Report = &report
	}
	return status, ctx.Err()
}

func (s *jobSet) addSpending(ctx context.Context, status *Status, budget float64) {
	if status.Warning == "" {
		s.account(ctx)
	}
	allocations, _ := usage.Load(s.dir, s.ledger.Site) // a job whose file is damaged counts as unaccounted
	status.NodeHours = new(usage.Total(allocations))
	status.Unaccounted = s.unaccounted(allocations)
	status.Budget = budget
	status.shared = usage.HeldBySharers(s.dir, s.ledger.Site)
	if budget > 0 {
		status.Remaining = new(budget - *status.NodeHours - status.shared)
	}
}

// partsOf lists the measuring jobs, by worker count.
func partsOf(jobs map[task]Job) []Part {
	var parts []Part
	for t, job := range jobs {
		if t.Workers > 0 {
			parts = append(parts, Part{Workers: t.Workers, Name: t.name(), Job: job})
		}
	}
	slices.SortFunc(parts, func(a, b Part) int { return cmp.Or(a.Workers-b.Workers, compareIDs(a.ID, b.ID)) })
	return parts
}

// leadingJob returns the job that stands for a worker count.
func leadingJob(parts []Part, workers int) Job {
	job := Job{State: "NOT_SUBMITTED"}
	for _, p := range parts {
		if p.Workers == workers && (job.ID == "" || job.State == "COMPLETED") {
			job = p.Job
		}
	}
	return job
}

func (t *Tally) add(r *store.Record) {
	t.Planned++
	if r != nil && r.Status == store.OK {
		t.Done++
	} else if r != nil {
		t.Failed++
	}
}

// latestJobs returns the newest job of each task.
func (s *jobSet) latestJobs(ctx context.Context, status *Status) map[task]Job {
	queue, err := s.queue(ctx)
	if err != nil {
		status.Warning = err.Error()
	}
	latest := map[task]queued{}
	for _, e := range s.ledger.Jobs {
		if e.Site == s.ledger.Site {
			latest[e.task] = queued{entry: e}
		}
	}
	for _, j := range s.elsewhere {
		if latest[j.task].ID == j.ID {
			j.reason = "it works in " + j.Dir
			latest[j.task] = j
		}
	}
	for _, j := range queue {
		if j.isLive() {
			status.Active++
		}
		isOfSite := s.siteOf(j.ID) == s.ledger.Site
		if isOfSite && (j.isLive() || compareIDs(j.ID, latest[j.task].ID) >= 0) {
			latest[j.task] = j
		}
	}
	var purged []entry
	for _, j := range latest {
		if j.state == "" && err == nil {
			purged = append(purged, j.entry)
		}
	}
	states := s.accountingStates(ctx, purged)
	jobs := map[task]Job{}
	for t, j := range latest {
		job := Job{ID: j.ID, State: j.state, Reason: j.reason, Log: s.folder.Path(t.logPath(j.ID))}
		state, reason := finalState(job.Log)
		switch {
		case err != nil:
			job.State = "UNKNOWN"
		case j.state == "":
			job.State = cmp.Or(states[j.ID], state)
			job.Reason = reason
			job.Purged = true
		case !j.isLive() && state == j.state:
			job.Reason = reason
		}
		if job.State == "FAILED" && state == "TIMEOUT" {
			// It ended itself, just before Slurm would have.
			job.State, job.Reason = state, reason
		}
		if host.Exists(s.cancelledMark(j.entry)) && (job.State == "CANCELLED" || job.State == "FAILED") {
			job.State, job.Reason = "CANCELLED", "you cancelled it with experiment cancel"
		}
		jobs[t] = job
	}
	return jobs
}

// Print writes the status for a person to read.
func (s Status) Print(w io.Writer) error {
	t := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(t, "%s: %d of %d runs done, %d failed; %s in the queue\n\n",
		text.OneLine(s.Name), s.Done, s.Planned, s.Failed, text.Count(s.Active, "job"))
	fmt.Fprintln(t, "L\truns\tjob\tstate\treason")
	var logs []string
	row := func(name, runs string, j Job) {
		if j.Purged {
			j.State += " (purged)"
		}
		fmt.Fprintf(t, "%s\t%s\t%s\t%s\t%s\n", name, runs, j.ID, j.State, text.OneLine(j.Reason))
		if host.Exists(j.Log) && j.Reason != "" {
			logs = append(logs, fmt.Sprintf("log of job %s: %s", j.ID, text.OneLine(j.Log)))
		}
	}
	for _, c := range s.Counts {
		runs := fmt.Sprintf("%d/%d", c.Done, c.Planned)
		count := fmt.Sprint(c.Workers)
		if c.Nodes > 0 {
			count += " on " + text.Count(c.Nodes, "node")
		}
		if s.Jobs == nil || c.ID == "" {
			row(count, runs, c.Job)
			continue
		}
		row(count, runs, Job{})
		for _, p := range s.Jobs {
			if p.Workers == c.Workers {
				row("  "+p.Name, "", p.Job)
			}
		}
	}
	if s.Report != nil {
		row("report", "", *s.Report)
	}
	fmt.Fprintln(t)
	for _, line := range logs {
		fmt.Fprintln(t, line)
	}
	if s.NodeHours != nil && s.shared > 0 {
		fmt.Fprintln(t, "With those of all the commits, the jobs", usage.Describe(*s.NodeHours+s.shared, s.Budget))
	} else if s.NodeHours != nil && *s.NodeHours+s.Budget > 0 {
		fmt.Fprintln(t, "The jobs", usage.Describe(*s.NodeHours, s.Budget))
	}
	if s.Unaccounted > 0 {
		fmt.Fprintf(t, "The node-hours leave out %s, of whose time neither Slurm nor this folder has a record.\n",
			text.Count(s.Unaccounted, "job"))
	}
	switch {
	case s.Warning != "":
		fmt.Fprintln(t, "The states of the jobs are not known:", s.Warning)
	case s.Done == s.Planned:
		fmt.Fprintln(t, "Every run is stored.")
	case s.Active == 0:
		fmt.Fprintln(t, "No job is at work on the rest. To complete the sweep, repeat its submit or run.")
	}
	return t.Flush()
}
