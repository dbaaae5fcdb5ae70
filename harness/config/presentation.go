package config

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/harness/internal/figure"
	"lpscale/internal/fault"
	"lpscale/internal/option"
)

// Presentation is the part of a configuration that only reports read. It is no part of a run's ID.
type Presentation struct {
	// Efficiency is the least that a recommended count must have, or 0 for the default.
	Efficiency float64
	Figures    []figure.Spec
}

// presentationKeys are the top-level keys that affect only the report.
type presentationKeys struct {
	Efficiency float64    `yaml:"efficiency" min:"0.001" max:"1" doc:"The least efficiency of the count to ask for; by default 0.75"`
	Figures    *yaml.Node `yaml:"figures" doc:"Plots to draw besides the default ones"`
}

func (k presentationKeys) decode(file string) (Presentation, error) {
	specs, err := figure.Decode(k.Figures, file)
	return Presentation{Efficiency: k.Efficiency, Figures: specs}, err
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
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	return path
}

// SelectFigures checks that each figure has series to show. One that lacks them only under overrides is
// dropped with a warning, as a sweep may be narrowed without a thought for its figures.
func (c *Config) SelectFigures(subjects []figure.Subject) (warnings []string, err error) {
	var kept []figure.Spec
	list := &yaml.Node{Kind: yaml.SequenceNode}
	for i, spec := range c.Figures {
		_, err := spec.Select(subjects)
		switch {
		case err == nil:
			kept = append(kept, spec)
			list.Content = append(list.Content, option.Items(option.Get(c.resolved, "figures"))[i])
		case c.isNarrowed:
			warnings = append(warnings, "the figure "+spec.Name+" is left out, "+
				"as it does not fit the series that the overrides leave")
		default:
			return nil, err
		}
	}
	c.Figures = kept
	if warnings != nil {
		c.resolved.Content = without(c.resolved, "figures")
	}
	if warnings != nil && kept != nil {
		option.Put(c.resolved, "figures", list)
	}
	return warnings, nil
}

// narrows reports whether the overrides may change the series, and leave the figures as they are.
func (over Overrides) narrows() bool {
	setsFigures := func(assignment string) bool { return strings.HasPrefix(strings.ToLower(assignment), "figures") }
	return (over.Backend != "" || over.Set != nil) && !slices.ContainsFunc(over.Set, setsFigures)
}
