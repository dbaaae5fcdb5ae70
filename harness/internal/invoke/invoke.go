// Package invoke turns a planned run into the command line that starts it, and runs that with its output in a log.
// It chooses the launcher and the placement, finds a user's program, and fills in its arguments.
package invoke

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"lpscale/harness/config"
	"lpscale/harness/internal/launch"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/proc"
	"lpscale/solver/comm/mpi"
)

// Host remembers what has been found out about this machine, so that no run needs to ask again.
type Host struct {
	// Offline keeps Slurm from being asked about the site.
	Offline bool
	Finder  launch.Finder

	libraries map[*config.Command]launch.Library
	nodeCPUs  int
}

// Run is a planned run on this machine.
type Run struct {
	plan.Run
	*Host
	// Results is the sweep's folder, which holds the files of its problems.
	Results store.Folder
}

// ForgetLibraries has each program examined again, as after it has been rebuilt.
func (h *Host) ForgetLibraries() { clear(h.libraries) }

// OwnLibrary returns the MPI library of this binary, or the one that it would be built with.
var OwnLibrary = sync.OnceValue(func() launch.Library {
	var library launch.Library
	if self, err := os.Executable(); err == nil && mpi.Require() == nil {
		library = launch.LibraryOf(context.Background(), proc.Command{Argv: []string{self}})
	}
	library.Family = cmp.Or(library.Family, launch.OpenMPI)
	return library
})

// Logged runs a command to its end with its output in a file. An error quotes the line that best explains it.
func Logged(ctx context.Context, command proc.Command, path string) (proc.Usage, error) {
	log, err := os.Create(path)
	if err != nil {
		return proc.Usage{}, fault.Fatal{Cause: atomicfile.Explain(path, err)}
	}
	defer log.Close()
	usage, err := command.Run(ctx, log)
	if lost, ok := errors.AsType[proc.LogError](err); ok {
		return usage, fault.Fatal{Cause: atomicfile.Explain(path, lost.Errno)}
	}
	if err != nil && ctx.Err() == nil {
		err = fmt.Errorf("%s failed: %w%s", filepath.Base(command.Argv[0]), err, CauseInLog(path))
	}
	return usage, err
}
