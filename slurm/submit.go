package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// submitter queues the jobs of a sweep.
type submitter struct {
	harness.Sweep
	*site
	settings config.SlurmSettings
	// tried are the worker counts that have had a job during this command. None gets a second, so
	// that a run which always fails cannot burn an allocation.
	tried map[int]bool
}

// Wanted reports whether a sweep has runs for Slurm.
func Wanted(sweep harness.Sweep) bool {
	return slices.ContainsFunc(sweep.Plan.Config.Backends, isSlurm)
}

func isSlurm(b config.Backend) bool { return b.Name == config.Slurm }

func newSubmitter(sweep harness.Sweep) (*submitter, error) {
	backends := sweep.Plan.Config.Backends
	s := &submitter{Sweep: sweep, settings: backends[slices.IndexFunc(backends, isSlurm)].Slurm, tried: map[int]bool{}}
	var err error
	s.site, err = openSite(sweep.Folder, sweep.Log, 5)
	return s, err
}

// begin checks that the sweep can be queued, and takes its folder.
func begin(ctx context.Context, sweep harness.Sweep) (s *submitter, unlock func(), err error) {
	if err := sweep.Ready(); err != nil {
		return nil, nil, err
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return nil, nil, notFound("sbatch")
	}
	if dir, _ := filepath.Abs(string(sweep.Folder)); strings.Contains(dir, `\`) || dir != text.OneLine(dir) {
		return nil, nil, fault.Requestf("Slurm cannot write logs under %q, which holds a backslash or a line break; choose another folder with --out", dir)
	}
	unlock, err = sweep.Begin(func() error {
		if s, err = newSubmitter(sweep); err != nil {
			return err
		}
		return s.stage(ctx)
	})
	return s, unlock, err
}

// stage puts what the jobs read into the folder. A job runs whatever binary is there when it
// starts, and "go run" deletes its own, so it gets a copy.
func (s *submitter) stage(ctx context.Context) error {
	setting := config.Backend{Name: config.Slurm, Slurm: s.settings}.Setting()
	if len(s.ledger.Jobs) > 0 && s.ledger.Setting != setting {
		if live, err := s.settled(ctx); err != nil {
			return err
		} else if len(live) > 0 {
			return fault.Requestf("jobs that were sized for other Slurm settings are still queued; wait for them, or end them with: %s", s.hint("cancel"))
		}
	}
	s.ledger.Setting = setting
	if err := os.MkdirAll(s.folder.Path("slurm"), 0o777); err != nil {
		return atomicfile.Explain(s.folder.Path("slurm"), err)
	}
	resolved, err := s.Plan.Config.Resolved()
	if err != nil {
		return err
	}
	if err := atomicfile.Write(s.folder.Path(snapshotPath), resolved); err != nil {
		return err
	}
	return copySelf(s.folder.Path(binaryPath()))
}

func copySelf(path string) error {
	if _, err := os.Stat(path); err == nil {
		return nil // the name holds a hash of the contents
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	source, err := os.Open(self)
	if err != nil {
		return err
	}
	defer source.Close()
	return atomicfile.Stream(path, 0o777, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
}

func (s *submitter) hint(command string) string {
	return text.Shell("experiment", command, string(s.Folder))
}

// Submit queues a job for each worker count that has runs missing and no job, and returns.
func Submit(ctx context.Context, sweep harness.Sweep) error {
	if sweep.Detached = true; sweep.Plan.Config.Refine > 0 {
		sweep.Warnf("submit does not wait for results, so it cannot refine; use run --backend slurm for that")
	}
	s, unlock, err := begin(ctx, sweep)
	if err != nil {
		return err
	}
	defer unlock()
	live, deferred, err := s.round(ctx)
	if err != nil {
		return err
	}
	if deferred > 0 && len(live) == 0 {
		return fmt.Errorf("no job was queued, as you have as many as the site allows; submit again when some have ended")
	}
	if deferred > 0 {
		s.Warnf("%s did not fit under max_jobs or the site's limit; submit again when some jobs have ended", text.Count(deferred, "worker count"))
	}
	if len(live) == 0 {
		fmt.Fprintln(s.Log, "Nothing to submit: every run is stored.")
		return s.Report()
	}
	for _, j := range live {
		if j.isStuck() {
			s.Warnf("job %s (%s) cannot start: %s", j.ID, stem(j.Workers), j.reason)
		}
	}
	fmt.Fprintf(s.Out, "%s in the queue. Follow with: %s\n", text.Count(len(live), "job"), s.hint("status"))
	return nil
}

// round queues what it can. It returns the live jobs, and how many must wait for room.
func (s *submitter) round(ctx context.Context) (live []queued, deferred int, err error) {
	// The queue is read before the runs: a job that ends in between then shows in one or the other.
	if live, err = s.settled(ctx); err != nil {
		return nil, 0, err
	}
	stored, err := s.folder.Load()
	if err != nil {
		return nil, 0, err
	}
	measuring := slices.DeleteFunc(slices.Clone(live), func(j queued) bool { return j.Workers == reportJob })
	added := false
	for _, q := range requests(s.Plan, stored) {
		if _, ok := jobFor(measuring, q.workers); ok || s.tried[q.workers] {
			s.tried[q.workers] = true
			continue
		}
		if deferred > 0 || len(measuring) >= s.settings.MaxJobs {
			deferred++
			continue
		}
		j, err := s.sbatch(ctx, q)
		switch {
		case isSubmitLimit(err):
			deferred++
			continue
		case err != nil && added:
			// The jobs that did get in should still end in a report.
			_, reportErr := s.withReport(ctx, measuring, live, added)
			return nil, 0, errors.Join(err, reportErr)
		case err != nil:
			return nil, 0, err
		}
		measuring, added, s.tried[q.workers] = append(measuring, j), true, true
	}
	live, err = s.withReport(ctx, measuring, live, added)
	return live, deferred, err
}

// withReport sees to it that a report job follows the measuring ones, and returns them all.
func (s *submitter) withReport(ctx context.Context, measuring, before []queued, added bool) ([]queued, error) {
	report, ok := jobFor(before, reportJob)
	switch {
	case ok && !added:
		return append(measuring, report), nil
	case len(measuring) == 0 || !added && s.tried[reportJob]:
		return measuring, nil
	case ok && report.state == "PENDING":
		if err := s.cancel(ctx, report); err != nil {
			return nil, err
		}
	}
	s.tried[reportJob] = true
	after := "--dependency=afterany" // afterok would pend for ever behind a job that fails
	for _, j := range measuring {
		after += ":" + j.ID
	}
	report, err := s.sbatch(ctx, reportRequest, after)
	if err != nil && ctx.Err() == nil {
		s.Warnf("the report job was not queued (%v); when the jobs have ended, run: %s", err, s.hint("report"))
		return measuring, nil
	}
	return append(measuring, report), err
}

func (s *submitter) sbatch(ctx context.Context, q request, args ...string) (queued, error) {
	j := queued{entry: entry{Workers: q.workers}, state: "PENDING"}
	if err := atomicfile.Write(s.folder.Path(scriptPath(q.workers)), []byte(s.script(q))); err != nil {
		return j, err
	}
	if dir := string(s.folder); strings.Contains(dir, "%") {
		// Slurm puts the working folder before a relative path, and only then fills in the patterns.
		args = append(args, "--output="+strings.ReplaceAll(dir, "%", "%%")+"/"+logPath(q.workers, "%j"))
	}
	c := s.client
	c.env = environment(q.directives(s.name, s.settings))
	// found looks for the job in the queue: a call that failed or said nothing clear may have got through.
	found := func() (bool, error) {
		live, err := s.live(ctx)
		there, ok := jobFor(live, q.workers)
		if ok = ok && !slices.Contains(s.ledger.Jobs, there.entry); ok {
			j = there
		}
		return ok, err
	}
	err := c.patiently(ctx, func() error {
		out, err := c.run(ctx, "sbatch", slices.Concat([]string{"--parsable"}, args, []string{scriptPath(q.workers)})...)
		if e, ok := parseSubmitted(out); ok {
			j.ID, j.Cluster = e.ID, e.Cluster
			return nil
		}
		if err != nil && !isPassing(err) {
			return err
		}
		if ok, queueErr := found(); ok || queueErr != nil {
			return final(queueErr)
		} else if err == nil {
			err = fmt.Errorf("sbatch printed no job id, but %s; check the queue, then submit again", text.Quote(strings.TrimSpace(out)))
		}
		return err
	})
	if errors.As(err, new(refusal)) && !isPassing(err) && !isSubmitLimit(err) {
		return j, fault.Requestf("Slurm refused %s: %w; correct the slurm section of the configuration", s.Folder.Path(scriptPath(q.workers)), err)
	} else if err != nil {
		return j, err
	}
	fmt.Fprintf(s.Out, "Queued job %s for %s: %s, for at most %s.\n", j.ID, stem(q.workers), text.Count(q.tasks, "task"), q.limit(s.settings))
	s.ledger.Jobs = append(s.ledger.Jobs, j.entry)
	return j, s.saveLedger()
}

// final hides why a call failed, so that it is not tried again: without a look at the queue, a
// second sbatch might make a duplicate.
func final(err error) error {
	if err == nil {
		return nil
	}
	return errors.New(err.Error())
}
