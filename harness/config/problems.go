package config

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/harness/catalog"
	"lpscale/internal/option"
	"lpscale/internal/text"
)

// problems returns loads that have no solver yet.
func (d *document) problems(dir string) ([]Load, error) {
	var loads []Load
	for _, entry := range option.Items(d.Problems) {
		more, err := d.problemLoads(entry, dir)
		if err != nil {
			return nil, err
		}
		loads = append(loads, more...)
		if len(loads) > MaxSeries {
			return nil, tooManySeries(entry)
		}
	}
	if !d.isWeak() || len(loads) < 2 || slices.ContainsFunc(loads, func(l Load) bool { return len(l.Cases) > 1 }) {
		return loads, nil
	}
	// Entries of one size each are the sizes of one series.
	if slices.ContainsFunc(loads, func(l Load) bool { return !l.own.isEmpty() }) {
		return nil, option.Errorf(d.Problems, "under weak scaling these entries are the sizes of one series, so none "+
			"can have settings of its own; move those to the top level, or to the solver's entry")
	}
	for _, l := range loads[1:] {
		loads[0].Cases = append(loads[0].Cases, l.Cases...)
	}
	return loads[:1], nil
}

// problemLoads returns the loads of one entry of problems.
func (d *document) problemLoads(entry *yaml.Node, dir string) ([]Load, error) {
	if err := d.expandPatterns(entry, dir); err != nil {
		return nil, err
	}
	own, entry, err := takeOwn(entry, optionsOf(entry), dir)
	if err != nil {
		return nil, err
	}
	_, generator, err := catalog.BlankGenerator(entry)
	if err != nil {
		return nil, err
	}
	answers, err := takeOptima(entry, dir)
	if err != nil {
		return nil, err
	}
	axes, err := option.Axes(entry, generator)
	if err != nil {
		return nil, err
	}
	for _, axis := range axes {
		key := strings.ToLower(axis.Path[0])
		if slices.Contains(option.Keys(catalog.Expected{}), key) && !slices.Contains(optionsOf(entry), key) {
			return nil, option.Errorf(axis.Values[0], "%s takes one value; give each problem an entry of its own, "+
				"or list the answers to files under optima", key)
		}
	}
	loads, err := d.expand(entry, axes, func(variant *yaml.Node) (Case, error) {
		variant, err := answers.complete(variant)
		if err != nil {
			return Case{}, err
		}
		p, err := catalog.DecodeProblem(variant)
		return Case{Problem: p}, err
	})
	for i := range loads {
		loads[i].own = own
	}
	d.warnings = append(d.warnings, answers.warnings()...)
	return loads, err
}

// expandPatterns makes the paths under an entry's file absolute, and replaces each pattern with the files that it
// matches. The stored configuration so keeps its meaning when files are added to their folder.
func (d document) expandPatterns(entry *yaml.Node, dir string) error {
	files := option.Get(entry, "file")
	list := &yaml.Node{Kind: yaml.SequenceNode}
	hasPattern := false
	for _, item := range option.Items(files) {
		written := item.Value
		makeAbsolute(item, dir)
		if _, err := os.Lstat(item.Value); err == nil || !strings.ContainsAny(written, "*?[") {
			list.Content = append(list.Content, item)
			continue
		}
		hasPattern = true
		matches, err := filepath.Glob(absolute(written, literally(dir)))
		matches = slices.DeleteFunc(matches, func(path string) bool { return !catalog.IsProblemFile(path) })
		switch {
		case err != nil:
			return option.Errorf(item, "%s is a faulty pattern; close each [ with a ]", text.Quote(written))
		case len(matches) == 0:
			return option.Errorf(item, "no .mps, .lp or .mtx file matches %s; check the pattern, which is relative "+
				"to %s, and end it with * to take in .gz and .bz2", text.Quote(written), dir)
		case d.isWeak():
			return option.Errorf(item, "weak scaling pairs files with worker counts in their order, "+
				"which a pattern does not give; list the files")
		}
		for _, path := range matches {
			file := option.Text(path)
			file.Line = item.Line
			list.Content = append(list.Content, file)
		}
	}
	if hasPattern {
		list.Line = files.Line
		option.Put(entry, "file", list)
	}
	return nil
}

// literally returns the pattern that matches only the path itself.
func literally(path string) string {
	return strings.NewReplacer(`\`, `\\`, "[", `\[`, "*", `\*`, "?", `\?`).Replace(path)
}
