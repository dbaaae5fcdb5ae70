package checkout

import (
	"encoding/json"
	"os"

	"lpscale/harness/store"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/git"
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
	// Failure says why it is not complete. It is empty if the sweep was interrupted.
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

// List returns the folders of the commits within a sweep's folder.
func List(sweep store.Folder) (folders []store.Folder) {
	entries, _ := os.ReadDir(sweep.Path("commits")) // any other input has none
	for _, entry := range entries {
		if folder := store.Folder(sweep.Path("commits", entry.Name())); exists(folder.Path(stateFile)) {
			folders = append(folders, folder)
		}
	}
	return folders
}
