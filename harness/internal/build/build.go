// Package build decides which runs come from the same program and the same inputs, as only those may be pooled or
// divided by each other. It also runs the step that prepares a program.
//
// The build of a command's run is a list of files with their hashes: the program, the files that the filled-in
// command line names, and the scripts, programs and libraries behind those. Each record stores that list. A Tracker
// compares the list at three moments:
//
//  1. When a sweep starts, Changes names the files that differ from those of a stored run.
//  2. Before each run, Begin refuses a file that differs from that of the series' other runs.
//  3. After each run, Watch.End finds the files that changed while the program ran.
//
// Two kinds of file may differ from run to run. One is an output, which the program itself writes. The other is
// made by a prepare step or by a job's setup lines, which need not give the same bits twice.
package build

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/text"
)

// Tracker follows the files of a sweep's commands. A nil Tracker follows none, for a solve that is not stored.
type Tracker struct {
	// Folder takes the logs of prepare steps. OnPrepare is called after each step, which may have replaced any program.
	Folder    store.Folder
	OnPrepare func()
	// WriteProblem, unless it is nil, is called before each step, which may read the run's problem.
	WriteProblem func(plan.Run) error
	// Warn, unless it is nil, is told what the tracker cannot make sure of.
	Warn func(warning string)
	// MayHaveMixed is set once a run has gone ahead beside a changed file that might have been an output.
	MayHaveMixed bool

	start    time.Time
	contents contentCache
	writes   writeLog
	// isMade marks the paths that a prepare step or a job's setup lines have written.
	isMade map[string]bool
	// expected has the hash that a file must have in each further run.
	expected map[scopedName]string
	// released are the stored attempts that list no files. runWrites says whether one of them left a stamp.
	released  []*store.Record
	runWrites map[stamp]bool
	preparer
}

// scopedName names a file within a series. A file that is made belongs instead to the step that makes it.
type scopedName struct {
	series     *plan.Series
	step, name string
}

// NewTracker returns a tracker that knows of no runs yet.
func NewTracker(folder store.Folder) *Tracker {
	return &Tracker{
		Folder:   folder,
		start:    time.Now(),
		contents: contentCache{},
		writes:   writeLog{},
		isMade:   map[string]bool{},
		expected: map[scopedName]string{},
		preparer: preparer{
			sources:  map[string][]file{},
			labels:   map[string]string{},
			unsteady: map[string]map[string]bool{},
		},
	}
}

// HasLearned reports whether Learn has been called. A second call would count the same attempts twice.
func (t *Tracker) HasLearned() bool { return t.runWrites != nil }

// Learn takes from stored attempts which files are outputs, and which are made.
func (t *Tracker) Learn(records []*store.Record) {
	t.runWrites = map[stamp]bool{}
	for _, r := range records {
		if r.Provenance.Files == nil {
			t.released = append(t.released, r)
		}
		for _, f := range r.Provenance.Files {
			t.writes.note(f.Path, store.RunID(r.Key, r.Workers, 0), f.Writes, f.IsCreated)
			t.isMade[f.Path] = t.isMade[f.Path] || f.IsMade
		}
	}
}

// Expect has the further runs of a series agree with a good run of it.
func (t *Tracker) Expect(r plan.Run, record *store.Record) {
	for _, f := range record.Provenance.Files {
		// Where the prepare step runs in this process, PreparedChanges has judged an earlier run by the step's work.
		isJudged := f.Role == store.SourceFile && !r.Series.On.Queued() && record.Provenance.Started.Before(t.start)
		if !t.isMade[f.Path] && f.Hash != "" && !isJudged {
			t.expected[t.scope(r, f)] = f.Hash
		}
	}
}

func (t *Tracker) scope(r plan.Run, f store.File) scopedName {
	if t.isMade[f.Path] {
		return scopedName{step: newStep(r).key, name: f.Name}
	}
	return scopedName{series: r.Series, name: f.Name}
}

// Of returns the hashes that stand for what a run would time now.
func (t *Tracker) Of(r plan.Run) store.Build {
	switch {
	case t == nil:
		return store.Build{}
	case r.Series.IsProgram():
		return t.summarize(t.list(r))
	default:
		return store.Build{Build: host.Build(), Program: host.Build()}
	}
}

func (t *Tracker) summarize(files []file) store.Build {
	var all, code []string
	for _, f := range files {
		if f.Hash == "" || f.Role == store.SourceFile || t.isOutput(f.File) {
			continue
		}
		all = append(all, f.Hash)
		if f.Role != store.DataFile {
			code = append(code, f.Hash)
		}
	}
	return store.Build{Build: strings.Join(all, "+"), Program: strings.Join(code, "+")}
}

