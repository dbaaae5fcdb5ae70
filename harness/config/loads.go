package config

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/configs"
	"lpscale/harness/catalog"
	"lpscale/internal/host"
	"lpscale/internal/option"
)

// MaxSeries limits the combinations of problem, solver and backend in a sweep.
const MaxSeries = 2000

// loads returns every combination of problem and solver, and the commands that need no problem.
func (d *document) loads(root *yaml.Node, dir string) ([]Load, error) {
	problems, err := d.problems(dir)
	if err != nil {
		return nil, err
	}
	var loads []Load
	for _, entry := range option.Items(d.Solvers) {
		if isProgram(entry) && option.Get(entry, "dir") == nil {
			option.Put(entry, "dir", option.Text(dir))
		}
		own, entry, err := takeOwn(entry, optionsOf(entry), dir)
		if err != nil {
			return nil, err
		}
		var more []Load
		if isProgram(entry) {
			more, err = d.commandLoads(entry, dir, problems)
		} else {
			more, err = solverLoads(entry, problems)
		}
		if err == nil && more == nil {
			err = option.Errorf(root,
				"there is no problem to solve; add one, as in problems: [{generator: hypercube, n: 16}]")
		}
		if err != nil {
			return nil, err
		}
		for _, load := range more {
			load.own = own.over(load.own)
			loads = append(loads, load)
		}
		if len(loads) > MaxSeries {
			return nil, tooManySeries(entry)
		}
	}
	if len(loads) == 0 {
		return nil, option.Errorf(d.Solvers, "solvers is empty; add one, as in [{name: alfamove}]")
	}
	if problems != nil && !slices.ContainsFunc(loads, func(l Load) bool { return l.Cases[0].Problem != nil }) {
		d.warnings = append(d.warnings, "nothing uses problems, as no command is told of them; "+
			"put {problem.mps} or {problem.mtx} in argv, or remove problems")
	}
	return loads, nil
}

// nameOf returns the name that an entry of solvers gives, in lower case.
func nameOf(entry *yaml.Node) string {
	if name := option.Get(entry, "name"); name != nil {
		return strings.ToLower(strings.TrimSpace(name.Value))
	}
	return ""
}

// isProgram reports whether an entry of solvers is a command, or a preset of one.
func isProgram(entry *yaml.Node) bool {
	return nameOf(entry) == CommandSolver || slices.Contains(PresetNames(), nameOf(entry))
}

// optionsOf returns the keys of the Go solver or the generator that an entry names, if it names one.
func optionsOf(entry *yaml.Node) []string {
	if s, err := catalog.BlankSolver(entry); err == nil {
		return option.Keys(s.Solver)
	}
	if _, generator, _ := catalog.BlankGenerator(entry); generator != nil {
		return option.Keys(generator)
	}
	return nil
}

func tooManySeries(at *yaml.Node) error {
	return option.Errorf(at, "the sweep is above the limit of %d series; shorten its lists or split it", MaxSeries)
}

func solverLoads(entry *yaml.Node, problems []Load) ([]Load, error) {
	blank, err := catalog.BlankSolver(entry, append(configs.Presets(), CommandSolver)...)
	if err != nil {
		return nil, err
	}
	variants, err := option.Expand(entry, blank.Solver)
	if err != nil {
		return nil, err
	}
	if len(variants)*len(problems) > MaxSeries {
		return nil, tooManySeries(entry)
	}
	var loads []Load
	for _, variant := range variants {
		s, err := catalog.DecodeSolver(variant)
		if err != nil {
			return nil, err
		}
		for _, load := range problems {
			load.Solver = s
			loads = append(loads, load)
		}
	}
	return loads, nil
}

