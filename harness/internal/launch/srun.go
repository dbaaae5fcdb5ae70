package launch

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"lpscale/internal/allocation"
	"lpscale/internal/fault"
	"lpscale/internal/proc"
)

// srun starts a step of a Slurm job. It is known by its name alone.
var srun = &dialect{
	options: func(l Launcher, p Placement) proc.Command {
		argv := []string{
			"--export=ALL", // or it would inherit a job's --export=NONE
			"--mpi=" + l.plugin,
			"--kill-on-bad-exit=1", // or one dead rank would hang the rest
			fmt.Sprint("--ntasks=", p.Ranks),
			fmt.Sprint("--cpus-per-task=", p.CPUsPerRank), // srun does not inherit the job's
			"--cpu-bind=" + srunBindings[p.Bind],
		}
		if p.RanksPerNode > 0 {
			argv = append(argv, fmt.Sprint("--nodes=", p.Nodes()))
		}
		return proc.Command{Argv: argv}
	},
	defaults: func(l Launcher, p Placement) proc.Command {
		return proc.Command{Env: []string{
			"SLURM_EXPORT_ENV=ALL",
			"SLURM_MPI_TYPE=" + l.plugin,
			"SLURM_KILL_BAD_EXIT=1",
			fmt.Sprint("SRUN_CPUS_PER_TASK=", p.CPUsPerRank),
			"SLURM_CPU_BIND=" + srunBindings[p.Bind],
		}}
	},
}

var srunBindings = map[string]string{"none": "none", "core": "cores", "socket": "sockets"}

// plugin chooses how srun tells the ranks of each other. With the wrong one, each is a world of its own.
func (f *Finder) plugin(ctx context.Context, r Request) (string, error) {
	if r.AskSlurm && !f.asked {
		f.asked = true
		f.sitePlugin = allocation.DefaultPlugin(ctx)
		f.plugins = allocation.Plugins(ctx)
	}
	plugin := cmp.Or(r.Plugin, os.Getenv("SLURM_MPI_TYPE"), f.sitePlugin)
	switch {
	case r.NeedsPMIx && !strings.HasPrefix(plugin, "pmix"):
		plugin = "pmix"
	case plugin != "":
	case r.Library.Family == MPICH && !r.Library.hasPMIx:
		plugin = "pmi2"
	case r.Library.Family != "":
		plugin = "pmix"
	default:
		// The program is a script that hides its library, which is most likely that of the loaded module.
		plugin = "pmix"
		if f.Identify(ctx, "mpirun").dialect.family == MPICH || f.lacks(plugin) {
			plugin = "pmi2"
		}
	}
	if f.lacks(plugin) {
		return plugin, fault.Requestf("srun has no MPI plugin %s, only %s; "+
			"set slurm.mpi to one that the program's MPI "+
			"library speaks, or set slurm.launcher to mpirun, which needs none", plugin, strings.Join(f.plugins, ", "))
	}
	return plugin, nil
}

func (f *Finder) lacks(plugin string) bool {
	return f.plugins != nil && !slices.Contains(f.plugins, plugin)
}
