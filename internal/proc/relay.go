package proc

import (
	"errors"
	"os"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// relay carries a program's output through a pipe to its log. Most programs ignore a write that fails, so one that
// wrote to the log itself would leave half its output on a full disk, and exit 0.
type relay struct {
	pipe, log int
	isOver    atomic.Bool
	failure   chan syscall.Errno
}

// newRelay replaces this process's output and error streams by a pipe, for a child to inherit.
func newRelay() (*relay, error) {
	var ends [2]int
	log, err := unix.FcntlInt(1, unix.F_DUPFD_CLOEXEC, 0)
	if err = errors.Join(err, unix.Pipe(ends[:])); err != nil {
		return nil, err
	}
	unix.CloseOnExec(ends[0])
	enlargePipe(ends[0])
	err = errors.Join(unix.Dup2(ends[1], 1), unix.Dup2(ends[1], 2), unix.Close(ends[1]))
	return &relay{pipe: ends[0], log: log, failure: make(chan syscall.Errno, 1)}, err
}

// start gives this process its streams back, and copies what the child writes.
func (r *relay) start() {
	_ = unix.Dup2(r.log, 1)
	_ = unix.Dup2(r.log, 2) // these fail only for a file that is not open
	go func() { r.failure <- r.copy() }()
}

func (r *relay) copy() (failure syscall.Errno) {
	const waitMilliseconds = 50
	buffer := make([]byte, 256<<10)
	for {
		wasOver := r.isOver.Load()
		ready, _ := unix.Poll([]unix.PollFd{{Fd: int32(r.pipe), Events: unix.POLLIN}}, waitMilliseconds)
		if ready == 0 && wasOver { // a process that could not be ended holds the pipe open
			return failure
		}
		if ready <= 0 {
			continue
		}
		n, err := unix.Read(r.pipe, buffer)
		if n <= 0 && !errors.Is(err, unix.EINTR) {
			return failure
		}
		if n > 0 && failure == 0 {
			if _, err := os.Stdout.Write(buffer[:n]); err != nil && !errors.As(err, &failure) {
				failure = syscall.EIO
			}
		}
		if n < 16<<10 && !wasOver {
			time.Sleep(time.Millisecond) // waking for every line would take a core from the program
		}
	}
}

// finish waits for the last output of a program that has ended, and returns the error of the first write that failed.
func (r *relay) finish() syscall.Errno {
	r.isOver.Store(true)
	select {
	case failure := <-r.failure:
		return failure
	case <-time.After(time.Minute):
		return syscall.ETIMEDOUT
	}
}
