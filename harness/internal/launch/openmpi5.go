package launch

import (
	"slices"
	"strconv"

	"lpscale/internal/lazy"
	"lpscale/internal/proc"
)

// This is the mpirun of Open MPI 5, which is PRRTE's prterun. It reads none of version 4's variables
// for placement, calls a socket a package, and binds only within the object that it maps by.
var _ = register(dialect{
	name:   versioned("Open MPI", lazy.Compile(`\(Open MPI\) ((?:[5-9]|\d\d)\.\S+)|\((PRRTE)\)`)),
	family: OpenMPI,
	options: func(_ Launcher, p Placement) proc.Command {
		object := "slot"
		if p.Bind == "socket" {
			object = "package"
		}
		policy := mapping(p, object)
		if p.Cores > 0 {
			policy += ":OVERSUBSCRIBE"
		}
		argv := []string{"-np", strconv.Itoa(p.Ranks), "--map-by", policy, "--bind-to", prrteBinding(p) + overload(p)}
		return proc.Command{Env: yield(p), Argv: argv}
	},
	defaults: func(l Launcher, p Placement) proc.Command {
		policy := ":oversubscribe"
		if p.Bind == "socket" {
			policy = "package" + policy
		}
		env := slices.Concat(
			binding(p, "PRTE_MCA_hwloc_default_binding_policy="+prrteBinding(p)),
			unlessSet("PRTE_MCA_rmaps_default_mapping_policy="+policy),
			yield(p),
		)
		argv := customMapping(l, p)
		if p.Bind != "none" && !l.hasOption("-bind-to") {
			// Where it may oversubscribe, it ignores the variable and binds nothing.
			argv = append(argv, "--bind-to", prrteBinding(p)+overload(p))
		}
		return proc.Command{Env: env, Argv: argv}
	},
	export: exportOpenMPI,
})

func prrteBinding(p Placement) string {
	if p.Bind == "socket" {
		return "package"
	}
	return p.Bind
}
