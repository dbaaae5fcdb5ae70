package config

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/harness/internal/dimension"
	"lpscale/internal/lazy"
	"lpscale/internal/option"
	"lpscale/internal/text"
	"lpscale/solver"
)

// CommandSolver is the solver name that selects an external program.
const CommandSolver = "command"

// Command is a program with its parameters set.
type Command struct {
	Argv    []string `yaml:"argv" required:"true" doc:"The program and its arguments, with {workers}, {ranks}, {repeat}, {threads}, {nodes} and the parameters in braces"`
	Params  Values   `yaml:"params" doc:"Values for further placeholders, by name; a list is an axis"`
	Env     Values   `yaml:"env" doc:"Environment variables, with the same placeholders"`
	Seconds Pattern  `yaml:"seconds" doc:"Regular expression whose first group is the time in the output; without it, wall time"`
	Expect  Pattern  `yaml:"expect" doc:"Regular expression that the output of a correct run matches"`
	Ranks   string   `yaml:"ranks" enum:"workers,workers+1,1" doc:"Ranks under an MPI launcher; 1 for a threaded program"`
	Threads int      `yaml:"threads" min:"1" max:"100000" doc:"Threads of each rank, which gets as many CPUs; 1 by default"`
	Dir     string   `yaml:"dir" doc:"Working folder; by default the configuration's folder"`
	Label   string   `yaml:"label" doc:"Name in reports; by default the program's"`

	Templates Templates `yaml:"templates" doc:"Files to write into a fresh working folder for each run, by name, with their placeholders filled"`
	Inputs    []string  `yaml:"inputs" doc:"Files or patterns that the program reads; their contents are part of a run's ID"`
	Stdin     string    `yaml:"stdin" doc:"File for the program's standard input"`
	Output    string    `yaml:"output" doc:"File in the working folder in which the patterns are looked for"`
	Rate      Pattern   `yaml:"rate" doc:"Regular expression whose first group is a throughput, in place of seconds"`
	Unit      string    `yaml:"unit" doc:"The unit of the printed time, such as ms, us or min; or any text as the unit of a rate"`
	Match     string    `yaml:"match" enum:"longest,first,last,sum" doc:"Which of several matches counts; by default the longest time"`
	Prepare   []string  `yaml:"prepare" doc:"A program and its arguments, such as a build, which runs untimed before the measured runs"`
	Paired    Paired    `yaml:"paired" doc:"Values for placeholders, of which the i-th goes with the i-th worker count"`
	Phases    Phases    `yaml:"phases" doc:"The program's own timers, each a name and a pattern, in the unit of seconds"`
	Metrics   Metrics   `yaml:"metrics" doc:"Further numbers that the program prints, each a name and {pattern, unit, better, match}"`

	Sequential  bool   `yaml:"sequential" doc:"The program uses one core, so it runs only at L=1, without a launcher"`
	FreshFolder bool   `yaml:"fresh_folder" doc:"Give each run a fresh working folder, as templates does"`
	Install     string `yaml:"install" doc:"How to install the program, for the error that says it is missing"`
	Answer

	preset presetChoice
	// own are the paired values of one worker count.
	own Values
	// files identifies the contents of the inputs, and stamp their sizes and times of change.
	files, stamp string
	// inputsHash is like files, but leaves out the names.
	inputsHash string
}

// Value is a named piece of text.
type Value struct{ Name, Text string }

// Values is a mapping of names to text, in the order of the file.
type Values []Value

var identifier = lazy.Compile(`^[A-Za-z_]\w*$`)

// DecodeNode implements option.Custom.
func (v *Values) DecodeNode(n *yaml.Node) error {
	if n.Kind != yaml.MappingNode {
		return option.Errorf(n, "expected names with values here; write them like {size: 1000}")
	}
	for key, value := range option.Entries(n) {
		if !identifier().MatchString(key.Value) || value.Kind != yaml.ScalarNode {
			return option.Errorf(key, "cannot use %s; "+
				"name it with letters, digits and _, give it a plain value, and quote any braces",
				text.Quote(key.Value))
		}
		*v = append(*v, Value{Name: key.Value, Text: value.Value})
	}
	return nil
}

