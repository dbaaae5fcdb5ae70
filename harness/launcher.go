package harness

import (
	"os"
	"os/exec"
	"strconv"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/proc"
	"lpscale/solver/comm/mpi"
)

// launcher returns the command that starts ranks, to which a program's own words are added.
//
// Left alone, mpirun binds up to two ranks to cores and more to sockets, so that the base of every
// speedup would run under a policy of its own. The binding is therefore always stated.
func launcher(b config.Backend, ranks int) proc.Command {
	count := strconv.Itoa(ranks)
	if b.MPI.Launcher != nil {
		c := proc.Command{Env: unlessSet("OMPI_MCA_hwloc_base_binding_policy="+b.MPI.Bind, "OMPI_MCA_rmaps_base_oversubscribe=1")}
		for _, word := range b.MPI.Launcher {
			c.Argv = append(c.Argv, strings.ReplaceAll(word, "{ranks}", count))
		}
		return c
	}
	c := proc.Command{Argv: []string{"mpirun", "-np", count, "--oversubscribe", "--bind-to", b.MPI.Bind}}
	if b.MPI.Bind != "none" {
		c.Argv[len(c.Argv)-1] += ":overload-allowed"
	}
	if ranks > host.Cores() {
		// Ranks that spin while they share a core make a collective a hundred times slower.
		c.Env = unlessSet("OMPI_MCA_mpi_yield_when_idle=1")
	}
	return c
}

// unlessSet keeps the assignments whose variables the user has not set.
func unlessSet(assignments ...string) []string {
	var kept []string
	for _, a := range assignments {
		if name, _, _ := strings.Cut(a, "="); os.Getenv(name) == "" {
			kept = append(kept, a)
		}
	}
	return kept
}

// ready says what a series needs and does not have.
func ready(s *plan.Series) error {
	if !s.On.Launches() {
		return nil
	}
	if err := mpi.Require(); err != nil {
		return err
	}
	program := launcher(s.On, 1).Argv[0]
	if _, err := exec.LookPath(program); err != nil {
		return fault.Requestf("the MPI launcher %q was not found; install Open MPI (Debian: openmpi-bin), load its module, or set mpi.launcher", program)
	}
	return nil
}
