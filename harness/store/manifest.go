package store

import (
	"bytes"
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"os"
	"slices"

	"gopkg.in/yaml.v3"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/metric"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/git"
	"lpscale/internal/option"
)

// ConfigFile is the name of the resolved configuration in a results folder.
const ConfigFile = "experiment.yaml"

// ProblemsFolder is the folder, within a results folder, into which problems are written for outside solvers.
const ProblemsFolder = "problems"

// Manifest lists the runs that a sweep is made of. It is stored with the configuration, so that
// a report needs neither the problem files nor the release that planned the sweep.
type Manifest struct {
	Format int    `yaml:"format"`
	Name   string `yaml:"name"`
	Seed   int    `yaml:"seed"`
	// Source is the file of the configuration, unless that is a shipped one.
	Source string `yaml:"source,omitempty"`
	// Project is nil without commands, and in the first two releases.
	Project *Project `yaml:"project,omitempty"`
	// Site is that of the sweep's jobs, and Budget the node-hours that they may hold there, or 0 for any.
	Site   string   `yaml:"site,omitempty"`
	Budget float64  `yaml:"budget,omitempty"`
	Series []Series `yaml:"series"`
	// Reading says how a table of timings was read, and Warnings what was doubtful in it. They are not stored.
	Reading  string   `yaml:"-"`
	Warnings []string `yaml:"-"`
}

// Series is one curve: a problem and solver on a backend, over worker counts.
type Series struct {
	Identity `yaml:",inline"`
	// Dimensions say what the series is of. The first two releases stored none.
	Dimensions dimension.List `yaml:"dimensions,flow,omitempty"`
	// Metrics lists the metrics that the sweep reads from the output of its program.
	Metrics []metric.Metric `yaml:"metrics,flow,omitempty"`
	// Workers ascend.
	Workers []int `yaml:"workers,flow"`
	// RanksPerNode is set in a series that counts nodes, and fills each with so many ranks.
	RanksPerNode int `yaml:"ranks_per_node,omitempty"`
	// CommandLine is that of a program, with the placeholders that change from run to run.
	CommandLine string `yaml:"command_line,omitempty"`
	// Paired goes with Workers. It lists the values that a command is given at one count alone, such as "n=2000".
	Paired []string `yaml:"paired,flow,omitempty"`
	// Refined lists the worker counts that were added to bracket the peak.
	Refined []int `yaml:"refined,flow,omitempty"`
	// Repeats is 0 for runs that had no plan: each count then has as many as there are.
	Repeats int `yaml:"repeats"`
	// Keys has one key for all worker counts, or else one for each.
	Keys []string `yaml:"keys,flow"`
	// Builds goes with Keys. It is absent where they were not known.
	Builds []Build `yaml:"builds,flow,omitempty"`
	// HasOneBuild is set for a command whose runs are checked, file by file, to be of its present build. Reused lists
	// the IDs of the runs that are not, and that the user chose to keep.
	HasOneBuild bool     `yaml:"has_one_build,omitempty"`
	Reused      []string `yaml:"reused,flow,omitempty"`
	// Commit is that of the checkout in which a command ran, or of the module that built a solver. It may be nil.
	Commit *Commit `yaml:"commit,omitempty"`
	// SequentialSeconds is the time of a table's sequential runs on the same problem, or 0 if it has none.
	SequentialSeconds float64 `yaml:"-"`
}

// Commit is a commit of git.
type Commit = git.Commit

// Build identifies the program that a sweep was last run with, as a record's Provenance does.
type Build struct {
	Build   string `yaml:"build"`
	Program string `yaml:"program"`
}

// Build returns the build of the i-th worker count, which is empty if it is not known.
func (s Series) Build(i int) Build {
	if len(s.Builds) == 0 {
		return Build{}
	}
	return s.Builds[min(i, len(s.Builds)-1)]
}

// Count returns what reports call a worker count. That is its nodes, in a series that counts nodes.
func (s Series) Count(workers int) int {
	if s.RanksPerNode <= 0 {
		return workers
	}
	return (s.Layout.Ranks(workers) + s.RanksPerNode - 1) / s.RanksPerNode
}

// Key returns the key of the runs at the i-th worker count.
func (s Series) Key(i int) string { return s.Keys[min(i, len(s.Keys)-1)] }

// IDs lists the runs at the i-th worker count.
func (s Series) IDs(i int) []string {
	ids := make([]string, s.Repeats)
	for r := range ids {
		ids[r] = RunID(s.Key(i), s.Workers[i], r+1)
	}
	return ids
}

