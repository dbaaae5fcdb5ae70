package plan

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/internal/option"
)

// description says what the runs of one case measure.
type description struct {
	store.Identity
	dimensions dimension.List
}

// describe puts together the problem of a case, the series' workload and its platform.
func (s *Series) describe(c config.Case) description {
	id := store.Identity{
		Backend:       s.On.Name,
		Setting:       s.On.Setting(),
		Predicted:     s.On.Predicted(),
		Model:         string(s.On.Sim.Collectives),
		Deterministic: s.On.Sim.CountWork,
	}
	var problem dimension.List
	if c.Problem != nil {
		id.Problem, id.Family, id.Size = c.Problem.Label, c.Problem.Family, c.Problem.Shape.Cols
		problem = c.Problem.Dimensions()
		if c.Problem.File != "" {
			id.Contents = fmt.Sprintf("%.8s", c.Problem.Content)
		}
	}
	work := s.work.describe(&id, c, s.On)
	return description{Identity: id, dimensions: dimension.Join(problem, work, platform(s.On))}
}

// platform returns the dimensions of a backend: its name, and the settings that bear on the numbers.
func platform(b config.Backend) dimension.List {
	all := dimension.List{dimension.Name(dimension.Platform, "backend", b.Name)}
	add := func(key, value, usual string) {
		all = append(all,
			dimension.Dimension{Key: key, Value: value, Role: dimension.Platform, IsDefault: value == usual})
	}
	if b.Site != "" {
		add("site", b.Site, "")
	}
	switch b.Name {
	case config.Sim:
		all = append(all, dimension.Name(dimension.Platform, "machine", b.Sim.Name))
		clock, allreduce := "measured", "ordered"
		if b.Sim.CountWork {
			clock = "work"
		}
		if b.Sim.NativeAllReduce {
			allreduce = "native"
		}
		add("clock", clock, "measured")
		add("collectives", string(b.Sim.Collectives), "openmpi")
		add("tasks_per_node", strconv.Itoa(b.Sim.TasksPerNode), "1")
		add("allreduce", allreduce, "ordered")
		connections := "open"
		if b.Sim.LazyConnections {
			connections = "lazy"
		}
		add("connections", connections, "open")
	case config.MPI:
		if b.MPI.TasksPerNode > 0 {
			add("tasks_per_node", strconv.Itoa(b.MPI.TasksPerNode), "")
		}
		add("bind", b.MPI.Bind, "none")
		add("allreduce", cmp.Or(b.MPI.AllReduce, "ordered"), "ordered")
	case config.Slurm:
		isSet := func(d dimension.Dimension) bool { return !d.IsDefault || d.Value != "0" }
		all = append(all, dimension.FromOptions(dimension.Platform, option.Pairs(b.Slurm.Placement)).Where(isSet)...)
	}
	return all
}

// tellCommandsApart gives commands that have the same name and parameters a dimension for each key in which they
// differ, such as dir or a variable of env.
func (p *Plan) tellCommandsApart() {
	programs := slices.DeleteFunc(slices.Clone(p.Series), func(s *Series) bool { return !s.IsProgram() })
	for _, group := range list.GroupIndices(programs, func(s *Series) string { return s.Dimensions.ID() }) {
		var commands []*config.Command
		for _, i := range group {
			commands = append(commands, programs[i].cases[0].Command)
		}
		for k, own := range differences(commands) {
			s := programs[group[k]]
			s.Dimensions = dimension.Join(s.Dimensions, own)
			s.variant = own
		}
	}
}

// differences returns the settings of each command that are not those of all the commands.
func differences(commands []*config.Command) []dimension.List {
	var dirs []string
	var argvs, prepares, inputs [][]string
	for _, c := range commands {
		dirs = append(dirs, c.Dir)
		argvs = append(argvs, c.Argv)
		prepares = append(prepares, c.Prepare)
		inputs = append(inputs, c.Inputs)
	}
	names := dimension.PathNames(dirs)
	lists := make([]dimension.List, len(commands))
	for i, c := range commands {
		lists[i] = dimension.List{dimension.Name(dimension.Build, "dir", names[i])}
		add := func(key, value string) {
			if value != "" {
				lists[i] = append(lists[i], dimension.Dimension{Key: key, Value: value, Role: dimension.Method})
			}
		}
		for _, v := range c.Env {
			add(v.Name, v.Text)
		}
		for _, t := range c.Templates {
			add(t.Name, t.File)
		}
		add("argv", ownWords(argvs, dirs, i))
		add("prepare", ownWords(prepares, dirs, i))
		add("inputs", ownWords(inputs, dirs, i))
		for _, pair := range option.Pairs(c) {
			if slices.Contains(plainKeys, pair.Key) {
				add(pair.Key, pair.Value)
			}
		}
	}
	own, _ := dimension.Differences(lists)
	return own
}

// plainKeys are the keys of a command that hold one piece of text, and are not in its label.
var plainKeys = []string{
	"seconds", "rate", "unit", "match", "expect", "ranks", "stdin", "output", "objective", "solution",
}

// ownWords returns the words of the i-th command line that are not in the same place in all the others. Paths that lead
// out of their commands' dirs to one file count as the same word.
func ownWords(lines [][]string, dirs []string, i int) string {
	var own []string
	for k, word := range lines[i] {
		for j, other := range lines {
			isSameFile := k < len(other) && strings.HasPrefix(word, "../") && strings.HasPrefix(other[k], "../") &&
				filepath.Join(dirs[i], word) == filepath.Join(dirs[j], other[k])
			if k >= len(other) || other[k] != word && !isSameFile {
				own = append(own, word)
				break
			}
		}
	}
	return strings.Join(own, " ")
}
