// Package launch builds the command line that starts the ranks of a run. Each launcher has options
// of its own, and registers them as a dialect.
package launch

import (
	"cmp"
	"os"
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/list"
	"lpscale/internal/placeholder"
	"lpscale/internal/proc"
)

// Placement says which ranks to start, and where.
type Placement struct {
	Ranks int
	// Workers is L, where that is not the number of ranks.
	Workers int
	// RanksPerNode is the most on a node, or 0 where the launcher decides.
	RanksPerNode int
	CPUsPerRank  int
	// SMT lets a hardware thread count as a CPU.
	SMT bool
	// Bind is none, core or socket. It is always stated: left alone, mpirun binds up to two ranks to
	// cores and more to NUMA domains, so that the base of every speedup would have a policy of its own.
	Bind string
	// Cores is how many the ranks share if they all run on this machine, and otherwise 0.
	Cores int
	// Env holds the assignments that every rank must get.
	Env []string
}

// Nodes returns the number of nodes that RanksPerNode implies, or 0.
func (p Placement) Nodes() int {
	if p.RanksPerNode == 0 {
		return 0
	}
	return (p.Ranks + p.RanksPerNode - 1) / p.RanksPerNode
}

// perNode returns the most ranks on a node when they are spread evenly over Nodes, as srun spreads them.
func (p Placement) perNode() int { return (p.Ranks + p.Nodes() - 1) / p.Nodes() }

// dialect is the options of one kind of launcher.
type dialect struct {
	// name returns the launcher's name and version from what it prints for --version, or nothing if
	// it is of another kind.
	name func(version string) string
	// family is the MPI family of the programs which it starts, or empty for any.
	family Family
	// options states a placement on the command line.
	options func(l Launcher, p Placement) proc.Command
	// defaults states it for a command line of the user's, which wins where it says otherwise.
	defaults func(l Launcher, p Placement) proc.Command
	// export hands variables to ranks on other hosts. It is nil for a launcher that hands on all.
	export func(names []string) proc.Command
}

// dialects are the launchers that can be recognised.
var dialects []*dialect

// register adds a dialect to the list.
func register(d dialect) *dialect {
	dialects = append(dialects, &d)
	return &d
}

// Launcher is a program that starts ranks.
type Launcher struct {
	// Name says what it is, for records.
	Name string

	program string
	// custom is the user's own arguments, or nil. They may hold the names of placeholder.Counts.
	custom []string
	// plugin is the value of srun's --mpi, or empty to leave it out.
	plugin  string
	dialect *dialect
}

// Command returns the command that runs argv on the ranks of a placement.
func (l Launcher) Command(p Placement, argv []string) proc.Command {
	c := proc.Command{Argv: []string{l.program}}
	add := func(part proc.Command) {
		c.Env = append(c.Env, part.Env...)
		c.Argv = append(c.Argv, part.Argv...)
	}
	if l.custom == nil {
		add(l.dialect.options(l, p))
	} else {
		values := placeholder.Counts{Workers: cmp.Or(p.Workers, p.Ranks), Ranks: p.Ranks, Nodes: max(p.Nodes(), 1)}
		c.Argv = append(c.Argv, values.Fill(l.custom)...)
		add(l.dialect.defaults(l, p))
	}
	if p.Cores == 0 && l.dialect != srun {
		// In a job, mpirun starts its daemons with srun. They need the job's environment and all its CPUs.
		c.Env = append(c.Env, "SLURM_EXPORT_ENV=ALL", "SLURM_CPU_BIND=none")
	}
	if l.dialect.export != nil && len(p.Env) > 0 {
		add(l.dialect.export(names(p.Env)))
	}
	add(proc.Command{Env: p.Env, Argv: argv})
	return c
}

// hasOption reports whether the user's own arguments hold an option, with one dash or two.
func (l Launcher) hasOption(name string) bool {
	return slices.ContainsFunc(l.custom, func(word string) bool { return strings.Contains(word, name) })
}

func names(assignments []string) []string {
	var all []string
	for _, a := range assignments {
		name, _, _ := strings.Cut(a, "=")
		if !slices.Contains(all, name) {
			all = append(all, name)
		}
	}
	return all
}

// unlessSet keeps the assignments whose variables the user has not set.
func unlessSet(assignments ...string) []string {
	return slices.DeleteFunc(assignments, func(a string) bool {
		name, _, _ := strings.Cut(a, "=")
		return os.Getenv(name) != ""
	})
}

// binding assigns a launcher's variable for its binding. Only the default, none, gives way to the user's value.
func binding(p Placement, assignment string) []string {
	if p.Bind == "none" {
		return unlessSet(assignment)
	}
	return []string{assignment}
}

// other is any launcher that is not recognised, such as a site's wrapper. It gets the one option that
// the MPI standard names, and the variables of each launcher that it may wrap.
var other = &dialect{
	options: func(l Launcher, p Placement) proc.Command {
		c := everyDefault(l, p)
		c.Argv = []string{"-n", strconv.Itoa(p.Ranks)}
		return c
	},
	defaults: everyDefault,
}

func everyDefault(l Launcher, p Placement) proc.Command {
	var env []string
	for _, d := range dialects {
		env = append(env, d.defaults(l, p).Env...)
	}
	return proc.Command{Env: list.Ascending(env)}
}
