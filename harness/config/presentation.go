package config

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"gopkg.in/yaml.v3"

	"lpscale/harness/internal/figure"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/option"
	"lpscale/internal/text"
)

// Presentation is the part of a configuration that only reports read. It is no part of a run's ID.
type Presentation struct {
	// Efficiency is the least that a recommended count must have, or 0 for the default.
	Efficiency float64
	// Shift is that of a benchmark's geometric mean, in seconds, or nil for the default.
	Shift   *float64
	Figures []figure.Spec
	Tables  []figure.TableSpec
}

// presentationKeys are the top-level keys that affect only the report.
type presentationKeys struct {
	Efficiency float64    `yaml:"efficiency" min:"0.001" max:"1" doc:"The least efficiency of the count to ask for; by default 0.75"`
	Shift      *Seconds   `yaml:"shift" doc:"The shift of the geometric mean in a benchmark, such as 1s; by default 10s"`
	Figures    *yaml.Node `yaml:"figures" doc:"Plots to draw besides the default ones"`
	Tables     *yaml.Node `yaml:"tables" doc:"Tables to write besides the default ones"`
}

func (k presentationKeys) decode(file string) (Presentation, error) {
	specs, err := figure.Decode(k.Figures, file)
	tables, tablesErr := figure.DecodeTables(k.Tables, file)
	p := Presentation{Efficiency: k.Efficiency, Shift: (*float64)(k.Shift), Figures: specs, Tables: tables}
	return p, cmp.Or(err, tablesErr)
}

// Seconds is a time that may be 0, and whose unit may be left out.
type Seconds float64

// DecodeNode implements option.Custom.
func (s *Seconds) DecodeNode(n *yaml.Node) error {
	seconds, err := text.Number(strings.TrimSpace(n.Value))
	if d, durationErr := time.ParseDuration(strings.ReplaceAll(n.Value, " ", "")); durationErr == nil {
		seconds = d.Seconds()
		err = nil
	}
	if err != nil || !(seconds >= 0 && seconds < 1e9) {
		return option.Errorf(n, "%s is no time; write one that is not negative, such as 10s", text.Quote(n.Value))
	}
	*s = Seconds(seconds)
	return nil
}

// Schema implements option.Described.
func (*Seconds) Schema() *option.Schema {
	return option.Either(&option.Schema{Type: "string"}, &option.Schema{Type: "number"})
}

// ReadPresentation reads one from a configuration, which may be a shipped one, or from a list of figures.
// It opens nothing that the configuration names.
func ReadPresentation(pathOrName string) (Presentation, error) {
	source, err := readSource(pathOrName)
	if err != nil {
		return Presentation{}, err
	}
	root, err := option.Parse(source)
	var keys presentationKeys
	switch {
	case err != nil:
	case root.Kind == yaml.SequenceNode || option.Get(root, "panels") != nil:
		keys.Figures = root
	case root.Kind != yaml.MappingNode:
		return Presentation{}, fault.At(pathOrName, max(root.Line, 1), "holds no figures; "+
			"list them, as in figures: [{name: mine, panels: [speedup]}]")
	default:
		others := slices.DeleteFunc(append(option.Keys(document{}), planKey), func(key string) bool {
			return slices.Contains(option.Keys(keys), key)
		})
		err = option.Decode(root, &keys, others...)
	}
	if err != nil {
		return Presentation{}, option.Locate(err, pathOrName, pathOrName)
	}
	return keys.decode(pathOrName)
}

// Source returns the absolute path of the configuration's file, or nothing if it has none.
func (c *Config) Source() string {
	path := filepath.Join(c.Dir, filepath.Base(c.File))
	if !host.IsFile(path) {
		return ""
	}
	return path
}

// SelectFigures checks that each figure and each table has series to show. One that lacks them only under overrides is
// dropped with a warning, as a sweep may be narrowed without a thought for its figures.
func (c *Config) SelectFigures(subjects []figure.Subject) (warnings []string, err error) {
	c.Figures, err = keepFitting(c, "figure", c.Figures, &warnings, func(spec figure.Spec) (string, error) {
		_, err := spec.Select(subjects)
		return spec.Name, err
	})
	if err != nil {
		return nil, err
	}
	c.Tables, err = keepFitting(c, "table", c.Tables, &warnings, func(spec figure.TableSpec) (string, error) {
		_, err := spec.Arrange(subjects)
		return spec.Name, err
	})
	return warnings, err
}

// keepFitting returns the entries of figures or of tables that pass a check, and removes the others from the stored
// configuration.
func keepFitting[T any](c *Config, noun string, specs []T, warnings *[]string, check func(T) (name string, err error),
) (kept []T, err error) {
	key := noun + "s"
	list := &yaml.Node{Kind: yaml.SequenceNode}
	for i, spec := range specs {
		switch name, err := check(spec); {
		case err == nil:
			kept = append(kept, spec)
			list.Content = append(list.Content, option.Items(option.Get(c.resolved, key))[i])
		case c.overrides.narrows(key):
			*warnings = append(*warnings, "the "+noun+" "+name+" is left out, "+
				"as it does not fit the series that the overrides leave")
		default:
			return nil, err
		}
	}
	if len(kept) < len(specs) {
		option.Delete(c.resolved, key)
		if kept != nil {
			option.Put(c.resolved, key, list)
		}
	}
	return kept, nil
}

// narrows reports whether the overrides may change the series, and leave a key such as figures as it is.
func (over Overrides) narrows(key string) bool {
	setsKey := func(assignment string) bool { return strings.HasPrefix(strings.ToLower(assignment), key) }
	return (over.Backend != "" || over.Set != nil) && !slices.ContainsFunc(over.Set, setsKey)
}
