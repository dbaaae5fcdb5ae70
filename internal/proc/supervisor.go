package proc

import (
	"bufio"
	"encoding/gob"
	"errors"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"
)

// supervisorMarker is the one argument of a supervisor.
const supervisorMarker = "lpscale-supervise"

const (
	// grace is how long a launcher has to end its ranks before everything is killed.
	grace = 3 * time.Second
	// orphanGrace takes its place when the caller has died.
	orphanGrace = 20 * time.Millisecond
)

// order tells a supervisor what to run. The environment is the program's alone, as a variable such as
// LD_LIBRARY_PATH could keep the supervisor itself from starting.
type order struct {
	Path, Dir, Tag string
	Argv, Env      []string
}

// report says how the program ended. Errno is set if it could not be started, and LogErrno if some of its output
// could not be written.
type report struct {
	Usage
	Status          syscall.WaitStatus
	Errno, LogErrno syscall.Errno
}

// A supervisor ends before main begins, so that it also works in a program that never calls cli.Main.
func init() {
	if len(os.Args) != 2 || os.Args[1] != supervisorMarker {
		return
	}
	const ordersFile, reportsFile = 3, 4
	syscall.CloseOnExec(ordersFile)
	syscall.CloseOnExec(reportsFile)
	// Slurm signals every process of a job. The supervisor stays, to report what that did to the program.
	// A signal that is ignored, as under nohup, gets no handler, or the program would not inherit that setting.
	signals := []os.Signal{syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP}
	signal.Notify(make(chan os.Signal, 1), slices.DeleteFunc(signals, signal.Ignored)...)
	orders := bufio.NewReader(os.NewFile(ordersFile, "orders"))
	var o order
	if gob.NewDecoder(orders).Decode(&o) != nil {
		os.Exit(1)
	}
	_ = gob.NewEncoder(os.NewFile(reportsFile, "reports")).Encode(o.supervise(orders)) // the caller may be gone
	os.Exit(0)
}

// supervise runs the program until it exits or the orders end.
func (o order) supervise(orders io.Reader) (r report) {
	inherited := prepareSupervisor()
	output, err := newRelay()
	start := time.Now()
	pid := 0
	if err == nil {
		pid, err = spawn(o)
		output.start()
	}
	if err != nil {
		r.Errno = syscall.EINVAL
		errors.As(err, &r.Errno)
		return r
	}
	go func() {
		// A caller that ends the program says so. Otherwise it has been killed, and may be started again at once.
		wait := grace
		if n, _ := io.Copy(io.Discard, orders); n == 0 {
			wait = orphanGrace
		}
		_ = syscall.Kill(-pid, syscall.SIGTERM)
		time.Sleep(wait)
		_ = syscall.Kill(-pid, syscall.SIGKILL)
	}()
	// A child's usage includes that of the children which it has waited for, and orphans become children.
	for options := 0; ; {
		var status syscall.WaitStatus
		var usage syscall.Rusage
		child, err := syscall.Wait4(-1, &status, options, &usage)
		if errors.Is(err, syscall.EINTR) {
			continue
		}
		if child <= 0 {
			r.LogErrno = output.finish()
			return r
		}
		if peak := 1024 * float64(usage.Maxrss); peak > inherited {
			r.PeakMemory = max(r.PeakMemory, peak)
		}
		if child == pid {
			r.Wall = time.Since(start)
			r.Status = status
			killAll(pid, o.Tag)
			options = syscall.WNOHANG
		}
	}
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
