// Package proc runs a program, measures it, and leaves none of its processes behind.
//
// The program is started by a supervisor, which is a further copy of this binary. The supervisor is small, so
// that the kernel does not count the caller's memory as the program's. It also outlives a caller that is killed,
// and then ends the program's processes.
package proc

import (
	"context"
	"crypto/rand"
	"encoding/gob"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"time"
)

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

// Usage is what a command has used.
type Usage struct {
	// Wall is the time up to the command's own exit.
	Wall time.Duration
	// PeakMemory is the most bytes that were resident in one of the command's processes on this machine. It is 0
	// if that is not known.
	PeakMemory float64
}

// ExitError says that a program exited with another status than 0, or was ended by a signal.
type ExitError struct{ syscall.WaitStatus }

func (e ExitError) Error() string {
	if e.Signaled() {
		return "signal: " + e.Signal().String()
	}
	return fmt.Sprint("exit status ", e.ExitStatus())
}

// LogError says that some of a program's output could not be written.
type LogError struct{ syscall.Errno }

func (e LogError) Unwrap() error { return e.Errno }

// Run runs the command with its output going to a file, until it exits or ctx ends. It then kills
// whatever the command started.
func (c Command) Run(ctx context.Context, output *os.File) (Usage, error) {
	// The tag finds descendants that have left the session.
	tag := "LPSCALE_PROCESS_TAG=" + rand.Text()
	program := exec.Command(c.Argv[0], c.Argv[1:]...)
	program.Dir = c.Dir
	program.Env = append(append(program.Environ(), c.Env...), tag)
	if ctx.Err() != nil {
		return Usage{}, context.Cause(ctx)
	}
	if program.Err != nil {
		return Usage{}, program.Err
	}
	supervisor := exec.Command(self(), supervisorMarker)
	supervisor.Stdout = output
	supervisor.Stderr = output
	supervisor.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if c.Stdin != "" {
		input, err := os.Open(c.Stdin)
		if err != nil {
			return Usage{}, err
		}
		defer input.Close()
		supervisor.Stdin = input
	}
	watching, stop := context.WithCancel(ctx)
	var watcher sync.WaitGroup
	if c.Watch != nil {
		watcher.Go(func() { watch(watching, tag, c.Watch) })
	}
	o := order{Path: program.Path, Argv: c.Argv, Env: program.Environ(), Dir: c.Dir, Tag: tag}
	r, err := o.give(ctx, supervisor)
	stop()
	watcher.Wait()
	switch {
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	case err != nil:
	case r.Errno != 0:
		err = &fs.PathError{Op: "cannot start", Path: program.Path, Err: r.Errno}
	case r.LogErrno != 0:
		err = LogError{Errno: r.LogErrno}
	case r.Status != 0:
		err = ExitError{WaitStatus: r.Status}
	}
	return r.Usage, err
}

// give starts the supervisor, and waits for its report on the order.
func (o order) give(ctx context.Context, supervisor *exec.Cmd) (report, error) {
	var r report
	ordersIn, orders, err := os.Pipe()
	if err != nil {
		return r, err
	}
	defer orders.Close()
	reports, reportsOut, err := os.Pipe()
	if err != nil {
		return r, errors.Join(err, ordersIn.Close())
	}
	defer reports.Close()
	supervisor.ExtraFiles = []*os.File{ordersIn, reportsOut}
	if err := errors.Join(supervisor.Start(), ordersIn.Close(), reportsOut.Close()); err != nil {
		return r, err
	}
	// The supervisor ends the program when the pipe of orders closes, which it also does if this process dies.
	if err = gob.NewEncoder(orders).Encode(o); err == nil {
		defer context.AfterFunc(ctx, func() {
			_, _ = orders.WriteString("end") // a supervisor that has gone needs no order
			orders.Close()
		})()
		err = gob.NewDecoder(reports).Decode(&r)
	}
	if supervisor.Wait() != nil && supervisor.ProcessState != nil {
		status, _ := supervisor.ProcessState.Sys().(syscall.WaitStatus)
		killAll(supervisor.Process.Pid, o.Tag)
		err = ExitError{WaitStatus: status}
	}
	return r, err
}
