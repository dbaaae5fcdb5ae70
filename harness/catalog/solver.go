package catalog

import (
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/option"
	"lpscale/solver"
)

// Solver is a solver with its options set.
type Solver struct {
	solver.Solver
	Name string
	// Options lists the options that differ from their defaults.
	Options string
	// Source is the entry as YAML, which ParseSolver reads back.
	Source string
}

// BlankSolver returns the options struct of the solver that an entry names. The error for an
// unknown name suggests the solvers' names and those in also.
func BlankSolver(entry *yaml.Node, also ...string) (Solver, error) {
	name, err := lookUp(entry, "name", "solver", append(SolverNames(), also...))
	if err != nil {
		return Solver{}, err
	}
	return Solver{Solver: solvers[name](), Name: name}, nil
}

// DecodeSolver builds the solver of an entry that has no axes.
func DecodeSolver(entry *yaml.Node) (Solver, error) {
	s, err := BlankSolver(entry)
	if err != nil {
		return s, err
	}
	for key := range option.Entries(entry) {
		if owners := solversWith(key.Value); len(owners) > 0 && !slices.Contains(owners, s.Name) {
			return s, option.Errorf(key, "%s has no option %s; remove it, or choose the solver %s",
				s.Name, key.Value, strings.Join(owners, " or "))
		}
	}
	if err := option.Decode(entry, s.Solver, "name"); err != nil {
		return s, err
	}
	s.Options = option.Changed(s.Solver)
	s.Source, err = source(entry)
	return s, err
}

// solversWith lists the solvers that have an option.
func solversWith(key string) []string {
	return slices.DeleteFunc(SolverNames(), func(name string) bool {
		return !slices.Contains(option.Keys(solvers[name]()), strings.ToLower(key))
	})
}

// ParseSolver builds a solver from its Source.
func ParseSolver(source string) (Solver, error) {
	entry, err := option.Parse(source)
	if err != nil {
		return Solver{}, err
	}
	return DecodeSolver(entry)
}
