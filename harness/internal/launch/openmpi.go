package launch

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/lazy"
	"lpscale/internal/proc"
)

// openMPI4 is the mpirun of Open MPI up to version 4. Under the name mpiexec it calls itself OpenRTE.
var openMPI4 = register(dialect{
	name:   versioned("Open MPI", lazy.Compile(`\((?:Open MPI|OpenRTE)\) ([1-4]\.\S+)`)),
	family: OpenMPI,
	options: func(_ Launcher, p Placement) proc.Command {
		argv := []string{"-np", strconv.Itoa(p.Ranks)}
		if p.Cores > 0 {
			argv = append(argv, "--oversubscribe")
		}
		if p.RanksPerNode > 0 || cpusQualifier(p) != "" {
			argv = append(argv, "--map-by", mapping(p, "slot"))
		}
		return proc.Command{Env: yield(p), Argv: append(argv, "--bind-to", p.Bind+overload(p))}
	},
	defaults: func(l Launcher, p Placement) proc.Command {
		env := slices.Concat(
			binding(p, "OMPI_MCA_hwloc_base_binding_policy="+p.Bind),
			unlessSet("OMPI_MCA_rmaps_base_oversubscribe=1"),
			yield(p),
		)
		return proc.Command{Env: env, Argv: customMapping(l, p)}
	},
	export: exportOpenMPI,
})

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

// Both versions share the functions below.

// mapping returns the argument of --map-by. Without a number of ranks for each node, it maps by the object.
func mapping(p Placement, object string) string {
	if p.RanksPerNode > 0 {
		object = fmt.Sprintf("ppr:%d:node", p.perNode())
	}
	return object + cpusQualifier(p)
}

// cpusQualifier gives a rank that is bound to cores all of its own. Open MPI refuses it with another binding.
func cpusQualifier(p Placement) string {
	if p.Bind != "core" || p.CPUsPerRank < 2 {
		return ""
	}
	return fmt.Sprint(":PE=", p.CPUsPerRank)
}

// customMapping is on the command line, as Open MPI 5.0 refuses PE in a variable.
func customMapping(l Launcher, p Placement) []string {
	if l.hasOption("-map-by") || cpusQualifier(p) == "" {
		return nil
	}
	return []string{"--map-by", mapping(p, "slot")}
}

// overload lets ranks share a core where the user has asked for that.
func overload(p Placement) string {
	if p.Bind != "none" && (p.Cores > 0 || p.SMT) {
		return ":overload-allowed"
	}
	return ""
}

// yield stops ranks from spinning while they share a core, which makes a collective a hundred times slower.
func yield(p Placement) []string {
	if p.Cores == 0 || p.Ranks*p.CPUsPerRank <= p.Cores {
		return nil
	}
	return unlessSet("OMPI_MCA_mpi_yield_when_idle=1")
}

func exportOpenMPI(names []string) proc.Command {
	// mpirun refuses -x beside this list.
	const list = "OMPI_MCA_mca_base_env_list"
	if others := os.Getenv(list); others != "" {
		return proc.Command{Env: []string{list + "=" + others + ";" + strings.Join(names, ";")}}
	}
	var c proc.Command
	for _, name := range names {
		c.Argv = append(c.Argv, "-x", name)
	}
	return c
}
