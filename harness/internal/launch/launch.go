// Package launch builds the command line that starts the ranks of a run. Each launcher is one file,
// which adds it to the table of launchers.
package launch

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/proc"
)

// Request says which ranks to start, and where.
type Request struct {
	// Launcher names the program that starts them.
	Launcher string
	// Custom is the user's own command line for that program, or nil. "{ranks}" stands for their number.
	Custom []string

	Ranks int
	// RanksPerNode is 0 where the launcher decides.
	RanksPerNode int
	CPUsPerRank  int
	// Bind is none, core or socket. It is always stated: left alone, mpirun binds up to two ranks to
	// cores and more to NUMA domains, so that the base of every speedup would have a policy of its own.
	Bind string
	// Cores is how many the ranks share if they all run on this machine, and otherwise 0.
	Cores int
	// Export names the variables that every rank must get.
	Export []string
}

// launcher is a program that starts ranks.
type launcher interface {
	// command returns the command line, up to the program that the ranks run.
	command(r Request) proc.Command
	// export returns the arguments that hand variables to ranks on other hosts.
	export(names []string) []string
}

// launchers are by the names of their programs.
var launchers = map[string]launcher{}

// Command returns the command that runs argv on the requested ranks.
func Command(r Request, argv []string) proc.Command {
	l, known := launchers[filepath.Base(r.Launcher)]
	var c proc.Command
	if r.Custom != nil {
		c = custom(r)
	} else {
		c = l.command(r)
	}
	if known {
		c.Argv = append(c.Argv, l.export(r.Export)...)
	}
	c.Argv = append(c.Argv, argv...)
	return c
}

// custom fills in the user's own command line, and states the policy in Open MPI's variables.
func custom(r Request) proc.Command {
	var c proc.Command
	for _, word := range r.Custom {
		c.Argv = append(c.Argv, strings.ReplaceAll(word, "{ranks}", strconv.Itoa(r.Ranks)))
	}
	c.Env = unlessSet("OMPI_MCA_hwloc_base_binding_policy="+r.Bind, "OMPI_MCA_rmaps_base_oversubscribe=1")
	return c
}

// unlessSet keeps the assignments whose variables the user has not set.
func unlessSet(assignments ...string) []string {
	return slices.DeleteFunc(assignments, func(a string) bool {
		name, _, _ := strings.Cut(a, "=")
		return os.Getenv(name) != ""
	})
}
