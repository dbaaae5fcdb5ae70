package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"syscall"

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
	if err := f.keepAttempt(f.Path("runs", r.ID()+".json")); err != nil {
		return err
	}
	return f.Amend(r)
}

// Amend replaces a stored record by a fuller one of the same attempt.
func (f Folder) Amend(r *Record) error {
	data, err := encode(r)
	if err != nil {
		return fmt.Errorf("cannot store run %s: %w", r.ID(), err)
	}
	return atomicfile.Write(f.Path("runs", r.ID()+".json"), data)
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
		slices.SortFunc(earlier, byStart)
	}
	return runs, err
}

// byStart orders attempts from the oldest to the newest.
func byStart(a, b *Record) int { return a.Provenance.Started.Compare(b.Provenance.Started) }

// readRecords calls take with each record in a folder, or with what is wrong with it.
func (f Folder) readRecords(dir string, take func(name string, r *Record, damage error)) error {
	entries, err := os.ReadDir(f.Path(dir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fault.Requestf("cannot read the stored runs: %w; check the folder", err)
	}
	entries = slices.DeleteFunc(entries, func(entry fs.DirEntry) bool {
		return !strings.HasSuffix(entry.Name(), ".json") || strings.HasPrefix(entry.Name(), ".")
	})
	// Decoding is most of the time that a large report takes, so every core does a share.
	files := make([]struct {
		record          *Record
		readErr, damage error
	}, len(entries))
	var readers sync.WaitGroup
	cores := runtime.GOMAXPROCS(0)
	for first := range cores {
		readers.Go(func() {
			for i := first; i < len(files); i += cores {
				path := f.Path(dir, entries[i].Name())
				data, err := os.ReadFile(path)
				files[i].readErr = err
				files[i].record, files[i].damage = decode(path, data)
			}
		})
	}
	readers.Wait()
	for i, file := range files {
		switch {
		case errors.Is(file.readErr, fs.ErrNotExist): // another process has just set it aside
		case file.readErr != nil:
			return fmt.Errorf("cannot read a stored run: %w; check its permissions", file.readErr)
		case fault.IsRequest(file.damage):
			return file.damage
		default:
			take(entries[i].Name(), file.record, file.damage)
		}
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

// Lock keeps other sweeps out of the folder, so that their runs do not overlap. The lock ends with
// the process, however that ends. On a file system without locks it does nothing; records are still
// safe there, as each is renamed into place.
func (f Folder) Lock() (unlock func(), err error) {
	file, err := os.OpenFile(f.Path(".lock"), os.O_CREATE|os.O_RDWR, 0o666)
	if err != nil {
		return nil, atomicfile.Explain(f.Path(".lock"), err)
	}
	unlock = func() {
		// Closing is not enough: a program that is just being started holds a copy of the open file, and so the lock.
		_ = syscall.Flock(int(file.Fd()), syscall.LOCK_UN)
		_ = file.Close() // nothing was written
	}
	if err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); errors.Is(err, syscall.EWOULDBLOCK) {
		unlock()
		return nil, fault.Requestf("%s is in use by another sweep; "+
			"wait for it to end, or choose another folder with --out", f)
	}
	return unlock, nil
}

// History returns every attempt at a run, oldest first.
func (r Runs) History(id string) []*Record {
	if r.Records[id] == nil {
		return r.Earlier[id]
	}
	return append(slices.Clip(r.Earlier[id]), r.Records[id])
}

// StandingTimeouts returns the attempts at one run that count as times of at least their limits: all
// that timed out, but for those which were made again under a longer limit.
func StandingTimeouts(history []*Record) []*Record {
	var standing []*Record
	for i, r := range history {
		supersedes := func(later *Record) bool { return !later.CutShort && later.TimeLimit() > r.TimeLimit() }
		if r.Status == Timeout && !r.CutShort && r.TimeLimit() > 0 && !slices.ContainsFunc(history[i+1:], supersedes) {
			standing = append(standing, r)
		}
	}
	return standing
}
