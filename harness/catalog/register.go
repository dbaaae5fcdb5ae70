package catalog

import (
	"errors"
	"fmt"

	"lpscale/generators"
	"lpscale/internal/lazy"
	"lpscale/internal/option"
	"lpscale/solver"
)

// RegisterSolver makes a solver known to configurations, the command line and the schema. Each call
// of blank must return a new pointer to a struct, whose fields with a yaml tag are the options;
// docs/reference/go.md lists the tags.
//
// Call it before cli.Main, from main or an init function. It panics if the name is taken or the
// struct cannot hold options.
func RegisterSolver(name string, blank func() solver.Solver) {
	if err := register(solvers, name, blank, "name"); err != nil {
		panic(fmt.Sprintf("catalog: cannot register the solver %q: %v", name, err))
	}
}

// RegisterGenerator is RegisterSolver for a family of problems. The options are its parameters.
func RegisterGenerator(name string, blank func() generators.Generator) {
	if err := register(families, name, blank, "generator", "file", "drift"); err != nil {
		panic(fmt.Sprintf("catalog: cannot register the generator %q: %v", name, err))
	}
}

// validName leaves out what a command line takes for a path or a parameter.
var validName = lazy.Compile(`^[a-z][a-z0-9_-]*$`)

// mayBeReplaced has the built-in names that the first two releases lacked. A program written for those may have
// registered one of its own under such a name, which then takes the place of the built-in one.
var mayBeReplaced = map[string]bool{"pdhg": true, "pagerank": true, "transport": true}

// register adds to a table. The reserved keys have other uses in the table's entries.
func register[T comparable](table map[string]func() T, name string, blank func() T, reserved ...string) error {
	switch {
	case !validName().MatchString(name):
		return errors.New("name it with lower-case letters, digits, - and _, starting with a letter")
	case table[name] != nil && !mayBeReplaced[name], name == "command":
		return errors.New("the name is taken; choose another")
	case blank == nil:
		return errors.New("its function is nil")
	}
	first := blank()
	if err := option.Check(first, reserved...); err != nil {
		return err
	}
	// Every series would otherwise run with the options of the last.
	if len(option.Keys(first)) > 0 && blank() == first {
		return errors.New("its function returns the same pointer each time; make a new struct in it")
	}
	table[name] = blank
	delete(mayBeReplaced, name)
	return nil
}
