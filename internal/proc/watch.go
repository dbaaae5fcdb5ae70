package proc

import (
	"context"
	"strings"
	"time"
)

// Process is a look at one that a command has started on this machine.
type Process struct {
	PID int
	// Program is the path of its executable.
	Program string
	Env     []string
	// Libraries are the paths of the shared objects that it has loaded.
	Libraries []string
	// CPUs is how many its first thread may use, or 0 if that is not known.
	CPUs int
}

// Getenv returns the value of one of its variables.
func (p Process) Getenv(name string) string {
	for _, assignment := range p.Env {
		if value, ok := strings.CutPrefix(assignment, name+"="); ok {
			return value
		}
	}
	return ""
}

const (
	// watchInterval is well below the time that MPI_Init takes.
	watchInterval = 10 * time.Millisecond
	// watchTime is how long a command is watched at most. Later looks are ever further apart.
	watchTime = 2 * time.Minute
)

// watch shows the processes that carry a tag to look, again and again, until that has seen enough.
func watch(ctx context.Context, tag string, look func([]Process) (enough bool)) {
	others := map[int]bool{}
	for start := time.Now(); time.Since(start) < watchTime; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(max(watchInterval, time.Since(start)/50)):
		}
		if look(tagged(tag, others)) {
			return
		}
	}
}
