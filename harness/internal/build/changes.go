package build

import (
	"context"
	"os"
	"slices"
	"strings"
	"time"

	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// Changes names the files in which a command's build differs from that of a stored attempt. It runs nothing, so it
// judges the files that a prepare step or a job's setup lines make by their sources.
func (t *Tracker) Changes(r plan.Run, record *store.Record) []string {
	files := t.list(r)
	if hasSetup(r) { // the lines may change the PATH and the libraries, so the stored paths are more telling
		files = slices.DeleteFunc(files, func(f file) bool {
			return f.Role != store.DataFile && !strings.Contains(f.Name, "/") && record.Provenance.Files != nil
		})
	}
	if record.Provenance.Files == nil && (r.Series.IsPrepared() || hasSetup(r)) {
		return nil // a released record does not say which of its hashes are of files that were made
	}
	return names(t.differing(files, record, func(f store.File) bool { return t.isMade[f.Path] }))
}

// PreparedChanges is Changes for a command whose prepare step can run here. It judges what the step makes by its bits,
// if the step makes the same bits twice.
func (t *Tracker) PreparedChanges(ctx context.Context, r plan.Run, record *store.Record) ([]string, error) {
	if err := t.Prepare(ctx, r); err != nil {
		return nil, err
	}
	// A step that makes none of the run's known files makes others, which only its sources can speak for.
	makesKnown := slices.ContainsFunc(t.list(r), func(f file) bool { return t.isMade[f.Path] })
	changed := t.differing(t.list(r), record, func(f store.File) bool {
		return f.Role == store.SourceFile && (makesKnown || t.isMade[f.Path])
	})
	if !slices.ContainsFunc(changed, func(f store.File) bool { return t.isMade[f.Path] }) {
		return names(changed), nil
	}
	unsteady, err := t.findUnsteady(ctx, r)
	if err != nil || len(unsteady) == 0 {
		return names(changed), err
	}
	return names(t.differing(t.list(r), record, func(f store.File) bool {
		return unsteady[f.Path] || f.Role == store.SourceFile && t.isMade[f.Path]
	})), nil
}

// HasChanged reports whether any of the chosen files is no longer as a stored time found it. It needs no plan, and
// leaves out the outputs and what a prepare step makes.
func (t *Tracker) HasChanged(runs store.Runs, chosen func(path string) bool) bool {
	own := NewTracker(t.Folder)
	own.contents = t.contents
	own.Learn(runs.Attempts())
	ignores := func(f store.File) bool { return own.isMade[f.Path] || !chosen(f.Path) }
	for _, record := range runs.Records {
		hasTime := record.Status == store.OK || record.Status == store.Timeout
		if hasTime && len(own.differing(nil, record, ignores)) > 0 {
			return true
		}
	}
	return false
}

// findUnsteady runs a prepare step a second time, and returns the paths to which it has given other bits.
func (t *Tracker) findUnsteady(ctx context.Context, r plan.Run) (map[string]bool, error) {
	key := newStep(r).key
	if known, ok := t.unsteady[key]; ok {
		return known, nil
	}
	first := t.list(r)
	// A build may hold the time of day, to the second.
	time.Sleep(time.Until(time.Now().Truncate(time.Second).Add(time.Second + 20*time.Millisecond)))
	written, err := t.runStep(ctx, r)
	unsteady := map[string]bool{}
	for _, f := range written {
		if !slices.ContainsFunc(first, func(old file) bool { return old.Path == f.Path && old.Hash == f.Hash }) {
			unsteady[f.Path] = true
			t.warnf("prepare makes %s with other bits each time, so its stored runs are kept unless a source "+
				"has changed; list in inputs any source that prepare and its scripts do not name", text.Quote(f.Name))
		}
	}
	t.unsteady[key] = unsteady
	return unsteady, err
}

// differing returns the files of a record that are no longer as it found them, but for those to ignore.
func (t *Tracker) differing(present []file, record *store.Record, ignores func(store.File) bool) []store.File {
	if record.Provenance.Files == nil {
		return slices.DeleteFunc(t.differingFromReleased(present, record), ignores)
	}
	var changed []store.File
	for _, old := range record.Provenance.Files {
		isOutput := t.isOutput(old) || old.Role != store.ProgramFile && t.writes.isAlwaysWritten(old.Path)
		if isOutput || old.Hash == "" || ignores(old) {
			continue
		}
		var hash string
		if i := slices.IndexFunc(present, func(f file) bool { return f.Name == old.Name && f.Hash != "" }); i >= 0 {
			hash = present[i].Hash
		} else {
			hash = t.contents.look(old.Path, true).hash
		}
		// A file that is gone has not been replaced by another, and may be on the nodes of a cluster alone.
		if hash != "" && hash != old.Hash {
			changed = append(changed, old)
		}
	}
	return changed
}

// differingFromReleased is differing for a record of the first two releases. Its build has hashes without names, of
// some of the present files, and may include the hash of an output.
func (t *Tracker) differingFromReleased(present []file, record *store.Record) []store.File {
	hashes := strings.Split(record.Provenance.Build, "+")
	isGone := func(hash string) bool {
		return hash != "" && hash != "unknown" &&
			!slices.ContainsFunc(present, func(f file) bool { return f.Hash == hash })
	}
	hasChanged := slices.ContainsFunc(hashes, isGone)
	var changed []store.File
	for _, f := range present {
		switch {
		case f.Hash == "" || slices.Contains(hashes, f.Hash) || f.Role != store.ProgramFile && t.wasWrittenByARun(f):
		case hasChanged && (f.Role == store.ProgramFile || !isGone(hashes[0])):
			changed = append(changed, f.File)
		case !hasChanged && f.stamp.modified().After(record.Provenance.Started) && !t.isMade[f.Path]:
			t.warnf("%s is newer than the stored runs, and the release that made them did not hash it; "+
				"if it has changed, choose a new folder with --out", text.Quote(f.Name))
		}
	}
	return changed
}

// wasWrittenByARun reports whether a file was last written between the start of a released run and its storing.
func (t *Tracker) wasWrittenByARun(f file) bool {
	if _, ok := t.runWrites[f.stamp]; !ok {
		at := f.stamp.modified()
		t.runWrites[f.stamp] = slices.ContainsFunc(t.released, func(r *store.Record) bool {
			// The clock of the file system may lag by a tick.
			if at.Before(r.Provenance.Started.Add(-10 * time.Millisecond)) {
				return false
			}
			info, err := os.Stat(t.Folder.Path("runs", r.ID()+".json"))
			return err == nil && !at.After(info.ModTime())
		})
	}
	return t.runWrites[f.stamp]
}

func names(files []store.File) []string {
	return list.Map(files, func(f store.File) string { return f.Name })
}

// ChangedPrograms names the programs, scripts and libraries of stored runs that are on this machine, but with
// contents that none of the runs saw.
func ChangedPrograms(runs store.Runs) []string {
	hashes := map[string][]string{}
	nameOf := map[string]string{}
	for _, record := range runs.Records {
		for _, f := range record.Provenance.Files {
			isCode := f.Role == store.ProgramFile || f.Role == store.CodeFile && f.Writes == 0
			if isCode && f.Hash != "" && !slices.Contains(hashes[f.Path], f.Hash) {
				hashes[f.Path] = append(hashes[f.Path], f.Hash)
				nameOf[f.Path] = f.Name
			}
		}
	}
	var changed []string
	for path, known := range hashes {
		if stampOf(path).exists() && !slices.Contains(known, host.FileDigest(path)) {
			changed = append(changed, nameOf[path])
		}
	}
	return list.Ascending(changed)
}
