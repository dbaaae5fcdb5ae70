package launch

import (
	"fmt"
	"strconv"

	"lpscale/internal/lazy"
	"lpscale/internal/proc"
)

// hydra is the launcher of MPICH and MVAPICH. It hands on the whole environment, and refuses -x.
var hydra = register(dialect{
	name:   versioned("Hydra", lazy.Compile(`HYDRA build details:\s*Version:\s*(\S+)`)),
	family: MPICH,
	options: func(_ Launcher, p Placement) proc.Command {
		argv := []string{"-n", strconv.Itoa(p.Ranks)}
		if p.RanksPerNode > 0 {
			argv = append(argv, "-ppn", strconv.Itoa(p.perNode()))
		}
		return proc.Command{Argv: append(argv, "-bind-to", hydraBinding(p))}
	},
	defaults: func(_ Launcher, p Placement) proc.Command {
		return proc.Command{Env: binding(p, "HYDRA_BINDING="+hydraBinding(p))}
	},
})

func hydraBinding(p Placement) string {
	if p.Bind == "core" && p.CPUsPerRank > 1 {
		return fmt.Sprint("core:", p.CPUsPerRank)
	}
	return p.Bind
}

// This is the launcher of Intel MPI, a Hydra that is told its binding in variables. Left alone, it divides
// a node among the ranks.
var _ = register(dialect{
	name:   versioned("Intel MPI", lazy.Compile(`Intel\(R\) MPI Library.*Version ([\d.]+)`)),
	family: MPICH,
	options: func(_ Launcher, p Placement) proc.Command {
		argv := []string{"-n", strconv.Itoa(p.Ranks)}
		if p.RanksPerNode == 0 {
			return proc.Command{Env: intelPinning(p), Argv: argv}
		}
		// In a job, -ppn would give way to Slurm's own count.
		env := append(intelPinning(p), "I_MPI_JOB_RESPECT_PROCESS_PLACEMENT=0")
		return proc.Command{Env: env, Argv: append(argv, "-ppn", strconv.Itoa(p.perNode()))}
	},
	defaults: func(_ Launcher, p Placement) proc.Command {
		if p.Bind == "none" {
			return proc.Command{Env: unlessSet(intelPinning(p)...)}
		}
		return proc.Command{Env: intelPinning(p)}
	},
})

func intelPinning(p Placement) []string {
	switch {
	case p.Bind == "none":
		return []string{"I_MPI_PIN=0"}
	case p.Bind == "core" && p.CPUsPerRank > 1:
		return []string{"I_MPI_PIN=1", "I_MPI_PIN_CELL=core", fmt.Sprintf("I_MPI_PIN_DOMAIN=%d:compact", p.CPUsPerRank)}
	default:
		return []string{"I_MPI_PIN=1", "I_MPI_PIN_DOMAIN=" + p.Bind}
	}
}
