package config

import (
	"os"
	"path/filepath"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/harness/catalog"
	"lpscale/internal/option"
)

// MaxSeries limits the combinations of problem, solver and backend in a sweep.
const MaxSeries = 2000

// spellOut rewrites the short forms of entries, such as "alfamove" and "hypercube:16", as mappings.
func spellOut(root *yaml.Node) {
	rewrite := func(key string, long func(string) (*yaml.Node, error)) {
		list := option.Get(root, key)
		if list == nil {
			return
		}
		for _, item := range option.Items(list) {
			if item.Kind != yaml.ScalarNode || option.IsNull(item) {
				continue
			}
			if entry, err := long(item.Value); err == nil { // decoding reports what is left short
				for _, n := range entry.Content {
					n.Line = item.Line
				}
				entry.Line = item.Line
				*item = *entry
			}
		}
	}
	rewrite("problems", catalog.ProblemEntry)
	rewrite("solvers", func(name string) (*yaml.Node, error) {
		entry := option.Mapping()
		option.Put(entry, "name", option.Text(name))
		return entry, nil
	})
}

// loads crosses the problems with the solvers.
func (d document) loads(root *yaml.Node, dir string) ([]Load, error) {
	problems, err := d.problems(dir)
	if err != nil {
		return nil, err
	}
	var loads []Load
	for _, entry := range option.Items(d.Solvers) {
		more, err := solverLoads(entry, problems)
		if err != nil {
			return nil, err
		}
		if len(problems) == 0 {
			return nil, option.Errorf(root, `there is no problem to solve; add one, as in problems: [{generator: hypercube, n: 16}]`)
		}
		if loads = append(loads, more...); len(loads) > MaxSeries {
			return nil, tooManySeries(entry)
		}
	}
	if len(loads) == 0 {
		return nil, option.Errorf(d.Solvers, "solvers is empty; add one, as in [{name: alfamove}]")
	}
	return loads, nil
}

func tooManySeries(at *yaml.Node) error {
	return option.Errorf(at, "the sweep is above the limit of %d series; shorten its lists or split it", MaxSeries)
}

func solverLoads(entry *yaml.Node, problems []Load) ([]Load, error) {
	blank, err := catalog.BlankSolver(entry)
	if err != nil {
		return nil, err
	}
	axes, err := option.Axes(entry, blank.Solver)
	if err != nil {
		return nil, err
	}
	variants, err := option.Cross(entry, axes)
	if err != nil {
		return nil, err
	}
	if len(variants)*len(problems) > MaxSeries {
		return nil, tooManySeries(entry)
	}
	var loads []Load
	for _, variant := range variants {
		s, err := catalog.DecodeSolver(variant)
		if err != nil {
			return nil, err
		}
		for _, load := range problems {
			load.Solver = s
			loads = append(loads, load)
		}
	}
	return loads, nil
}

// problems returns loads that have no solver yet.
func (d document) problems(dir string) ([]Load, error) {
	if d.Problems == nil {
		return nil, nil
	}
	var loads []Load
	for _, entry := range option.Items(d.Problems) {
		anchor(option.Get(entry, "file"), dir)
		_, generator, err := catalog.BlankGenerator(entry)
		if err != nil {
			return nil, err
		}
		axes, err := option.Axes(entry, generator)
		if err != nil {
			return nil, err
		}
		variants, err := option.Cross(entry, axes)
		if err != nil {
			return nil, err
		}
		if len(loads)+len(variants) > MaxSeries {
			return nil, tooManySeries(entry)
		}
		for _, variant := range variants {
			p, err := catalog.DecodeProblem(variant)
			if err != nil {
				return nil, err
			}
			loads = append(loads, Load{Line: entry.Line, Cases: []Case{{Problem: p}}})
		}
	}
	return loads, nil
}

// anchor makes the paths in a node absolute.
func anchor(paths *yaml.Node, dir string) {
	if paths == nil {
		return
	}
	for _, n := range option.Items(paths) {
		if n.Kind == yaml.ScalarNode && !option.IsNull(n) {
			n.SetString(absolute(n.Value, dir))
		}
	}
}

func absolute(path, dir string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return filepath.Join(home, path[2:])
	}
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}
