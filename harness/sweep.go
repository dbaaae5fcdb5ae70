package harness

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/printed"
	"lpscale/harness/internal/runner"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/allocation"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// Sweep is a plan and the folder that it runs into.
type Sweep struct {
	Plan   *plan.Plan
	Folder store.Folder
	// Out takes results, and Log takes progress and warnings. Neither may be nil.
	Out, Log io.Writer
	// NoPlots leaves the plots out of the report.
	NoPlots bool
	// Detached says that nobody will wait for results, so refining adds no new worker counts.
	Detached bool
	// Reuse keeps the stored runs of a command whose program or inputs have changed, instead of measuring anew.
	Reuse bool
	// Verbose prints a line for every run, and the whole report.
	Verbose bool
}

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
	err = s.Execute(ctx, func(plan.Run) bool { return true })
	if errors.Is(err, allocation.ErrDeadline) {
		s.Warnf("%v", err)
	} else if err != nil {
		return err
	}
	return s.Report()
}

// Ready checks that this binary and this machine have what the plan's backends need.
func (s Sweep) Ready() error { return s.ready(s.executor()) }

func (s Sweep) ready(executor *runner.Executor) error {
	for _, series := range s.Plan.Series {
		if err := executor.Ready(context.Background(), series.Largest()); err != nil {
			return err
		}
	}
	return nil
}

// Begin makes and locks the folder, stores the plan, and sets damaged records aside to be run again.
// Once it has the lock, and before it changes anything, it calls first.
func (s Sweep) Begin(first func() error) (unlock func(), err error) {
	if s.Folder == "" {
		return nil, fault.Requestf("the sweep has no folder; set Folder, as to the configuration's DefaultFolder")
	}
	text.Warn(s.Log, s.Plan.Warnings...)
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
	// Execute deals with the commands whose prepare steps it runs.
	stored, err := s.settleBuilds(context.Background(), s.executor().Builds, func(series *plan.Series) bool {
		return !isPreparedHere(series)
	})
	if err != nil {
		return err
	}
	s.Refine(stored)
	s.noteCommits(context.Background())
	if err := s.Plan.Save(s.Folder); err != nil {
		return err
	}
	for _, d := range stored.Damaged {
		aside, err := s.Folder.SetAside(d)
		if err != nil {
			return err
		}
		s.Warnf("%s is damaged: %v. It is now %s, and counts as not run.",
			s.Folder.Path("runs", d.Name), d.Cause, aside)
	}
	if err := s.readNewMetrics(stored); err != nil {
		return err
	}
	s.warnOfOtherSolverBuilds(stored)
	if outdated := s.Plan.Outdated(stored); outdated > 0 {
		s.Warnf("not reusing %s of an earlier release, which did not make sure of the ranks' threads, binding, "+
			"world size or warm-up, or did not time the search for a start. They stay stored, "+
			"and report --all shows them.", text.Count(outdated, "run"))
	}
	if earlier := s.Plan.OfEarlierModel(stored); earlier > 0 {
		s.Warnf("not reusing %s of the simple model, or of an earlier release's way to time them. They stay stored, "+
			"and report --all shows them; sim.collectives: simple keeps that model.",
			text.Count(earlier, "predicted run"))
	}
	return nil
}

// readNewMetrics completes the stored runs with the metrics that have been added to their commands since. The report
// warns of a run whose output is gone.
func (s Sweep) readNewMetrics(stored store.Runs) error {
	for _, series := range s.Plan.Series {
		for i := 0; i < len(series.Workers) && series.Metrics != nil; i++ {
			for _, id := range series.IDs(i) {
				record := stored.Records[id]
				if !stored.Done(id) || !printed.Complete(s.Folder, record, series.Largest().Command) {
					continue
				}
				if err := s.Folder.Amend(record); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// Warnf prints a warning.
func (s Sweep) Warnf(format string, args ...any) { text.Warn(s.Log, fmt.Sprintf(format, args...)) }

// Report writes the report of the folder and prints its answers. It returns ErrIncomplete unless
// every planned run is in it.
func (s Sweep) Report() error {
	if s.Plan.Config.Refine > 0 {
		if err := s.Plan.Save(s.Folder); err != nil {
			return err
		}
	}
	reporter := Reporter{Out: s.Out, Log: s.Log, NoPlots: s.NoPlots, Figures: s.Folder.Path(store.ConfigFile)}
	reporter.Verbose = s.Verbose
	summary, err := reporter.Report([]string{string(s.Folder)}, string(s.Folder))
	if err != nil {
		return err
	}
	return incompleteness(summary)
}

// incompleteness returns an ErrIncomplete that says what a sweep lacks, or nil.
func incompleteness(summary analysis.Summary) error {
	isWrong := func(f analysis.Failure) bool { return f.Status == store.Wrong }
	hasBound := func(s analysis.Series) bool {
		return slices.ContainsFunc(s.Points, func(p analysis.Point) bool { return p.Bound })
	}
	advice := "repeat the command to try those again"
	switch {
	case slices.ContainsFunc(summary.Failed, isWrong):
		advice = "a wrong answer stays on record until the program is changed, so correct it and repeat the command; " +
			"if the fix is in a module or a system library, choose a new folder with --out"
	case slices.ContainsFunc(summary.Series, hasBound):
		advice = "some times are only bounds, so raise timeout and repeat the command"
	case len(summary.Failed)+summary.Missing == 0:
		return nil
	}
	return fmt.Errorf("%w: %s failed and %d not run; %s",
		ErrIncomplete, text.Count(len(summary.Failed), "run"), summary.Missing, advice)
}
