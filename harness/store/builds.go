package store

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strconv"

	"lpscale/harness/internal/dimension"
	"lpscale/internal/atomicfile"
)

// earlierBuild returns the folder of the n-th earlier build, counted from 1. It holds runs and attempts as a results
// folder does, and their logs stay in the results folder.
func (f Folder) earlierBuild(n int) Folder { return Folder(f.Path("builds", strconv.Itoa(n))) }

// EarlierBuilds returns the runs that Retire has moved aside, oldest build first.
func (f Folder) EarlierBuilds() ([]Runs, error) {
	var builds []Runs
	for n := 1; f.earlierBuild(n).HasRuns(); n++ {
		runs, err := f.earlierBuild(n).Load()
		if err != nil {
			return nil, err
		}
		builds = append(builds, runs)
	}
	return builds, nil
}

// Retire moves some attempts to the folder of a new earlier build, and returns that folder. They then no longer count
// for their runs. Each file is renamed, so a sweep that is killed meanwhile loses none.
func (f Folder) Retire(attempts []*Record) (Folder, error) {
	n := 1
	for f.earlierBuild(n).HasRuns() {
		n++
	}
	target := f.earlierBuild(n)
	if err := os.MkdirAll(target.Path("runs"), 0o777); err != nil {
		return target, atomicfile.Explain(string(target), err)
	}
	paths := map[attemptName][]string{}
	for _, dir := range []string{"attempts", "runs"} {
		if err := f.readRecords(dir, func(name string, r *Record, damage error) {
			if damage == nil {
				paths[nameOf(r)] = append(paths[nameOf(r)], f.Path(dir, name))
			}
		}); err != nil {
			return target, err
		}
	}
	for _, r := range slices.SortedStableFunc(slices.Values(attempts), byStart) {
		for _, path := range paths[nameOf(r)] {
			if err := target.adopt(path, r.ID()); err != nil {
				return target, err
			}
		}
	}
	return target, nil
}

// adopt moves the file of a record into this folder, as the last attempt at its run.
func (f Folder) adopt(path, id string) error {
	target := f.Path("runs", id+".json")
	if err := f.keepAttempt(target); err != nil {
		return err
	}
	if err := os.Rename(path, target); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return atomicfile.Explain(target, err)
	}
	return nil
}

// attemptName tells an attempt from all others.
type attemptName struct {
	id           string
	startedNanos int64
}

func nameOf(r *Record) attemptName {
	return attemptName{id: r.ID(), startedNanos: r.Provenance.Started.UnixNano()}
}

// Attempts lists every attempt at every run.
func (r Runs) Attempts() []*Record {
	return slices.Concat(slices.Concat(slices.Collect(maps.Values(r.Earlier))...),
		slices.Collect(maps.Values(r.Records)))
}

// AddEarlierBuilds adds the runs of earlier builds under keys of their own, so that each build is a series apart.
func (r Runs) AddEarlierBuilds(builds []Runs) {
	for i, build := range builds {
		name := fmt.Sprint("earlier build ", i+1)
		for _, record := range build.Attempts() {
			record.Key += fmt.Sprint("-build", i+1)
			if record.Dimensions != nil {
				record.Dimensions = dimension.Join(record.Dimensions,
					dimension.List{dimension.Name(dimension.Build, "build", name)})
			}
		}
		for id, record := range build.Records {
			r.Records[record.ID()] = record
			r.Earlier[record.ID()] = build.Earlier[id]
		}
	}
}
