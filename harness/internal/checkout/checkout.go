// Package checkout runs a sweep at a commit, in a temporary copy of the user's repository.
//
// Each commit gets an ordinary results folder, commits/HASH, within the sweep's own. The sweep there is run by a child
// process, so it resumes, waits for Slurm and reports just as any other does. The child is this binary, or the one that
// the commit itself builds. The copy always has the same path, because a command's folder is part of its runs' IDs.
package checkout

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/internal/build"
	"lpscale/harness/internal/invoke"
	"lpscale/harness/store"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/git"
	"lpscale/internal/host"
	"lpscale/internal/list"
	"lpscale/internal/proc"
	"lpscale/internal/text"
)

// Sweeper runs one configuration at any commit of its repository.
type Sweeper struct {
	git.Repository
	config *config.Config
	// folder is absolute.
	folder store.Folder
	// module is the folder of this binary's Go module within the repository. It is empty unless each commit must build
	// the binary anew.
	module string
	// fallbackFiles are copied from the working tree into a commit that lacks them.
	fallbackFiles []string
	// digest is a hash of the configuration, and of the inputs that do not come from a commit.
	digest string
	// files hashes each file outside the checkouts once for all commits.
	files *build.Tracker
}

// New finds the repository of a configuration's first command, or else that of its own folder.
func New(ctx context.Context, c *config.Config, folder store.Folder) (*Sweeper, error) {
	absolute, err := filepath.Abs(string(folder))
	if err != nil {
		return nil, err
	}
	s := &Sweeper{config: c, folder: store.Folder(absolute), files: build.NewTracker(folder)}
	commands := s.commands()
	dir := c.Dir
	if len(commands) > 0 {
		dir = commands[0].Dir
	}
	for !hasEntry(dir) { // a command's folder may be one that its build makes
		dir = filepath.Dir(dir)
	}
	if s.Repository, err = git.Open(ctx, dir); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(c.Loads, func(l config.Load) bool { return l.Cases[0].Command == nil }) {
		s.module = s.findModule(ctx)
		if s.module == "" && len(commands) == 0 {
			return nil, fault.Requestf("every solver of this sweep is built into this binary, whose module is not in "+
				"%s, so each commit would time the same code; use a binary that was built from that repository, "+
				"or sweep a command", s.Repository)
		}
	}
	return s, s.listInputs(ctx)
}