func (t *Tracker) isOutput(f store.File) bool {
	return f.Role != store.ProgramFile && t.writes.isOutput(f.Path)
}

func (t *Tracker) mayBeOutput(f store.File) bool {
	return f.Role != store.ProgramFile && t.writes.mayBeOutput(f.Path)
}

// Watch follows the files of one run through its warm-ups and its measured attempt.
type Watch struct {
	tracker *Tracker
	run     plan.Run
	before  []file
	// earlier has, by path, what the run's warm-ups did to each file.
	earlier map[string]store.File
}

// Watch returns a watch for a run.
func (t *Tracker) Watch(r plan.Run) *Watch {
	return &Watch{tracker: t, run: r, earlier: map[string]store.File{}}
}

// Begin puts the present build into the record of an attempt. Its error ends the sweep, and says that the attempt
// would not be of the same thing as the series' other runs.
func (w *Watch) Begin(record *store.Record) error {
	t := w.tracker
	var build store.Build
	if t == nil || !w.run.Series.IsProgram() {
		build = t.Of(w.run)
	} else {
		w.before = slices.Concat(t.list(w.run), t.sources[newStep(w.run).key])
		t.noteMadeBySetup(w.run, w.before)
		build = t.summarize(w.before)
	}
	record.Provenance.Build = build.Build
	if build.Program != build.Build {
		record.Provenance.Program = build.Program
	}
	for _, f := range w.before {
		switch want := t.expected[t.scope(w.run, f.File)]; {
		case want == "" || want == f.Hash || t.isOutput(f.File):
		case t.mayBeOutput(f.File):
			t.MayHaveMixed = true
		default:
			return fault.Fatal{Cause: fmt.Errorf("%s has changed since the other runs of %s, so further runs would "+
				"not be of the same thing; put it back to go on, or start the sweep again to measure anew",
				text.Quote(f.Name), w.run.Label())}
		}
	}
	return nil
}

// End stores the files of an attempt in its record. It fails an attempt during which one of its inputs changed.
// That is no fault of the program, so the attempt counts as cut short.
func (w *Watch) End(record *store.Record) {
	t := w.tracker
	for _, f := range w.before {
		now := t.contents.look(f.Path, !t.isOutput(f.File))
		isWritten := f.Role != store.SourceFile && (now.stamp != f.stamp || now.hash != f.Hash)
		f.Writes, f.IsCreated = w.earlier[f.Path].Writes, w.earlier[f.Path].IsCreated
		if !now.exists() && !f.stamp.exists() {
			continue
		}
		writes := 0
		if isWritten {
			writes = 1
		}
		t.writes.note(f.Path, store.RunID(w.run.Key, w.run.Workers, 0), writes, !f.stamp.exists())
		f.Writes += writes
		f.IsCreated = f.IsCreated || !f.stamp.exists()
		f.IsMade = t.isMade[f.Path]
		w.earlier[f.Path] = f.File
		record.Provenance.Files = append(record.Provenance.Files, f.File)
		if t.isOutput(f.File) && t.writes.isFitful(f.Path) {
			record.Warnings = append(record.Warnings, text.Quote(f.Name)+" has changed during some runs and not "+
				"others, and is taken for an output of the program; if the program reads it, list it in inputs")
		}
		switch {
		case !isWritten || now.hash == f.Hash || t.isOutput(f.File):
		case t.mayBeOutput(f.File):
			t.MayHaveMixed = true
		case record.Status != store.Wrong:
			record.Status, record.CutShort = store.Failed, true
			record.Cause = text.Quote(f.Name) + " changed while the program ran; start the sweep again"
		}
	}
}

// noteMadeBySetup marks the files that were written since this job began, which its setup lines may have built.
func (t *Tracker) noteMadeBySetup(r plan.Run, files []file) {
	if !hasSetup(r) {
		return
	}
	for _, f := range files {
		if at := f.stamp.modified(); at.After(host.ProcessStart()) && at.Before(host.ProgramStart) {
			t.isMade[f.Path] = true
			if scope := t.scope(r, f.File); t.expected[scope] == "" {
				t.expected[scope] = f.Hash
			}
		}
	}
}

func hasSetup(r plan.Run) bool { return r.Series.On.Queued() && len(r.Series.On.Slurm.Setup) > 0 }
