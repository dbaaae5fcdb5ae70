package config

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/option"
	"lpscale/internal/placeholder"
	"lpscale/internal/text"
)

// No parameter may have the name of a reserved placeholder. A parameter with the name of any other one replaces it.
var (
	reservedPlaceholders = []string{"workers", "ranks", "repeat"}
	otherPlaceholders    = []string{"threads", "nodes", "rows", "cols", ProblemMPS, ProblemMTX}
)

// words returns all that is filled in but the templates.
func (c *Command) words() []string {
	all := slices.Concat(c.Argv, c.Prepare, c.ReadOnly, c.Inputs, []string{c.Stdin, c.Output, c.Solution})
	for _, v := range c.Env {
		all = append(all, v.Text)
	}
	for _, t := range c.Templates {
		all = append(all, t.Name, t.File)
	}
	return all
}

func holds(texts []string, name string) bool {
	return slices.Contains(placeholder.Command.Names(texts...), name)
}

// Uses reports whether the command or one of its templates holds a placeholder.
func (c *Command) Uses(name string) bool {
	inTemplate := func(t Template) bool { return slices.Contains(t.placeholders, name) }
	return holds(c.words(), name) || slices.ContainsFunc(c.Templates, inTemplate)
}

// UsesBuiltIn is Uses for a placeholder that no parameter has taken.
func (c *Command) UsesBuiltIn(name string) bool {
	return c.Uses(name) && !c.Params.has(name) && !c.own.has(name)
}

// Sets reports whether env has a variable.
func (c *Command) Sets(name string) bool { return c.Env.has(name) }

func (v Values) has(name string) bool {
	return slices.ContainsFunc(v, func(value Value) bool { return value.Name == name })
}

// Placeholders are the values that a sweep gives a run.
type Placeholders struct {
	Workers, Ranks, Repeat, Threads int
	// Nodes is 0 where it is not known yet. Its placeholder then stays.
	Nodes int
	// Rows and Cols are the size of the run's problem, and ProblemPath is its file without an extension. Cols is 0 and
	// the path is empty where they are not known.
	Rows, Cols  int
	ProblemPath string
}

// Fill is FillAll for a run whose nodes are not known.
func (c *Command) Fill(workers, ranks, repeat int) (argv, env []string) {
	return c.FillAll(Placeholders{Workers: workers, Ranks: ranks, Repeat: repeat, Threads: max(c.Threads, 1)})
}

// FillAll returns the arguments and the environment of one run.
func (c *Command) FillAll(run Placeholders) (argv, env []string) {
	fill := c.Filler(run)
	for _, word := range c.Argv {
		argv = append(argv, fill(word))
	}
	for _, v := range c.Env {
		env = append(env, v.Name+"="+fill(v.Text))
	}
	return argv, env
}

// Filler returns the function that fills in a text for one run. A value is never searched for further
// placeholders.
func (c *Command) Filler(run Placeholders) func(string) string {
	values := c.values(run)
	return func(text string) string { return placeholder.Command.Fill(text, values) }
}

// byName returns the values as placeholders take them.
func (v Values) byName() placeholder.Values {
	values := placeholder.Values{}
	for _, p := range v {
		values[p.Name] = p.Text
	}
	return values
}

func (c *Command) values(run Placeholders) placeholder.Values {
	values := placeholder.Values{
		"workers": strconv.Itoa(run.Workers),
		"ranks":   strconv.Itoa(run.Ranks),
		"repeat":  strconv.Itoa(run.Repeat),
		"threads": strconv.Itoa(run.Threads),
	}
	if run.Nodes > 0 {
		values["nodes"] = strconv.Itoa(run.Nodes)
	}
	if run.Cols > 0 {
		values["rows"] = strconv.Itoa(run.Rows)
		values["cols"] = strconv.Itoa(run.Cols)
	}
	if run.ProblemPath != "" {
		values[ProblemMPS] = run.ProblemPath + ".mps"
		values[ProblemMTX] = run.ProblemPath + ".mtx"
	}
	maps.Copy(values, slices.Concat(c.Params, c.own).byName())
	return values
}

// Line returns the command line as a shell would take it, with its parameters filled in. The placeholders that change
// from run to run stay.
func (c *Command) Line() string {
	var words []string
	for _, word := range c.Argv {
		word = placeholder.Command.FillKnown(word, c.Params.byName())
		if plain := placeholder.Command.Mask(word, "x"); text.Shell(plain) != plain {
			word = text.Shell(word)
		}
		words = append(words, word)
	}
	return text.OneLine(strings.Join(words, " "))
}

// checkKnown refuses the first of some placeholders that is not among the known ones.
func checkKnown(at *yaml.Node, names, known []string) error {
	for _, name := range names {
		if !slices.Contains(known, name) {
			return option.Errorf(at, "unknown placeholder {%s}; %s; for the braces themselves write {{%[1]s}}",
				name, text.Suggest(name, known))
		}
	}
	return nil
}
