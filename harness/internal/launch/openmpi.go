package launch

import (
	"strconv"

	"lpscale/internal/proc"
)

func init() { launchers["mpirun"] = openMPI{} }

// openMPI is Open MPI's mpirun.
type openMPI struct{}

func (openMPI) command(r Request) proc.Command {
	c := proc.Command{Argv: []string{"mpirun", "-np", strconv.Itoa(r.Ranks)}}
	bind := r.Bind
	if r.Cores > 0 {
		c.Argv = append(c.Argv, "--oversubscribe")
		if bind != "none" {
			bind += ":overload-allowed"
		}
		if r.Ranks > r.Cores {
			// Ranks that spin while they share a core make a collective a hundred times slower.
			c.Env = unlessSet("OMPI_MCA_mpi_yield_when_idle=1")
		}
	}
	c.Argv = append(c.Argv, "--bind-to", bind)
	return c
}

func (openMPI) export(names []string) []string {
	var args []string
	for _, name := range names {
		args = append(args, "-x", name)
	}
	return args
}
