package launch

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/host"
)

// Interface is a way in which a launcher tells the ranks of each other.
type Interface string

// The interfaces, each with a variable that shows it to a rank.
const (
	PMI  Interface = "PMI_RANK"
	PMIx Interface = "PMIX_RANK"
	// PMIPort is PMI where the ranks connect to the launcher.
	PMIPort Interface = "PMI_PORT"
	// ORTE is shown by every version of Open MPI's own launcher.
	ORTE Interface = "OMPI_COMM_WORLD_RANK"
)

// CannotJoin reports whether ranks of a library are certain not to find each other through the
// offered interfaces. Each would then run as a world of its own.
func (l Launcher) CannotJoin(library Library, offered []Interface) bool {
	offers := func(interfaces ...Interface) bool {
		return slices.ContainsFunc(interfaces, func(i Interface) bool { return slices.Contains(offered, i) })
	}
	switch {
	case library.Family == "", library.hasPMI, l.dialect == nil, l.dialect == other:
		return false
	case library.Family == OpenMPI:
		// Up to version 4, which does not link PMIx, it may load Slurm's PMI library under srun, and fails by
		// itself if it cannot.
		return !offers(PMIx, ORTE) && (l.dialect != srun || library.hasPMIx)
	default:
		return !offers(PMI, PMIPort) && (!offers(PMIx) || !library.maySpeakPMIx())
	}
}

// maySpeakPMIx also holds for a library that loads PMIx only when it is offered, as Intel's does.
func (l Library) maySpeakPMIx() bool {
	return l.hasPMIx || bytes.Contains(host.ReadStart(l.Path, maxSearchedBytes), []byte("libpmix"))
}

// Refuses returns an error if the launcher is known, before anything starts, to be unable to join the
// ranks of a library.
func (l Launcher) Refuses(library Library) error {
	offered, known := map[string][]Interface{"none": nil, "pmi2": {PMI},
		"pmix": {PMIx}}[strings.Split(l.plugin, "_")[0]]
	if l.custom != nil || !known {
		return nil
	}
	return l.Check(library, offered)
}

// Check is CannotJoin as an error.
func (l Launcher) Check(library Library, offered []Interface) error {
	if !l.CannotJoin(library, offered) {
		return nil
	}
	return l.Mismatch(library)
}

// Mismatch returns the error for a launcher that does not join the ranks of a library.
func (l Launcher) Mismatch(library Library) error {
	name := string(library.Family)
	if library.Path != "" {
		name += " (" + library.Path + ")"
	}
	advice := "use that library's launcher, which lpscale finds if neither argv nor mpi.launcher names one"
	if l.dialect == srun {
		advice = "set slurm.mpi (pmi2 for MPICH's family, pmix for Open MPI), or set slurm.launcher to mpirun"
	}
	return fault.Requestf("the program is built with %s, so under %s each rank would be a world of its own; %s",
		name, l.Name, advice)
}

// Offered returns the interfaces that a process's variables show.
func Offered(getenv func(string) string) []Interface {
	return slices.DeleteFunc([]Interface{PMI, PMIPort, PMIx, ORTE}, func(i Interface) bool {
		// Slurm's plugin for Cray sets PMI_RANK too, but gives no connection, as only Cray's own client needs none.
		return getenv(string(i)) == "" || i == PMI && getenv("PMI_FD") == ""
	})
}

// IsRank reports whether a process's variables show it to be a rank, or the child of one.
func IsRank(getenv func(string) string) bool {
	return getenv(string(PMI))+getenv(string(PMIx))+getenv(string(ORTE)) != ""
}

// Launched returns how many processes were started together with one, by its variables, or 0.
func Launched(getenv func(string) string) int {
	size := cmp.Or(getenv("OMPI_COMM_WORLD_SIZE"), getenv("PMI_SIZE"), getenv("SLURM_STEP_NUM_TASKS"))
	n, _ := strconv.Atoi(size)
	return n
}