func (v Values) pairs() []option.Pair {
	pairs := make([]option.Pair, len(v))
	for i, value := range v {
		pairs[i] = option.Pair{Key: value.Name, Value: value.Text}
	}
	return pairs
}

// Pattern is a regular expression in which ^ and $ match at each line. Empty is none.
type Pattern string

// DecodeNode implements option.Custom.
func (p *Pattern) DecodeNode(n *yaml.Node) error {
	if _, err := regexp.Compile(n.Value); err != nil || n.Kind != yaml.ScalarNode {
		return option.Errorf(n, "%s is not a regular expression (%v); write one in Go's syntax, in single quotes",
			text.Quote(n.Value), err)
	}
	*p = Pattern(n.Value)
	return nil
}

// Regexp compiles a pattern that has been decoded.
func (p Pattern) Regexp() *regexp.Regexp { return regexp.MustCompile("(?m)" + string(p)) }

// Layout says how the program uses ranks on a backend. Unless ranks says otherwise, it is threaded
// on local, an MPI program on mpi and sim, and on slurm threaded if it uses {workers} and has no threads.
func (c *Command) Layout(b Backend) solver.Layout {
	switch {
	case c.Sequential:
		return solver.Threads
	case c.Ranks == "workers+1":
		return solver.MasterWorker
	case c.Ranks == "workers",
		c.Ranks == "" && (b.Name == MPI || b.Name == Sim),
		c.Ranks == "" && b.Name == Slurm && (!c.Uses("workers") || c.Threads > 0):
		return solver.Peers
	default:
		return solver.Threads
	}
}

// Dimensions returns the command's name, which is a method, and its parameters, which describe the problem.
func (c *Command) Dimensions() dimension.List {
	all := dimension.List{dimension.Name(dimension.Method, dimension.Label, c.name())}
	sizeAt, _ := c.size()
	for i, p := range c.Params {
		all = append(all, dimension.Dimension{Key: p.Name, Value: p.Text, Role: dimension.Problem, IsSize: i == sizeAt})
	}
	return all
}

func (c *Command) name() string { return cmp.Or(c.Label, filepath.Base(c.Argv[0])) }

// size returns the place among the parameters of the problem's size, or -1, and its value.
func (c *Command) size() (at, size int) {
	for i, p := range c.Params {
		if n := text.Size(p.Text); n > 0 && isSize(p.Name) {
			return i, n
		}
	}
	return -1, 0
}

// Names returns what reports call the command, and the same without its size, if it has one.
func (c *Command) Names() (label, family string, size int) {
	pairs := c.Params.pairs()
	label = option.Label(c.name(), pairs)
	at, size := c.size()
	if at >= 0 {
		family = option.Label(c.name(), slices.Delete(pairs, at, at+1))
	}
	return label, family, size
}

// Content returns everything that defines the command's runs. That includes its folder, as the same
// arguments name another program in another folder.
func (c *Command) Content() string {
	content := fmt.Sprintf("%q %q %q %q %q %q", c.Argv, c.Params, c.Env, []Pattern{c.Seconds, c.Expect}, c.Ranks, c.Dir)
	// Keys that are not set add nothing, so that stored runs are still found.
	add := func(key string, values ...string) {
		if strings.Join(values, "") != "" {
			content += fmt.Sprintf(" %s=%q", key, values)
		}
	}
	for _, t := range c.Templates {
		add("template", t.Name, t.content)
	}
	for _, v := range c.own {
		add("paired", v.Name, v.Text)
	}
	add("files", c.files)
	add("stdin", c.Stdin)
	add("output", c.Output)
	add("rate", string(c.Rate))
	add("unit", c.Unit)
	add("match", strings.TrimPrefix(c.Match, "longest"))
	add("prepare", c.Prepare...)
	if c.FreshFolder {
		content += " fresh_folder"
	}
	if c.Solves() {
		content += c.answerContent()
	}
	return content
}

// HasFreshFolder reports whether each run has a working folder of its own.
func (c *Command) HasFreshFolder() bool { return c.FreshFolder || c.Templates != nil }

// RateUnit returns the unit of a command that reports a rate, and otherwise nothing.
func (c *Command) RateUnit() string {
	if c.Rate == "" {
		return ""
	}
	return cmp.Or(c.Unit, "rate")
}
