package config

import (
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// placeholder matches {name}. It also matches {{name}}, which stands for {name} itself, and a
// shell's ${name}, which is left alone.
var placeholder = lazy.Compile(`\{\{(?:problem\.)?[A-Za-z_]\w*\}\}|\$?\{(?:problem\.)?[A-Za-z_]\w*\}`)

// A parameter may take the name of a placeholder only among the latter, and then wins.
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
	return slices.ContainsFunc(texts, func(t string) bool {
		return slices.Contains(placeholder().FindAllString(t, -1), "{"+name+"}")
	})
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
	return func(text string) string { return fillIn(text, values, true) }
}

func (c *Command) values(run Placeholders) map[string]string {
	values := map[string]string{
		"{workers}": strconv.Itoa(run.Workers),
		"{ranks}":   strconv.Itoa(run.Ranks),
		"{repeat}":  strconv.Itoa(run.Repeat),
		"{threads}": strconv.Itoa(run.Threads),
	}
	if run.Nodes > 0 {
		values["{nodes}"] = strconv.Itoa(run.Nodes)
	}
	if run.Cols > 0 {
		values["{rows}"] = strconv.Itoa(run.Rows)
		values["{cols}"] = strconv.Itoa(run.Cols)
	}
	if run.ProblemPath != "" {
		values["{"+ProblemMPS+"}"] = run.ProblemPath + ".mps"
		values["{"+ProblemMTX+"}"] = run.ProblemPath + ".mtx"
	}
	for _, p := range slices.Concat(c.Params, c.own) {
		values["{"+p.Name+"}"] = p.Text
	}
	return values
}

// Line returns the command line as a shell would take it, with its parameters filled in. The placeholders that change
// from run to run stay.
func (c *Command) Line() string {
	values := map[string]string{}
	for _, p := range c.Params {
		values["{"+p.Name+"}"] = p.Text
	}
	var words []string
	for _, word := range c.Argv {
		word = fillIn(word, values, false)
		if plain := placeholder().ReplaceAllString(word, "x"); text.Shell(plain) != plain {
			word = text.Shell(word)
		}
		words = append(words, word)
	}
	return text.OneLine(strings.Join(words, " "))
}

// fillIn undoes doubled braces around any name, or else only around those that have values.
func fillIn(text string, values map[string]string, aroundAny bool) string {
	return placeholder().ReplaceAllStringFunc(text, func(m string) string {
		if value, ok := values[m]; ok {
			return value
		}
		if _, ok := values[m[1:len(m)-1]]; strings.HasPrefix(m, "{{") && (ok || aroundAny) {
			return m[1 : len(m)-1]
		}
		return m
	})
}
