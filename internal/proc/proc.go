// Package proc runs a program and leaves none of its processes behind.
package proc

import (
	"context"
	"crypto/rand"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"syscall"
	"time"
)

// grace is how long a launcher has to end its ranks before everything is killed.
const grace = 3 * time.Second

// Command is a program to run. No shell sees its arguments.
type Command struct {
	// Env is added to this process's environment.
	Env  []string
	Argv []string
	Dir  string
	// Stdin is the path of a file, or empty for no input.
	Stdin string
	// Watch, if set, is shown the command's processes on this machine until it has seen enough.
	Watch func([]Process) (enough bool)
}

// Run runs the command with its output going to a file, until it exits or ctx ends. It then kills
// whatever the command started, and returns the wall time up to the command's own exit.
func (c Command) Run(ctx context.Context, output *os.File) (time.Duration, error) {
	// The parent-death signal is tied to the thread that starts the child.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	// The tag finds descendants that have left the session.
	tag := "LPSCALE_PROCESS_TAG=" + rand.Text()
	cmd := exec.CommandContext(ctx, c.Argv[0], c.Argv[1:]...)
	cmd.Dir = c.Dir
	if c.Stdin != "" {
		input, err := os.Open(c.Stdin)
		if err != nil {
			return 0, err
		}
		defer input.Close()
		cmd.Stdin = input
	}
	cmd.Stdout = output
	cmd.Stderr = output
	cmd.SysProcAttr = ownSession()
	cmd.Env = append(append(cmd.Environ(), c.Env...), tag)
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }
	cmd.WaitDelay = grace
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	watching, stop := context.WithCancel(ctx)
	var watcher sync.WaitGroup
	if c.Watch != nil {
		watcher.Go(func() { watch(watching, tag, c.Watch) })
	}
	err := cmd.Wait()
	wall := time.Since(start)
	stop()
	watcher.Wait()
	killAll(cmd.Process.Pid, tag)
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	return wall, err
}

// killAll kills the processes that are in the session or carry the tag. It repeats until none is
// left, as a process may fork during the search.
// A kill can fail only for a process that is gone or belongs to another user.
func killAll(session int, tag string) {
	_ = syscall.Kill(-session, syscall.SIGKILL)
	for deadline := time.Now().Add(grace); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		left := descendants(session, tag)
		if len(left) == 0 {
			return
		}
		for _, pid := range left {
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
	}
}
