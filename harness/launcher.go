package harness

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/config"
	"lpscale/internal/host"
	"lpscale/internal/proc"
)

// launcher returns the command that starts ranks, to which a program's own words are added.
//
// Left alone, mpirun binds up to two ranks to cores and more to NUMA domains, so that the base of every
// speedup would run under a policy of its own. The binding is therefore always stated.
func launcher(b config.Backend, ranks int) proc.Command {
	count := strconv.Itoa(ranks)
	switch {
	case b.MPI.Launcher != nil:
		c := proc.Command{Env: unlessSet("OMPI_MCA_hwloc_base_binding_policy="+b.Bind(), "OMPI_MCA_rmaps_base_oversubscribe=1")}
		for _, word := range b.MPI.Launcher {
			c.Argv = append(c.Argv, strings.ReplaceAll(word, "{ranks}", count))
		}
		return c
	case b.OnThisMachine():
		c := proc.Command{Argv: []string{"mpirun", "-np", count, "--oversubscribe", "--bind-to", b.Bind()}}
		if b.Bind() != "none" {
			c.Argv[len(c.Argv)-1] += ":overload-allowed"
		}
		if ranks > host.Cores() {
			// Ranks that spin while they share a core make a collective a hundred times slower.
			c.Env = unlessSet("OMPI_MCA_mpi_yield_when_idle=1")
		}
		return c
	case b.Slurm.Launcher == "mpirun":
		return proc.Command{Argv: []string{"mpirun", "-np", count, "--bind-to", b.Bind()}}
	default:
		return srun(b, ranks)
	}
}

// srun starts a job step. Without pmix each rank would be a world of its own, and without
// --kill-on-bad-exit one dead rank would hang the rest. It does not inherit --cpus-per-task.
func srun(b config.Backend, ranks int) proc.Command {
	perNode, cpus := b.Slurm.TasksPerNode, b.Slurm.CPUsPerTask
	if b.Name == config.MPI { // in the user's own allocation
		perNode, cpus = envCount("SLURM_NTASKS_PER_NODE"), cmp.Or(envCount("SLURM_CPUS_PER_TASK"), 1)
	}
	bind := map[string]string{"none": "none", "core": "cores", "socket": "sockets"}[b.Bind()]
	argv := []string{"srun", "--mpi=pmix", "--kill-on-bad-exit=1", fmt.Sprint("--ntasks=", ranks), fmt.Sprint("--cpus-per-task=", cpus), "--cpu-bind=" + bind}
	if perNode > 0 {
		argv = append(argv, fmt.Sprint("--nodes=", (ranks+perNode-1)/perNode))
	}
	return proc.Command{Argv: argv}
}

// envCount returns the number in an environment variable, or 0.
func envCount(name string) int {
	n, _ := strconv.Atoi(os.Getenv(name))
	return n
}

// unlessSet keeps the assignments whose variables the user has not set.
func unlessSet(assignments ...string) []string {
	return slices.DeleteFunc(assignments, func(a string) bool {
		name, _, _ := strings.Cut(a, "=")
		return os.Getenv(name) != ""
	})
}
