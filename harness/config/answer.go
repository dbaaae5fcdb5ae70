package config

import (
	"fmt"
	"path/filepath"
	"slices"

	"gopkg.in/yaml.v3"

	"lpscale/harness/catalog"
	"lpscale/harness/internal/dimension"
	"lpscale/internal/option"
	"lpscale/internal/text"
)

// Answer says how to read the answer of a program that solves the sweep's problems. Values are in the sense of the
// written file, which always minimises.
type Answer struct {
	Objective  Pattern  `yaml:"objective" doc:"Regular expression whose first group is the optimum that the program claims; the last match counts"`
	Iterations Pattern  `yaml:"iterations" doc:"Regular expression whose first group is the number of iterations; the last match counts"`
	Solution   string   `yaml:"solution" doc:"File in the working folder to which the program writes its x"`
	Infeasible Pattern  `yaml:"infeasible" doc:"Regular expression that matches where the program calls the problem infeasible"`
	Unbounded  Pattern  `yaml:"unbounded" doc:"The same for unbounded; output that matches both says that the problem is one or the other"`
	Reason     Pattern  `yaml:"reason" doc:"Regular expression for the line in which the program says why it has no answer, which the report quotes"`
	Tolerance  float64  `yaml:"tolerance" min:"1e-15" max:"0.5" default:"1e-6" doc:"Relative tolerance at which the answer is verified"`
	ReadOnly   []string `yaml:"read_only" doc:"A command line that only reads the problem; its wall time is subtracted from each run's time"`
}

// The placeholders of a command that solves the sweep's problems.
const (
	ProblemMPS = "problem.mps"
	ProblemMTX = "problem.mtx"
)

// Solves reports whether the command solves the sweep's problems. A template may hold {rows} or {cols} for its own
// ends, so those count only elsewhere.
func (c *Command) Solves() bool {
	isToldSize := func(name string) bool {
		isPaired := slices.ContainsFunc(c.Paired, func(p Pairing) bool { return p.Name == name })
		return holds(c.words(), name) && c.UsesBuiltIn(name) && !isPaired
	}
	return c.Uses(ProblemMPS) || c.Uses(ProblemMTX) || isToldSize("rows") || isToldSize("cols") || c.Claims()
}

// Claims reports whether an answer is read from the program.
func (a Answer) Claims() bool { return a.Objective+a.Infeasible+a.Unbounded != "" || a.Solution != "" }

// checkAnswer refuses keys about an answer that would have no effect, or a doubtful one.
func (c *Command) checkAnswer(entry *yaml.Node) error {
	for _, key := range []string{"objective", "iterations"} {
		if n := option.Get(entry, key); n != nil && Pattern(n.Value).Regexp().NumSubexp() == 0 {
			return option.Errorf(n, `%s has no group; put parentheses around the number, as in '%[1]s: (\S+)'`, key)
		}
	}
	for _, key := range option.Keys(c.Answer) {
		if n := option.Get(entry, key); n != nil && !c.Solves() {
			return option.Errorf(n, "%s is for a program that solves the sweep's problems; "+
				"put {problem.mps} or {problem.mtx} in argv, or remove it", key)
		}
	}
	switch readOnly := option.Get(entry, "read_only"); {
	case !c.Solves():
	case c.Solution != "" && !filepath.IsLocal(c.Solution):
		return option.Errorf(option.Get(entry, "solution"), "solution %s is outside the working folder; "+
			"name a file within it", text.Quote(c.Solution))
	case readOnly != nil && isUnsplit(readOnly, c.ReadOnly):
		return option.Errorf(readOnly, "no shell splits read_only; list the program and each argument")
	case readOnly != nil && c.Seconds+c.Rate != "" && nameOf(entry) == CommandSolver:
		return option.Errorf(readOnly, "read_only is subtracted from the wall time, but the program's own figure is "+
			"used; keep one of them")
	case slices.Contains(catalog.SolverNames(), c.name()):
		return option.Errorf(entry, "%s is the name of a built-in solver; give this command another label", c.name())
	}
	if c.Seconds+c.Rate != "" {
		c.ReadOnly = nil // a preset's read_only does not apply to a printed time
	}
	return nil
}

// answerContent returns what the keys add to the definition of a command's runs.
func (a Answer) answerContent() string {
	return fmt.Sprintf(" answer=%q %q %g %q",
		[]Pattern{a.Objective, a.Iterations, a.Infeasible, a.Unbounded}, a.Solution, a.Tolerance, a.ReadOnly)
}

// SolverDimensions returns the name and the options of a command that solves the sweep's problems. Unlike those of
// other commands, its parameters say how the problem is solved.
func (c *Command) SolverDimensions() dimension.List {
	options := c.Params.pairs()
	if c.IsPreset() {
		options = append([]option.Pair{
			{Key: "method", Value: c.preset.method, IsDefault: c.preset.isDefault},
			{Key: "args", Value: c.preset.args, IsDefault: c.preset.args == ""},
		}, options...)
	}
	if c.Tolerance != 1e-6 {
		options = append(options, option.Pair{Key: "tolerance", Value: fmt.Sprint(c.Tolerance)})
	}
	return append(dimension.List{dimension.Name(dimension.Method, dimension.Solver, c.name())},
		dimension.FromOptions(dimension.Method, options)...)
}
