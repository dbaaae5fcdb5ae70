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
		"experiment: ", asRoot, "exited on signal", "srun: error", "not enough slots", "unable to", "Process name:")
	if strings.Contains(line, asRoot) {
		line += " " + asRootMend
	}
	if line == "" {
		return ""
	}
	return ": " + line
}
