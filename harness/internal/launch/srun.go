package launch

import (
	"fmt"

	"lpscale/internal/proc"
)

func init() { launchers["srun"] = srun{} }

// srun starts a step of a Slurm job.
type srun struct{}

var srunBindings = map[string]string{"none": "none", "core": "cores", "socket": "sockets"}

func (srun) command(r Request) proc.Command {
	argv := []string{
		"srun",
		"--mpi=pmix",           // or each rank would be a world of its own
		"--kill-on-bad-exit=1", // or one dead rank would hang the rest
		fmt.Sprint("--ntasks=", r.Ranks),
		fmt.Sprint("--cpus-per-task=", r.CPUsPerRank), // srun does not inherit the job's
		"--cpu-bind=" + srunBindings[r.Bind],
	}
	if r.RanksPerNode > 0 {
		argv = append(argv, fmt.Sprint("--nodes=", (r.Ranks+r.RanksPerNode-1)/r.RanksPerNode))
	}
	return proc.Command{Argv: argv}
}

// export returns nothing, as srun hands on its whole environment.
func (srun) export([]string) []string { return nil }
