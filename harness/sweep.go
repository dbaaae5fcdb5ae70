// Package harness runs a plan on its backends, verifies each answer and stores each run.
package harness

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// Sweep is a plan and the folder that it runs into.
type Sweep struct {
	Plan   *plan.Plan
	Folder store.Folder
	// Out takes results, and Log takes progress and warnings.
	Out, Log io.Writer
	// NoPlots leaves the plots out of the report.
	NoPlots bool
	// Detached says that nobody will wait for results, so refining adds no new worker counts.
	Detached bool
}

// ErrIncomplete says that a sweep has runs that are missing or did not end well.
var ErrIncomplete = errors.New("the sweep is incomplete")

// Run runs what is missing, then reports. Failed runs do not stop it; it then returns ErrIncomplete.
func (s Sweep) Run(ctx context.Context) error {
	if err := s.Ready(); err != nil {
		return err
	}
	unlock, err := s.Begin(func() error { return nil })
	if err != nil {
		return err
	}
	defer unlock()
	if err := s.Execute(ctx, func(plan.Run) bool { return true }); err != nil {
		return err
	}
	return s.Report()
}

// Ready checks that this binary and this machine have what the plan's backends need.
func (s Sweep) Ready() error {
	for _, series := range s.Plan.Series {
		if err := ready(series); err != nil {
			return err
		}
	}
	return nil
}

// Begin makes and locks the folder, stores the plan, and sets damaged records aside to be run again.
// Once it has the lock, and before it changes anything, it calls first.
func (s Sweep) Begin(first func() error) (unlock func(), err error) {
	for _, warning := range s.Plan.Warnings {
		s.Warnf("%s", warning)
	}
	if err := s.Folder.Create(); err != nil {
		return nil, err
	}
	if unlock, err = s.Folder.Lock(); err != nil {
		return nil, err
	}
	if err = first(); err == nil {
		err = s.prepareFolder()
	}
	if err != nil {
		unlock()
		return nil, err
	}
	return unlock, nil
}

func (s Sweep) prepareFolder() error {
	stored, err := s.Folder.Load()
	if err != nil {
		return err
	}
	s.Refine(stored)
	if err := s.Plan.Save(s.Folder); err != nil {
		return err
	}
	for _, d := range stored.Damaged {
		aside, err := s.Folder.SetAside(d)
		if err != nil {
			return err
		}
		s.Warnf("%s is damaged: %v. It is now %s, and counts as not run.", s.Folder.Path("runs", d.Name), d.Cause, aside)
	}
	s.warnOfOtherBuilds(stored)
	return nil
}

// warnOfOtherBuilds keeps a rebuilt solver from being judged by its predecessor's runs unawares.
func (s Sweep) warnOfOtherBuilds(stored store.Runs) {
	builds := builds{}
	stale := 0
	for _, r := range s.Plan.Runs() {
		if stored.Done(r.ID()) && stored.Records[r.ID()].Provenance.Build != builds.of(r) {
			stale++
		}
	}
	if stale > 0 {
		s.Warnf("reusing %s that another build made. To measure this build, choose a new folder with --out.", text.Count(stale, "stored run"))
	}
}

// Warnf prints a warning.
func (s Sweep) Warnf(format string, args ...any) {
	fmt.Fprintln(s.Log, "warning:", text.OneLine(fmt.Sprintf(format, args...)))
}

// Execute runs the missing runs that mine selects, one at a time, and stores each as it ends. It
// goes on with the worker counts that refining adds, and tries no run twice.
func (s Sweep) Execute(ctx context.Context, mine func(plan.Run) bool) error {
	tried := map[string]bool{}
	for {
		stored, err := s.Folder.Load()
		if err != nil {
			return err
		}
		s.Refine(stored)
		todo := slices.DeleteFunc(s.Plan.Missing(stored), func(r plan.Run) bool { return !mine(r) || tried[r.ID()] })
		if len(todo) == 0 {
			if len(tried) == 0 {
				fmt.Fprintf(s.Log, "Nothing to run: %s stored in %s.\n", text.Count(len(stored.Records), "run"), s.Folder)
			}
			return nil
		}
		for _, r := range todo {
			tried[r.ID()] = true
		}
		if err := s.runEach(ctx, todo); err != nil || s.Plan.Config.Refine == 0 {
			return err
		}
	}
}

func (s Sweep) runEach(ctx context.Context, todo []plan.Run) error {
	e := executor{folder: s.Folder, timeout: s.Plan.Config.Timeout, builds: builds{}}
	progress := newProgress(s.Log, todo)
	defer progress.close()
	warm := map[string]bool{}
	for done, r := range todo {
		var record *store.Record
		attempts := 1
		if point := store.RunID(r.Key, r.Workers, 0); !warm[point] && !r.Series.Deterministic {
			warm[point], attempts = true, 1+s.Plan.Config.Warmup
		}
		// A warm-up that fails stands for its run: a fault must not go unseen.
		for ; attempts > 0 && (record == nil || record.Status == store.OK); attempts-- {
			var err error
			if record, _, err = e.attempt(ctx, r); ctx.Err() != nil {
				return fmt.Errorf("%w after %d of %d runs, which are kept; repeat the command to go on", fault.ErrInterrupted, done, len(todo))
			} else if err != nil {
				return err
			}
		}
		if err := s.Folder.Save(record); err != nil {
			return err
		}
		progress.step(record)
	}
	return nil
}

// Report writes the report of the folder and prints its tables. It returns ErrIncomplete unless
// every planned run is in it.
func (s Sweep) Report() error {
	if s.Plan.Config.Refine > 0 {
		if err := s.Plan.Save(s.Folder); err != nil {
			return err
		}
	}
	summary, err := Reporter{Out: s.Out, Log: s.Log, NoPlots: s.NoPlots}.Report([]string{string(s.Folder)}, string(s.Folder))
	if err != nil {
		return err
	}
	if bad, missing := len(summary.Failed), summary.Missing; bad+missing > 0 {
		return fmt.Errorf("%w: %s failed and %d not run; repeat the command to try those again", ErrIncomplete, text.Count(bad, "run"), missing)
	}
	return nil
}
