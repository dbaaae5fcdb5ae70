// Package catalog knows the solvers and problem generators by name, and builds them from their options.
//
// The built-in ones are always known. Add your own with [RegisterSolver] and [RegisterGenerator], before anything
// reads a configuration. A solver or a generator is a struct, and each of its fields with a yaml tag is an option:
//
//	type Bisect struct {
//		Steps int `yaml:"steps" min:"1" default:"50" doc:"Halvings of the interval"`
//	}
//
// The catalog checks each option against its tags, fills in the defaults, and describes the options in the JSON Schema.
// [DecodeSolver] and [DecodeProblem] build a solver or a problem from an entry of a configuration.
package catalog