// hasEntry reports whether a folder lists a path, which may be a link to nothing.
func hasEntry(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func (s *Sweeper) commands() (commands []*config.Command) {
	for _, load := range s.config.Loads {
		for _, c := range load.Cases {
			if c.Command != nil {
				commands = append(commands, c.Command)
			}
		}
	}
	return commands
}

// listInputs sets fallbackFiles and digest. An input that git tracks is never a fallback file, as it may be a source
// file that an older commit must not see.
func (s *Sweeper) listInputs(ctx context.Context) error {
	source, err := s.config.Moved(func(word, _ string) string { return word }, 1)
	if err != nil {
		return err
	}
	tracked, err := s.Files(ctx, ".")
	slices.Sort(tracked)
	var untracked []string
	for _, c := range s.commands() {
		inputs, others := c.ReadFiles()
		for _, path := range slices.Concat(inputs, others) {
			relative, isWithin := s.relativePath(path)
			_, isTracked := slices.BinarySearch(tracked, filepath.ToSlash(relative))
			if isWithin && (!isTracked || slices.Contains(others, path)) {
				s.fallbackFiles = append(s.fallbackFiles, relative)
			}
			if !isWithin || !isTracked {
				untracked = append(untracked, path)
			}
		}
	}
	for _, load := range s.config.Loads {
		for _, c := range load.Cases {
			if c.Problem != nil && c.Problem.File != "" {
				untracked = append(untracked, c.Problem.File)
			}
		}
	}
	for _, path := range list.Ascending(untracked) {
		source = append(source, host.FileDigest(path)...)
	}
	s.digest = fmt.Sprintf("%.8x", sha256.Sum256(source))
	return err
}

// IsDone reports whether a commit has all its runs, with at least effort times the repeats.
func (s *Sweeper) IsDone(c git.Commit, effort int) bool {
	state, err := Read(FolderOf(s.folder, c))
	return err == nil && state.Sweep == s.digest && state.IsComplete && state.Effort >= effort &&
		hasEntry(state.Folder.Path("summary.json")) && !s.isStale(state)
}

// isStale reports whether a file from outside the checkout has changed since a commit's runs used it.
func (s *Sweeper) isStale(state State) bool {
	runs, err := state.Folder.Load()
	// The results folder may have moved since.
	own := "/" + filepath.Join("commits", state.Commit.Hash) + "/"
	return err != nil || s.files.HasChanged(runs, func(path string) bool { return !strings.Contains(path, own) })
}

// Measure makes the runs that a commit lacks. If the commit does not build or run, Measure returns no error, and the
// State has a Failure.
func (s *Sweeper) Measure(ctx context.Context, c git.Commit, effort int) (State, error) {
	folder := FolderOf(s.folder, c)
	earlier, _ := Read(folder) // without a state, nothing has been measured
	if s.IsDone(c, effort) {
		return earlier, nil
	}
	state := State{Format: store.Format, Sweep: s.digest, Effort: effort, Folder: folder}
	state.Commit = s.WithAncestry(ctx, c)
	if strings.TrimSuffix(earlier.Sweep, staleMark) == s.digest {
		state.Effort = max(effort, earlier.Effort)
	}
	if err := folder.Create(); err != nil {
		return state, err
	}
	// An earlier summary must not be taken for this attempt's.
	if err := errors.Join(os.RemoveAll(folder.Path("summary.json")), state.save()); err != nil {
		return state, err
	}
	w := workspace{Sweeper: s, State: &state, root: folder.Path("checkout")}
	err := w.create(ctx, earlier.Sweep == s.digest)
	if err == nil {
		err = w.checkCommands()
	}
	if err != nil {
		return state, w.abandon(ctx, err)
	}
	err = w.sweep(ctx)
	if ctx.Err() != nil { // queued jobs still need the copy
		return state, fmt.Errorf("%w at the commit %s; what was measured is kept, so repeat the command to go on",
			fault.ErrInterrupted, c.Short())
	}
	if fatal, isFatal := errors.AsType[fault.Fatal](err); isFatal {
		return state, fatal
	}
	if err := w.checkRuns(); err != nil {
		return state, w.abandon(ctx, err)
	}
	state.IsComplete = err == nil
	if err != nil {
		state.Failure = text.OneLine(err.Error())
	}
	return state, errors.Join(state.save(), w.remove())
}

// abandon notes why a commit was refused, removes its copy, and returns the refusal.
func (w workspace) abandon(ctx context.Context, refusal error) error {
	if ctx.Err() != nil {
		return refusal
	}
	w.Failure = text.OneLine(refusal.Error())
	return errors.Join(refusal, w.save(), w.remove())
}

// sweep runs the sweep in a child process. It first builds the commit's own binary if that is needed.
func (w workspace) sweep(ctx context.Context) error {
	binary, err := os.Executable()
	if err != nil {
		return fault.Fatal{Cause: err}
	}
	if w.module != "" {
		binary = w.Folder.Path("experiment")
		if err := w.runLogged(ctx, w.goBuild(binary), "build.log"); err != nil {
			return fmt.Errorf("it does not build: %w", err)
		}
	}
	source, err := w.config.Moved(w.rewriteWord, w.Effort)
	file := filepath.Join(w.pathInCopy(w.config.Dir, w.root), ".lpscale-sweep.yaml")
	here, _ := os.Getwd() // without one, the child starts in the copy's top folder
	dir := w.pathInCopy(here, w.root)
	if err = errors.Join(err, os.MkdirAll(filepath.Dir(file), 0o777), os.MkdirAll(dir, 0o777)); err == nil {
		err = atomicfile.Write(file, source)
	}
	if err != nil {
		return fault.Fatal{Cause: err}
	}
	argv := []string{binary, "run", file, "--out", string(w.Folder), "--no-plots"}
	return w.withRunCause(w.runLogged(ctx, proc.Command{Argv: argv, Dir: dir}, "sweep.log"))
}

// runLogged runs a command, and returns an error that quotes its output and names its log.
func (w workspace) runLogged(ctx context.Context, c proc.Command, name string) error {
	for _, variable := range git.LocalVariables {
		if os.Getenv(variable) != "" {
			c.Argv = append([]string{"env", "-u", variable}, c.Argv...)
		}
	}
	log := w.Folder.Path("logs", name)
	if err := os.RemoveAll(log); err != nil {
		return fault.Fatal{Cause: err}
	}
	_, err := invoke.Logged(ctx, c, log)
	if err == nil {
		return nil
	}
	if _, cause, ok := strings.Cut("\n"+text.Tail(log, 4<<10), "\nexperiment: "); ok {
		cause, _, _ = strings.Cut(cause, "\n")
		err = errors.New(cause)
	}
	return fmt.Errorf("%w; see %s", err, log)
}

// withRunCause replaces the child's general error by the cause of a failed run, if there is one.
func (w workspace) withRunCause(err error) error {
	if err == nil {
		return nil
	}
	runs, _ := w.Folder.Load() // without runs, the child's error is kept
	for _, id := range slices.Sorted(maps.Keys(runs.Records)) {
		if r := runs.Records[id]; r.Status != store.OK && hasEntry(w.Folder.Path("summary.json")) {
			return fmt.Errorf("a run at %s failed: %s", countOf(w.Folder, r), r.Cause)
		}
	}
	return err
}

// countOf words the count of a run. Only the folder's plan says whether the run's series counts nodes.
func countOf(folder store.Folder, r *store.Record) string {
	m, _ := folder.Manifest() // without a plan, the count is of workers
	var series store.Series
	if i := slices.IndexFunc(m.Series, func(s store.Series) bool { return slices.Contains(s.Keys, r.Key) }); i >= 0 {
		series = m.Series[i]
	}
	return text.NounOf(series.RanksPerNode).Count(series.Count(r.Workers))
}
