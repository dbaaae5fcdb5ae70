package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
)

// Folder is the path of a results folder.
type Folder string

// Path joins elements to the folder.
func (f Folder) Path(elements ...string) string {
	return filepath.Join(append([]string{string(f)}, elements...)...)
}

// Create makes the folder and those for runs and logs.
func (f Folder) Create() error {
	for _, name := range []string{"runs", "logs"} {
		if err := os.MkdirAll(f.Path(name), 0o777); atomicfile.IsFull(err) {
			return atomicfile.Explain(f.Path(name), err)
		} else if err != nil {
			return fault.Requestf("cannot make the results folder: %w; choose another with --out", err)
		}
	}
	return nil
}

// HasRuns reports whether this is a results folder, as opposed to one that holds only a report.
func (f Folder) HasRuns() bool {
	info, err := os.Stat(f.Path("runs"))
	return err == nil && info.IsDir()
}

// Save stores a record atomically, replacing an earlier attempt at the same run.
func (f Folder) Save(r *Record) error {
	data, err := encode(r)
	if err != nil {
		return fmt.Errorf("cannot store run %s: %w", r.ID(), err)
	}
	return atomicfile.Write(f.Path("runs", r.ID()+".json"), data)
}

// Runs is what a folder holds.
type Runs struct {
	// Records are by run ID.
	Records map[string]*Record
	Damaged []Damage
}

// Damage is a file among the runs that cannot be trusted.
type Damage struct {
	Name  string
	Cause error
}

// Done reports whether a run is stored and good.
func (r Runs) Done(id string) bool {
	record := r.Records[id]
	return record != nil && record.Status == OK
}

// Load reads every record. A folder that does not exist holds none.
func (f Folder) Load() (Runs, error) {
	runs := Runs{Records: map[string]*Record{}}
	entries, err := os.ReadDir(f.Path("runs"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return runs, fault.Requestf("cannot read the stored runs: %w; check the folder", err)
	}
	for _, entry := range entries {
		id, isJSON := strings.CutSuffix(entry.Name(), ".json")
		if !isJSON || strings.HasPrefix(id, ".") {
			continue
		}
		path := f.Path("runs", entry.Name())
		data, err := os.ReadFile(path)
		if errors.Is(err, fs.ErrNotExist) {
			continue // another process has just set it aside
		} else if err != nil {
			return runs, fmt.Errorf("cannot read a stored run: %w; check its permissions", err)
		}
		switch r, err := decode(path, data); {
		case fault.IsRequest(err):
			return runs, err
		case err != nil:
			runs.Damaged = append(runs.Damaged, Damage{Name: entry.Name(), Cause: err})
		case r.ID() != id:
			cause := fmt.Errorf("it is a copy of run %s", r.ID())
			runs.Damaged = append(runs.Damaged, Damage{Name: entry.Name(), Cause: cause})
		default:
			runs.Records[id] = r
		}
	}
	return runs, nil
}

// SetAside moves a damaged file to the logs, and returns its new path.
func (f Folder) SetAside(d Damage) (string, error) {
	aside := f.Path("logs", d.Name+".damaged")
	if err := os.Rename(f.Path("runs", d.Name), aside); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", atomicfile.Explain(aside, err)
	}
	return aside, nil
}
