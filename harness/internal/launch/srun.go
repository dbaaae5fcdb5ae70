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
	"lpscale/internal/lazy"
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
		return proc.Command{Env: append(cpusPerTask(p.CPUsPerRank),
			"SLURM_EXPORT_ENV=ALL",
			"SLURM_MPI_TYPE="+l.plugin,
			"SLURM_KILL_BAD_EXIT=1",
			"SLURM_CPU_BIND="+srunBindings[p.Bind],
		)}
	},
}

var taskCPUs = lazy.Compile(`(^|,)cpu([:=])\d+`)

// cpusPerTask returns the variables that stand for srun's --cpus-per-task. Slurm 22.05 and 23.02 read the first. Other
// versions read the second, and from 23.11 refuse it if SLURM_TRES_PER_TASK disagrees.
func cpusPerTask(cpus int) []string {
	env := []string{fmt.Sprint("SRUN_CPUS_PER_TASK=", cpus), fmt.Sprint("SLURM_CPUS_PER_TASK=", cpus)}
	if tres := os.Getenv("SLURM_TRES_PER_TASK"); taskCPUs().MatchString(tres) {
		env = append(env, "SLURM_TRES_PER_TASK="+taskCPUs().ReplaceAllString(tres, fmt.Sprint("${1}cpu${2}", cpus)))
	}
	return env
}

// speaks reports whether one of srun's plugins joins the ranks of a library of MPICH's family.
func (l Library) speaks(plugin string) bool {
	if strings.HasPrefix(plugin, "pmix") {
		return l.maySpeakPMIx()
	}
	return plugin == "pmi2" || l.hasPMI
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
	if r.NeedsPMI && !r.Library.speaks(plugin) {
		plugin = ""
	}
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
