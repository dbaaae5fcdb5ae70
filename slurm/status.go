package slurm

import (
	"cmp"
	"context"
	"io"
	"maps"
	"os"
	"slices"

	"lpscale/harness/store"
)

// Status is the progress of a sweep.
type Status struct {
	Format int    `json:"format"`
	Name   string `json:"name"`
	Tally
	// Active counts the jobs that may still run something.
	Active int     `json:"active"`
	Counts []Count `json:"counts"`
	Report *Job    `json:"report,omitempty"`
	// Warning says why the jobs' states are not known.
	Warning string `json:"warning,omitempty"`
}

// Tally counts runs.
type Tally struct {
	Done    int `json:"done"`
	Failed  int `json:"failed"`
	Planned int `json:"planned"`
}

// Count is the progress at one worker count, and its latest job.
type Count struct {
	Workers int `json:"workers"`
	Tally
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
	s, err := openJobSet(folder, log, 2)
	if err != nil {
		return Status{}, err
	}
	status := Status{Format: store.Format, Name: manifest.Name}
	jobs := map[int]Job{}
	if _, err := os.Stat(folder.Path("slurm")); err == nil {
		jobs = s.latestJobs(ctx, &status)
	}
	stored, err := folder.Load()
	if err != nil {
		return status, err
	}
	counts := map[int]Count{}
	seen := map[string]bool{}
	for _, series := range manifest.Series {
		for i, workers := range series.Workers {
			c := counts[workers]
			c.Workers = workers
			c.Job = cmp.Or(c.Job, jobs[workers], Job{State: "NOT_SUBMITTED"})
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
	_, summaryErr := os.Stat(folder.Path("summary.json"))
	finished := summaryErr == nil && status.Done >= status.Planned
	if report, ok := jobs[reportJob]; ok && (report.State != "CANCELLED" || !finished) {
		status.Report = &report
	}
	return status, ctx.Err()
}

func (t *Tally) add(r *store.Record) {
	t.Planned++
	if r != nil && r.Status == store.OK {
		t.Done++
	} else if r != nil {
		t.Failed++
	}
}

// latestJobs returns the newest job of each worker count.
func (s *jobSet) latestJobs(ctx context.Context, status *Status) map[int]Job {
	queue, err := s.queue(ctx)
	if err != nil {
		status.Warning = err.Error()
	}
	latest := map[int]queued{}
	for _, e := range s.ledger.Jobs {
		latest[e.Workers] = queued{entry: e}
	}
	for _, j := range queue {
		if j.isLive() {
			status.Active++
		}
		if j.isLive() || compareIDs(j.ID, latest[j.Workers].ID) >= 0 {
			latest[j.Workers] = j
		}
	}
	var purged []entry
	for _, j := range latest {
		if j.state == "" && err == nil {
			purged = append(purged, j.entry)
		}
	}
	states := s.accountingStates(ctx, purged)
	jobs := map[int]Job{}
	for workers, j := range latest {
		job := Job{ID: j.ID, State: j.state, Reason: j.reason, Log: s.folder.Path(logPath(workers, j.ID))}
		switch state, reason := finalState(job.Log); {
		case err != nil:
			job.State = "UNKNOWN"
		case j.state == "":
			job.State = cmp.Or(states[j.ID], state)
			job.Reason = reason
			job.Purged = true
		case !j.isLive() && state == j.state:
			job.Reason = reason
		}
		jobs[workers] = job
	}
	return jobs
}
