package harness

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/internal/build"
	"lpscale/harness/internal/printed"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/git"
	"lpscale/internal/host"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// isPreparedHere reports whether a series has a prepare step that runs in this process's sweep, and not in its jobs.
func isPreparedHere(s *plan.Series) bool { return s.IsPrepared() && !s.On.Queued() }

// staleRuns are the stored times of a sweep's commands that another build made.
type staleRuns struct {
	attempts []*store.Record
	// files has the names of the files that have changed.
	files map[string]bool
}

func (s staleRuns) describe() string {
	names := slices.Sorted(maps.Keys(s.files))
	if len(names) > 5 {
		names = append(names[:4], text.Count(len(names)-4, "other file"))
	}
	if len(names) == 1 {
		return names[0] + " has changed"
	}
	return strings.Join(names, ", ") + " have changed"
}

// timesOf lists the attempts of a series that give a time, with their runs. It covers every stored count and repeat,
// as a later plan or report --all may use those that this plan does not.
func timesOf(series *plan.Series, byKey map[string][]*store.Record) (runs []plan.Run, times []*store.Record) {
	for _, r := range series.Cases() {
		for _, record := range byKey[r.Key] {
			if record.Status == store.OK || record.Status == store.Timeout {
				r.Workers, r.Repeat = record.Workers, record.Repeat
				runs = append(runs, r)
				times = append(times, record)
			}
		}
		delete(byKey, r.Key) // several counts, or series, may share the key
	}
	return runs, times
}

func attemptsByKey(stored store.Runs) map[string][]*store.Record {
	attempts := stored.Attempts()
	// The runs of one count share a prepare step.
	slices.SortFunc(attempts, func(a, b *store.Record) int { return a.Workers - b.Workers })
	byKey := map[string][]*store.Record{}
	for _, record := range attempts {
		byKey[record.Key] = append(byKey[record.Key], record)
	}
	return byKey
}

// load reads the folder, and has the plan and the runs follow a project that has moved.
func (s Sweep) load() (store.Runs, error) {
	stored, err := s.Folder.Load()
	stored.Relocate(s.Plan.Settle(s.Folder))
	return stored, err
}

// loadInto reads the folder, and has a tracker learn from it and from its earlier builds.
func (s Sweep) loadInto(tracker *build.Tracker) (store.Runs, error) {
	stored, err := s.load()
	if err != nil || tracker.HasLearned() || !slices.ContainsFunc(s.Plan.Series, (*plan.Series).IsProgram) {
		return stored, err
	}
	earlier, err := s.Folder.EarlierBuilds()
	var attempts []*store.Record
	project := s.Plan.Manifest().Project
	for _, runs := range append(earlier, stored) {
		runs.Relocate(project)
		attempts = append(attempts, runs.Attempts()...)
	}
	tracker.Learn(attempts)
	return stored, err
}

// findStale compares the stored times of the chosen commands with their present builds. It notes in the plan the
// runs that Reuse keeps.
func (s Sweep) findStale(
	stored store.Runs, chosen func(*plan.Series) bool, changes func(plan.Run, *store.Record) ([]string, error),
) (staleRuns, error) {
	stale := staleRuns{files: map[string]bool{}}
	byKey := attemptsByKey(stored)
	for _, series := range s.Plan.Series {
		if !series.IsProgram() || !chosen(series) {
			continue
		}
		series.HasOneBuild, series.Reused = true, nil
		runs, times := timesOf(series, byKey)
		for i, record := range times {
			names, err := changes(runs[i], record)
			if err != nil {
				return stale, err
			}
			names = list.Map(names, text.Quote)
			if record.Provenance.Files == nil && printed.IsMisread(s.Folder, record, runs[i].Command) {
				names = append(names, "the reading of the program's output")
			}
			for _, name := range names {
				stale.files[name] = true
			}
			if names != nil {
				stale.attempts = append(stale.attempts, record)
			}
			if names != nil && s.Reuse && stored.Records[record.ID()] == record {
				series.Reused = append(series.Reused, record.ID())
			}
		}
		slices.Sort(series.Reused)
	}
	return stale, nil
}

