package runner

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"lpscale/harness/store"
	"lpscale/internal/atomicfile"
	"lpscale/internal/proc"
	"lpscale/internal/text"
)

// RootAdvice says what to do where Open MPI refuses to run as root.
const RootAdvice = "Run as another user, or set OMPI_ALLOW_RUN_AS_ROOT=1 and OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1."

// start runs a command to its end with its output in the run's log, and returns its wall time.
func (j job) start(ctx context.Context, command proc.Command, record *store.Record) (time.Duration, error) {
	record.Log = j.log
	return runLogged(ctx, command, j.Folder.Path(record.Log))
}

func runLogged(ctx context.Context, command proc.Command, path string) (time.Duration, error) {
	log, err := os.Create(path)
	if err != nil {
		return 0, fatal{atomicfile.Explain(path, err)}
	}
	defer log.Close()
	wall, err := command.Run(ctx, log)
	if err != nil && ctx.Err() == nil {
		err = fmt.Errorf("%s failed: %w%s", filepath.Base(command.Argv[0]), err, causeInLog(path))
	}
	return wall, err
}

func (j job) removeEmptyLog(record *store.Record) {
	path := j.Folder.Path(record.Log)
	if info, err := os.Stat(path); err == nil && info.Size() == 0 && os.Remove(path) == nil {
		record.Log = ""
	}
}

// causeInLog returns ": " and the line of a log that best says why a launch failed, or nothing.
func causeInLog(path string) string {
	const asRoot = "attempt to run as root"
	line := text.TellingLine(text.Tail(path, 16<<10),
		"experiment: ", asRoot, "SIGSEGV", "exited on signal", "srun: error", "not enough slots", "unable to",
		"Process name:")
	if strings.Contains(line, asRoot) {
		line += " " + RootAdvice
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
