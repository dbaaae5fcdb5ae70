package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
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

// Save stores a record whole. An earlier attempt at the same run moves to the folder attempts.
func (f Folder) Save(r *Record) error {
	data, err := encode(r)
	if err != nil {
		return fmt.Errorf("cannot store run %s: %w", r.ID(), err)
	}
	path := f.Path("runs", r.ID()+".json")
	if err := f.keepAttempt(path); err != nil {
		return err
	}
	return atomicfile.Write(path, data)
}

// keepAttempt copies a record to a name that is made from its contents, so that doing so twice is harmless.
func (f Folder) keepAttempt(path string) error {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		err = os.MkdirAll(f.Path("attempts"), 0o777)
	}
	if err != nil {
		return atomicfile.Explain(f.Path("attempts"), err)
	}
	name := strings.TrimSuffix(filepath.Base(path), ".json") + "." + checksum(data) + ".json"
	return atomicfile.Write(f.Path("attempts", name), data)
}

// NewLog returns a path within the folder for the output of an attempt at a run, which no other has.
func (f Folder) NewLog(id string) string {
	name := filepath.Join("logs", id+".log")
	for attempt := 2; ; attempt++ {
		if _, err := os.Lstat(f.Path(name)); err != nil {
			return name
		}
		name = filepath.Join("logs", fmt.Sprintf("%s.%d.log", id, attempt))
	}
}

// Runs is what a folder holds.
type Runs struct {
	// Records has the last attempt at each run, by run ID.
	Records map[string]*Record
	// Earlier has the attempts before that, oldest first.
	Earlier map[string][]*Record
	// Damaged are among the runs, and DamagedAttempts among the earlier attempts.
	Damaged, DamagedAttempts []Damage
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
	runs := Runs{Records: map[string]*Record{}, Earlier: map[string][]*Record{}}
	err := f.readRecords("runs", func(name string, r *Record, damage error) {
		if damage == nil && r.ID()+".json" != name {
			damage = fmt.Errorf("it is a copy of run %s", r.ID())
		}
		if damage != nil {
			runs.Damaged = append(runs.Damaged, Damage{Name: name, Cause: damage})
		} else {
			runs.Records[r.ID()] = r
		}
	})
	if err != nil {
		return runs, err
	}
	err = f.readRecords("attempts", func(name string, r *Record, damage error) {
		if damage != nil {
			runs.DamagedAttempts = append(runs.DamagedAttempts, Damage{Name: name, Cause: damage})
			return
		}
		// A sweep may have been killed between keeping an attempt and replacing it.
		isSame := func(other *Record) bool { return other.Provenance.Started.Equal(r.Provenance.Started) }
		if !slices.ContainsFunc(runs.History(r.ID()), isSame) {
			runs.Earlier[r.ID()] = append(runs.Earlier[r.ID()], r)
		}
	})
	for _, earlier := range runs.Earlier {
		slices.SortFunc(earlier, func(a, b *Record) int { return a.Provenance.Started.Compare(b.Provenance.Started) })
	}
	return runs, err
}

// readRecords calls take with each record in a folder, or with what is wrong with it.
func (f Folder) readRecords(dir string, take func(name string, r *Record, damage error)) error {
	entries, err := os.ReadDir(f.Path(dir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fault.Requestf("cannot read the stored runs: %w; check the folder", err)
	}
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasSuffix(name, ".json") || strings.HasPrefix(name, ".") {
			continue
		}
		data, err := os.ReadFile(f.Path(dir, name))
		if errors.Is(err, fs.ErrNotExist) {
			continue // another process has just set it aside
		}
		if err != nil {
			return fmt.Errorf("cannot read a stored run: %w; check its permissions", err)
		}
		r, err := decode(f.Path(dir, name), data)
		if fault.IsRequest(err) {
			return err
		}
		take(name, r, err)
	}
	return nil
}

// SetAside moves a damaged file to the logs, and returns its new path.
func (f Folder) SetAside(d Damage) (string, error) {
	aside := f.Path("logs", d.Name+".damaged")
	if err := os.Rename(f.Path("runs", d.Name), aside); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", atomicfile.Explain(aside, err)
	}
	return aside, nil
}
