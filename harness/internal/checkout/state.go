package checkout

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"os"
	"slices"
	"strings"

	"lpscale/harness/store"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/git"
	"lpscale/internal/list"
)

// stateFile holds the State in a commit's folder.
const stateFile = "commit.json"

// State says how far a commit has been measured.
type State struct {
	Format int        `json:"format"`
	Commit git.Commit `json:"commit"`
	// Sweep is a hash of the configuration, and of the inputs that do not come from the commit.
	Sweep string `json:"sweep"`
	// Effort is the factor by which the repeats were raised.
	Effort     int  `json:"effort"`
	IsComplete bool `json:"complete"`
	// Failure says why the sweep is not complete. It is empty if the sweep was interrupted.
	Failure string       `json:"failure,omitempty"`
	Folder  store.Folder `json:"-"`
}

// FolderOf returns a commit's results folder within a sweep's.
func FolderOf(sweep store.Folder, c git.Commit) store.Folder {
	return store.Folder(sweep.Path("commits", c.Hash))
}

// Read reads the state in a commit's folder.
func Read(folder store.Folder) (State, error) {
	state := State{Folder: folder}
	data, err := os.ReadFile(folder.Path(stateFile))
	if err != nil {
		return state, err
	}
	if err := json.Unmarshal(data, &state); err != nil || state.Commit.Hash == "" {
		return State{Folder: folder}, fault.At(folder.Path(stateFile), 0,
			"is damaged; repeat the run with --commits, which writes it anew and keeps the runs")
	}
	if state.Format > store.Format {
		return State{Folder: folder}, store.LaterFormat(folder.Path(stateFile), state.Format)
	}
	return state, nil
}

func (s State) save() error {
	data, err := json.MarshalIndent(s, "", " ")
	if err != nil {
		return err
	}
	return atomicfile.Write(s.Folder.Path(stateFile), append(data, '\n'))
}

// firstParentsFile lists the commits that a folder's history shows: one commit and its first parents, the newest last.
const firstParentsFile = "line.txt"

// FirstParents returns the hashes of the line of first parents that a sweep's history follows, the oldest first.
func FirstParents(sweep store.Folder) []string {
	data, _ := os.ReadFile(sweep.Path("commits", firstParentsFile)) // without the file, there is no list
	return strings.Fields(string(data))
}

// staleMark ends the Sweep of a commit whose outside files have changed.
const staleMark = "-stale"

// markStale lets a history tell the commits whose outside files have changed from those that are measured anew.
func (s *Sweeper) markStale() (err error) {
	for _, folder := range List(s.folder) {
		if state, _ := Read(folder); state.Sweep == s.digest && s.isStale(state) { // a damaged state has no Sweep
			state.Sweep += staleMark
			err = errors.Join(err, state.save())
		}
	}
	return err
}

// Follow makes the folder's history show a commit and its first parents. Any other commit, such as one that a rebase
// has replaced, stays stored but is left out. The earlier list is kept if it contains that commit and still ends on a
// branch.
func (s *Sweeper) Follow(ctx context.Context, newest git.Commit) error {
	if err := s.markStale(); err != nil {
		return err
	}
	hashes := FirstParents(s.folder)
	if slices.Contains(hashes, newest.Hash) && s.IsOnABranch(ctx, hashes[len(hashes)-1]) {
		return nil
	}
	commits, err := s.Range(ctx, newest.Hash)
	if err = errors.Join(err, os.MkdirAll(s.folder.Path("commits"), 0o777)); err != nil {
		return err
	}
	lines := list.Map(commits, func(c git.Commit) string { return c.Hash + "\n" })
	return atomicfile.Write(s.folder.Path("commits", firstParentsFile), []byte(strings.Join(lines, "")))
}

// List returns the folders of the commits that a sweep's history follows, the oldest first.
func List(sweep store.Folder) (folders []store.Folder) {
	entries, _ := os.ReadDir(sweep.Path("commits")) // any other input has none
	isStored := map[string]bool{}
	for _, entry := range entries {
		isStored[entry.Name()] = hasEntry(sweep.Path("commits", entry.Name(), stateFile))
	}
	hashes := FirstParents(sweep)
	if len(hashes) == 0 {
		hashes = slices.Sorted(maps.Keys(isStored))
	}
	for _, hash := range hashes {
		if isStored[hash] {
			folders = append(folders, store.Folder(sweep.Path("commits", hash)))
		}
	}
	return folders
}
