package catalog

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/generators"
	"lpscale/internal/option"
	"lpscale/internal/text"
	"lpscale/solver"
	"lpscale/solver/alfamove"
	"lpscale/solver/conewalk"
	"lpscale/solver/edgewalk"
	"lpscale/solver/fejer"
	"lpscale/solver/newton"
	"lpscale/solver/pdhg"
	"lpscale/solver/pursuit"
	"lpscale/solver/simplex"
)

// The tables start with the built-in solvers and generators. Each function makes a struct of options.
var (
	solvers = map[string]func() solver.Solver{
		"alfamove": func() solver.Solver { return new(alfamove.Solver) },
		"conewalk": func() solver.Solver { return new(conewalk.Solver) },
		"edgewalk": func() solver.Solver { return new(edgewalk.Solver) },
		"fejer":    func() solver.Solver { return new(fejer.Solver) },
		"newton":   func() solver.Solver { return new(newton.Solver) },
		"pdhg":     func() solver.Solver { return new(pdhg.Solver) },
		"pursuit":  func() solver.Solver { return new(pursuit.Solver) },
		"simplex":  func() solver.Solver { return new(simplex.Solver) },
	}
	families = map[string]func() generators.Generator{
		"hypercube":  func() generators.Generator { return new(generators.Hypercube) },
		"klee-minty": func() generators.Generator { return new(generators.KleeMinty) },
		"pagerank":   func() generators.Generator { return new(generators.PageRank) },
		"transport":  func() generators.Generator { return new(generators.Transport) },
		"random":     func() generators.Generator { return new(generators.Random) },
		"sparse":     func() generators.Generator { return new(generators.Sparse) },
	}
)

// SolverNames lists the solvers.
func SolverNames() []string { return slices.Sorted(maps.Keys(solvers)) }

// generatorNames lists the generators.
func generatorNames() []string { return slices.Sorted(maps.Keys(families)) }

// lookUp returns the name that an entry gives under key, which must be among the known ones.
func lookUp(entry *yaml.Node, key, noun string, known []string) (string, error) {
	n := option.Get(entry, key)
	if n == nil {
		for other := range option.Entries(entry) {
			if text.IsNear(other.Value, key) {
				return "", option.Errorf(other, "unknown key %s; did you mean %q?", text.Quote(other.Value), key)
			}
		}
		return "", option.Errorf(entry, "this entry names no %s; add %q with one of: %s",
			noun, key+":", strings.Join(known, ", "))
	}
	if n.Kind != yaml.ScalarNode {
		return "", option.Errorf(n, "%s takes a single value; write one entry for each %s", key, noun)
	}
	name := strings.ToLower(strings.TrimSpace(n.Value))
	if !slices.Contains(known, name) {
		return "", option.Errorf(n, "unknown %s %s; %s", noun, text.Quote(n.Value), text.Suggest(name, known))
	}
	return name, nil
}

// source is the YAML of a decoded entry, from which another process builds the same thing.
func source(entry *yaml.Node) (string, error) {
	data, err := yaml.Marshal(entry)
	return string(data), err
}

// EntrySchema describes an entry that gives a name under key, and the options of that name.
func EntrySchema[T any](key, name string, options T) *option.Schema {
	s := option.SchemaOf(options, true)
	s.Properties[key] = &option.Schema{Enum: []string{name}}
	s.Required = append(s.Required, key)
	return s
}

// SolverSchema describes an entry of solvers.
func SolverSchema() *option.Schema {
	choices := []*option.Schema{{Enum: SolverNames()}}
	for _, name := range SolverNames() {
		choices = append(choices, EntrySchema("name", name, solvers[name]()))
	}
	return option.Either(choices...)
}

// ProblemSchema describes an entry of problems.
func ProblemSchema() *option.Schema {
	file := option.SchemaOf(fileEntry{}, true)
	file.Required = []string{"file"}
	file.Properties["optima"] = option.Either(&option.Schema{Type: "string"}, &option.Schema{Type: "object"})
	file.Properties["optima"].Description = "A CSV file with the right answer to each file, or those answers by name"
	choices := []*option.Schema{file}
	for _, name := range generatorNames() {
		choices = append(choices, EntrySchema("generator", name, families[name]()))
	}
	for _, entry := range choices {
		entry.Properties["drift"] = option.OrList(option.SchemaOf(generators.Drift{}, true))
		for key, property := range option.SchemaOf(Expected{}, false).Properties {
			entry.Properties[key] = cmp.Or(entry.Properties[key], property)
		}
	}
	shortForm := &option.Schema{Type: "string", Description: "A path, or a generator such as hypercube:16"}
	return option.Either(append(choices, shortForm)...)
}
