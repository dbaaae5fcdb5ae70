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
