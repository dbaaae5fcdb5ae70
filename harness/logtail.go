package harness

import (
	"strings"

	"lpscale/internal/text"
)

const asRootMend = "Run as another user, or set OMPI_ALLOW_RUN_AS_ROOT=1 and OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1."

// lastWords returns ": " and the line of a log that best says why a launch failed, or nothing.
func lastWords(path string) string {
	const asRoot = "attempt to run as root"
	line := text.TellingLine(text.Tail(path, 16<<10),
		"experiment: ", asRoot, "SIGSEGV", "exited on signal", "srun: error", "not enough slots", "unable to", "Process name:")
	if strings.Contains(line, asRoot) {
		line += " " + asRootMend
	}
	if line == "" {
		return ""
	}
	return ": " + line
}

// crashedInInit reports whether a rank died of a fault inside MPI_Init. Open MPI 4.1 under srun
// does so once in some hundreds of launches, which says nothing about the solver.
func crashedInInit(path string) bool {
	log := text.Tail(path, 1<<20)
	return strings.Contains(log, "SIGSEGV") && strings.Contains(log, "_Cfunc_MPI_Init(")
}
