package catalog

import (
	"cmp"

	"lpscale/generators"
	"lpscale/internal/option"
)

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