// settleBuilds leaves the chosen series only runs of their present builds, and returns the runs that are then stored.
// It moves the others aside as an earlier build, unless the user reuses them. A Go solver's runs are always reused.
func (s Sweep) settleBuilds(
	ctx context.Context, tracker *build.Tracker, chosen func(*plan.Series) bool,
) (store.Runs, error) {
	stored, err := s.loadInto(tracker)
	if err != nil {
		return stored, err
	}
	stale, err := s.findStale(stored, chosen, func(r plan.Run, record *store.Record) ([]string, error) {
		if isPreparedHere(r.Series) {
			return tracker.PreparedChanges(ctx, r, record)
		}
		return tracker.Changes(r, record), nil
	})
	if err != nil {
		return stored, err
	}
	s.notePresentBuilds(tracker, chosen)
	runs := text.Count(len(stale.attempts), "stored run")
	switch {
	case stale.attempts == nil:
		return stored, nil
	case s.Reuse:
		s.Warnf("reusing %s that another build made, as --reuse asks, although %s", runs, stale.describe())
		return stored, nil
	}
	folder, err := s.Folder.Retire(stale.attempts)
	if err != nil {
		return stored, err
	}
	fmt.Fprintln(s.Log, text.OneLine(fmt.Sprintf("%s, so %s of another build must be measured anew. "+
		"The older runs are now in %s, and report --all shows them.", stale.describe(), runs, folder)))
	return s.load()
}

// notePresentBuilds puts the hashes of the chosen series into the plan, so that a report can tell the runs of other
// builds. For a command that is only the hash of its code, which says whether a wrong answer still stands.
func (s Sweep) notePresentBuilds(tracker *build.Tracker, chosen func(*plan.Series) bool) {
	for _, series := range s.Plan.Series {
		// A job's setup lines, or a prepare step, may build the program or choose another.
		hasSetup := series.On.Queued() && len(series.On.Slurm.Setup) > 0
		if !chosen(series) || series.IsProgram() && (hasSetup || series.IsPrepared()) {
			continue
		}
		series.Builds = list.Map(series.Cases(), tracker.Of)
	}
}

// noteCommits puts into the plan the commit of each command's checkout, and that of this binary for each Go solver.
func (s Sweep) noteCommits(ctx context.Context) {
	byDir := map[string]*store.Commit{}
	for _, series := range s.Plan.Series {
		dir := ""
		if series.IsProgram() {
			dir = series.Largest().Command.Dir
		}
		if _, isKnown := byDir[dir]; !isKnown {
			byDir[dir] = s.commitIn(ctx, dir)
		}
		series.Commit = byDir[dir]
	}
}

// commitIn returns the commit of a folder, or without a folder that of this binary. It returns nil if there is none.
func (s Sweep) commitIn(ctx context.Context, dir string) *store.Commit {
	if dir != "" {
		if c, err := git.Repository(dir).Head(ctx); err == nil {
			return &c
		}
		return nil
	}
	binary, _ := os.Executable() // without a path, the working folder is tried
	if c, ok := git.OfBinary(ctx, git.Repository(s.Plan.Config.Dir), git.Repository(filepath.Dir(binary))); ok {
		return &c
	}
	return nil
}

// Stored returns the stored runs that the sweep would keep if it began now. It changes nothing, and runs no
// prepare step.
func (s Sweep) Stored() (store.Runs, error) {
	stored, _, err := s.foreseeBuilds()
	return stored, err
}

func (s Sweep) foreseeBuilds() (store.Runs, staleRuns, error) {
	tracker := build.NewTracker(s.Folder)
	stored, err := s.loadInto(tracker)
	if err != nil || s.Reuse {
		return stored, staleRuns{}, err
	}
	stale, err := s.findStale(stored, func(*plan.Series) bool { return true },
		func(r plan.Run, record *store.Record) ([]string, error) { return tracker.Changes(r, record), nil })
	for _, record := range stale.attempts {
		if stored.Records[record.ID()] == record {
			delete(stored.Records, record.ID())
		}
	}
	return stored, stale, err
}

// expectStored has the further runs of each command agree with its stored ones, but for those that the user reuses.
// It reports whether there are any of those.
func (s Sweep) expectStored(tracker *build.Tracker, stored store.Runs) (hasReused bool) {
	isReused := map[string]bool{}
	manifest, _ := s.Folder.Manifest() // without one, nothing is reused; a job has no other way to know
	for _, series := range manifest.Series {
		for _, id := range series.Reused {
			isReused[id] = true
		}
	}
	byKey := attemptsByKey(stored)
	for _, series := range s.Plan.Series {
		runs, times := timesOf(series, byKey)
		for i, record := range times {
			if series.IsProgram() && stored.Records[record.ID()] == record && !isReused[record.ID()] {
				tracker.Expect(runs[i], record)
			}
		}
	}
	return len(isReused) > 0
}

// warnOfOtherSolverBuilds says so where the runs of an earlier build of lpscale would stand for this one's solvers.
func (s Sweep) warnOfOtherSolverBuilds(stored store.Runs) {
	stale := 0
	for _, r := range s.Plan.Runs() {
		if !r.Series.IsProgram() && stored.Done(r.ID()) && stored.Records[r.ID()].Provenance.Build != host.Build() {
			stale++
		}
	}
	if stale > 0 {
		s.Warnf("reusing %s that another build made. To measure this build, choose a new folder with --out.",
			text.Count(stale, "stored run"))
	}
}