type storedConfig struct {
	Plan Manifest `yaml:"plan"`
}

const header = "# Written by lpscale: the resolved configuration, then the plan that reports follow.\n"

// SaveConfig stores the resolved configuration and its manifest. It will not replace a user's file.
func (f Folder) SaveConfig(resolved []byte, m Manifest) error {
	path := f.Path(ConfigFile)
	plan, err := option.Marshal(storedConfig{Plan: m})
	if err != nil {
		return err
	}
	data := slices.Concat([]byte(header), resolved, plan)
	old, err := os.ReadFile(path)
	if bytes.Equal(old, data) {
		return nil
	}
	if err == nil && len(old) > 0 && !bytes.Contains(old, []byte(header[:len("# Written by lpscale")])) {
		return fault.At(path, 0, "was not written by lpscale, and the sweep would replace it; "+
			"move it, or choose another folder with --out")
	}
	if m, _ := f.Manifest(); m.Format > Format {
		return LaterFormat(path, m.Format)
	}
	return atomicfile.Write(path, data)
}

// Manifest reads the stored plan. The error is fs.ErrNotExist where there is none.
func (f Folder) Manifest() (Manifest, error) {
	path := f.Path(ConfigFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Manifest{}, fault.Requestf("%s is not a results folder (%w); "+
			"name the folder that run or submit wrote", f, err)
	}
	var stored storedConfig
	if err == nil {
		err = yaml.Unmarshal(data, &stored)
	}
	m := stored.Plan
	if m.Format > Format {
		return m, LaterFormat(path, m.Format)
	}
	if err != nil || len(m.Series) == 0 || slices.ContainsFunc(m.Series, Series.isInvalid) {
		return Manifest{}, fault.At(path, 0,
			"holds no readable plan; run the sweep again, which keeps its runs, or report with --all")
	}
	return m, nil
}

func (s Series) isInvalid() bool {
	return len(s.Workers) == 0 || len(s.Keys) != 1 && len(s.Keys) != len(s.Workers) ||
		s.Repeats < 1 || s.Repeats > 1e6/len(s.Workers) || !slices.IsSorted(s.Workers)
}

// Everything returns a manifest of all stored runs, whatever plan they were made for. Runs do not
// say that they were part of a weak or paired series, so those among the known series are kept as they are.
func (r Runs) Everything(name string, known ...Series) Manifest {
	m := Manifest{Format: Format, Name: name, Seed: 1}
	taken := map[string]bool{}
	planned := map[string]Series{}
	for _, s := range known {
		if !s.Weak && len(s.Keys) == 1 {
			planned[s.Keys[0]] = s
			continue
		}
		m.Series = append(m.Series, s)
		for i, workers := range s.Workers {
			taken[RunID(s.Key(i), workers, 0)] = true
		}
	}
	byKey := map[string]*Series{}
	for _, id := range slices.Sorted(maps.Keys(r.Records)) {
		record := r.Records[id]
		if taken[RunID(record.Key, record.Workers, 0)] {
			continue
		}
		s := byKey[record.Key]
		if s == nil {
			s = &Series{Identity: record.Identity, Dimensions: record.Dimensions, Keys: []string{record.Key}}
			p := planned[record.Key]
			s.Contents = cmp.Or(s.Contents, p.Contents)
			s.Start = cmp.Or(s.Start, p.Start)
			s.Inputs = cmp.Or(s.Inputs, p.Inputs)
			if p.Identity == s.Identity {
				s.Dimensions, s.Metrics = p.Dimensions, p.Metrics
				s.HasOneBuild, s.Reused, s.CommandLine = p.HasOneBuild, p.Reused, p.CommandLine
			}
			byKey[record.Key] = s
		}
		for _, v := range slices.Backward(record.Metrics) { // the newest pattern counts
			if v.IsPrinted() && !slices.Contains(metric.Names(s.Metrics), v.Name) {
				s.Metrics = append(slices.Clip(s.Metrics), v.Metric)
			}
		}
		s.Workers = append(s.Workers, record.Workers)
		s.Repeats = max(s.Repeats, record.Repeat)
	}

	for _, s := range byKey {
		slices.Sort(s.Workers)
		s.Workers = slices.Compact(s.Workers)
		m.Series = append(m.Series, *s)
	}
	slices.SortFunc(m.Series, func(a, b Series) int {
		return cmp.Or(
			cmp.Compare(a.Family, b.Family),
			a.Size-b.Size,
			cmp.Compare(a.Label(), b.Label()),
			cmp.Compare(a.Keys[0], b.Keys[0]),
		)
	})
	return m
}
