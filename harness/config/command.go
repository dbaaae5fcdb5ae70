package config

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/option"
	"lpscale/internal/text"
	"lpscale/solver"
)

// CommandSolver is the solver name that selects an external program.
const CommandSolver = "command"

// Command is a program with its parameters set.
type Command struct {
	Argv    []string `yaml:"argv" required:"true" doc:"The program and its arguments, with {workers}, {ranks}, {repeat}, {threads}, {nodes} and the parameters in braces"`
	Params  Values   `yaml:"params" doc:"Parameters; a list is an axis"`
	Env     Values   `yaml:"env" doc:"Environment variables, with the same placeholders"`
	Seconds Pattern  `yaml:"seconds" doc:"Regular expression whose first group is the time in the output; without it, wall time"`
	Expect  Pattern  `yaml:"expect" doc:"Regular expression that the output of a correct run matches"`
	Ranks   string   `yaml:"ranks" enum:"workers,workers+1,1" doc:"Ranks under an MPI launcher; 1 for a threaded program"`
	Threads int      `yaml:"threads" min:"1" max:"100000" doc:"Threads of each rank, which gets as many CPUs; 1 by default"`
	Dir     string   `yaml:"dir" doc:"Working folder; by default that of the configuration"`
	Label   string   `yaml:"label" doc:"Name in reports; by default the program's"`
}

// Value is a named piece of text.
type Value struct{ Name, Text string }

// Values is a mapping of names to text, in the order of the file.
type Values []Value

var identifier = regexp.MustCompile(`^[A-Za-z_]\w*$`)

// DecodeNode implements option.Custom.
func (v *Values) DecodeNode(n *yaml.Node) error {
	if n.Kind != yaml.MappingNode {
		return option.Errorf(n, "expected names with values here; write them like {size: 1000}")
	}
	for key, value := range option.Entries(n) {
		if !identifier.MatchString(key.Value) || value.Kind != yaml.ScalarNode {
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

// placeholder matches {name}. It also matches {{name}}, which stands for {name} itself, and a
// shell's ${name}, which is left alone.
var placeholder = regexp.MustCompile(`\{\{[A-Za-z_]\w*\}\}|\$?\{[A-Za-z_]\w*\}`)

// A parameter may take the name of a placeholder only among the latter, and then wins.
var (
	reservedPlaceholders = []string{"workers", "ranks", "repeat"}
	otherPlaceholders    = []string{"threads", "nodes"}
)

func (c *Command) templates() []string {
	all := slices.Clone(c.Argv)
	for _, v := range c.Env {
		all = append(all, v.Text)
	}
	return all
}

// Uses reports whether the arguments or the environment hold a placeholder.
func (c *Command) Uses(name string) bool {
	return slices.ContainsFunc(c.templates(), func(t string) bool {
		return slices.Contains(placeholder.FindAllString(t, -1), "{"+name+"}")
	})
}

// UsesBuiltIn is Uses for a placeholder that no parameter has taken.
func (c *Command) UsesBuiltIn(name string) bool { return c.Uses(name) && !c.Params.has(name) }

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
}

// Fill is FillAll for a run whose nodes are not known.
func (c *Command) Fill(workers, ranks, repeat int) (argv, env []string) {
	return c.FillAll(Placeholders{Workers: workers, Ranks: ranks, Repeat: repeat, Threads: max(c.Threads, 1)})
}

// FillAll returns the arguments and the environment of one run. A value is never searched for
// further placeholders.
func (c *Command) FillAll(run Placeholders) (argv, env []string) {
	values := map[string]string{
		"{workers}": strconv.Itoa(run.Workers),
		"{ranks}":   strconv.Itoa(run.Ranks),
		"{repeat}":  strconv.Itoa(run.Repeat),
		"{threads}": strconv.Itoa(run.Threads),
	}
	if run.Nodes > 0 {
		values["{nodes}"] = strconv.Itoa(run.Nodes)
	}
	for _, p := range c.Params {
		values["{"+p.Name+"}"] = p.Text
	}
	for i, t := range c.templates() {
		filled := placeholder.ReplaceAllStringFunc(t, func(m string) string {
			if value, ok := values[m]; ok {
				return value
			}
			if strings.HasPrefix(m, "{{") {
				return m[1 : len(m)-1]
			}
			return m
		})
		if i < len(c.Argv) {
			argv = append(argv, filled)
		} else {
			env = append(env, c.Env[i-len(c.Argv)].Name+"="+filled)
		}
	}
	return argv, env
}

// Layout says how the program uses ranks on a backend. Unless ranks says otherwise, it is threaded
// on local, an MPI program on mpi and sim, and on slurm threaded if it uses {workers} and has no threads.
func (c *Command) Layout(b Backend) solver.Layout {
	switch {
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

// Names returns what reports call the command, and the same without its size, if it has one.
func (c *Command) Names() (label, family string, size int) {
	name := c.Label
	if name == "" {
		name = filepath.Base(c.Argv[0])
	}
	pairs := c.Params.pairs()
	label = option.Label(name, pairs)
	for i, p := range pairs {
		if n, err := strconv.Atoi(p.Value); err == nil && n > 0 && isSize(p.Key) {
			return label, option.Label(name, slices.Delete(pairs, i, i+1)), n
		}
	}
	return label, "", 0
}

// Content returns everything that defines the command's runs. That includes its folder, as the same
// arguments name another program in another folder.
func (c *Command) Content() string {
	return fmt.Sprintf("%q %q %q %q %q %q", c.Argv, c.Params, c.Env, []Pattern{c.Seconds, c.Expect}, c.Ranks, c.Dir)
}

func decodeCommand(entry *yaml.Node) (*Command, error) {
	c := new(Command)
	if err := option.Decode(entry, c, "name"); err != nil {
		return nil, err
	}
	argv := option.Get(entry, "argv")
	if argv.Kind != yaml.SequenceNode && strings.Contains(argv.Value, " ") || len(c.Argv) == 0 || c.Argv[0] == "" {
		return nil, option.Errorf(argv,
			`no shell splits argv; list the program and each argument, as in [./app, --threads, "{workers}"]`)
	}
	if c.Seconds != "" && c.Seconds.Regexp().NumSubexp() == 0 {
		return nil, option.Errorf(option.Get(entry, "seconds"),
			"seconds has no group; put parentheses around the number, as in 'Time: ([0-9.]+)'")
	}
	known := slices.Concat(reservedPlaceholders, otherPlaceholders)
	for _, p := range c.Params {
		if slices.Contains(reservedPlaceholders, p.Name) {
			return nil, option.Errorf(option.Get(entry, "params"),
				"{%s} is set by the sweep; give the parameter another name", p.Name)
		}
		known = append(known, p.Name)
	}
	for _, m := range placeholder.FindAllString(strings.Join(c.templates(), " "), -1) {
		if name := m[1 : len(m)-1]; m[0] == '{' && m[1] != '{' && !slices.Contains(known, name) {
			return nil, option.Errorf(argv, "unknown placeholder %s; %s; for the braces themselves write {%s}",
				m, text.Suggest(name, known), m)
		}
	}
	return c, nil
}