// commandLoads returns the loads of a command or a preset. One that solves problems has a load for each of them.
func (d document) commandLoads(entry *yaml.Node, dir string, problems []Load) ([]Load, error) {
	makeAbsolute(option.Get(entry, "dir"), dir)
	decode := decodeCommand
	axes, err := option.Axes(entry, Command{})
	if nameOf(entry) != CommandSolver {
		decode = decodePreset
		axes, err = option.Axes(entry, presetEntry{})
	}
	if err != nil {
		return nil, err
	}
	axes = slices.DeleteFunc(axes, func(a option.Axis) bool {
		return slices.Contains([]string{"paired", "metrics", "phases"}, strings.ToLower(a.Path[0]))
	})
	decodeCase := func(variant *yaml.Node) (Case, error) {
		c, err := decode(variant)
		if err != nil {
			return Case{}, err
		}
		for _, axis := range axes {
			name := axis.Path[len(axis.Path)-1]
			if strings.EqualFold(axis.Path[0], "params") && len(axis.Values) > 1 && !c.Uses(name) {
				return Case{}, option.Errorf(axis.Values[0],
					"the program is never told the parameter %s; put {%s} in argv, env or a template", name, name)
			}
		}
		return Case{Command: c}, nil
	}
	// The sizes of a command that solves problems are those of the problems, and none of its own lists.
	commands, err := document{}.expand(entry, axes, decodeCase)
	if err != nil {
		return nil, err
	}
	if !commands[0].Cases[0].Command.Solves() {
		if d.isWeak() {
			return d.expand(entry, axes, decodeCase)
		}
		return commands, nil
	}
	if len(commands)*len(problems) > MaxSeries {
		return nil, tooManySeries(entry)
	}
	var loads []Load
	for _, command := range commands {
		for _, load := range problems {
			load.Line = entry.Line
			load.Cases = slices.Clone(load.Cases)
			for i := range load.Cases {
				load.Cases[i].Command = command.Cases[0].Command
			}
			loads = append(loads, load)
		}
	}
	return loads, nil
}

// expand makes a load of each combination of an entry's axes. Under weak scaling the axis of
// sizes gives the cases of each load instead.
func (d document) expand(entry *yaml.Node, axes []option.Axis, decode func(*yaml.Node) (Case, error)) ([]Load, error) {
	var sizes []option.Axis
	i := slices.IndexFunc(axes, func(a option.Axis) bool { return isSize(a.Path[len(a.Path)-1]) })
	// Without a list of that name, paired values may be the sizes.
	if d.isWeak() && len(axes) > 0 && (i >= 0 || option.Get(entry, "paired") == nil) {
		if others := slices.DeleteFunc(slices.Clone(axes), isThreadsAxis); i < 0 && len(others) == 1 {
			i = slices.IndexFunc(axes, func(a option.Axis) bool { return !isThreadsAxis(a) })
		}
		if i < 0 {
			return nil, option.Errorf(entry, "weak scaling cannot tell which list holds the sizes; call it n or size")
		}
		sizes = []option.Axis{axes[i]}
		axes = slices.Concat(axes[:i], axes[i+1:])
	}
	variants, err := option.Cross(entry, axes)
	if err != nil {
		return nil, err
	}
	loads := make([]Load, len(variants))
	for i, variant := range variants {
		sized, err := option.Cross(variant, sizes)
		if err != nil {
			return nil, err
		}
		if len(variants)*len(sized) > MaxSeries {
			return nil, tooManySeries(entry)
		}
		loads[i].Line = entry.Line
		for _, n := range sized {
			c, err := decode(n)
			if err != nil {
				return nil, err
			}
			loads[i].Cases = append(loads[i].Cases, c)
		}
	}
	return loads, nil
}

func isThreadsAxis(a option.Axis) bool { return strings.EqualFold(a.Path[0], "threads") }

func isSize(key string) bool { return strings.EqualFold(key, "n") || strings.EqualFold(key, "size") }

func (d document) isWeak() bool { return d.Scaling == "weak" }

// makeAbsolute makes the paths in a node absolute, resolving relative ones against dir.
func makeAbsolute(paths *yaml.Node, dir string) {
	for _, n := range option.Items(paths) {
		if n.Kind == yaml.ScalarNode && !option.IsNull(n) {
			n.SetString(absolute(n.Value, dir))
		}
	}
}

func absolute(path, dir string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return filepath.Join(home, path[2:])
	}
	return host.InDir(dir, path)
}
