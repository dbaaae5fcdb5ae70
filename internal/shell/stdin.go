// Package shell finds out what the user's shell has given this process for a program: its input and its variables.
package shell

import (
	"errors"
	"io"
	"os"
	"strconv"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// Input is what a standard input offers. It is the zero value for a terminal, and for anything that is at its end.
type Input struct {
	// Path names the file, if each run can read the same data from the start of one.
	Path string
	// HasData is also set for data that can be read only once.
	HasData bool
	// IsIdle marks a pipe or a socket that is empty, but may yet be written to.
	IsIdle bool
}

// Examine waits at most a while for data to arrive. It consumes none, as that may be the rest of the user's script.
func Examine(f *os.File, wait time.Duration) Input {
	info, err := f.Stat()
	null, _ := os.Stat(os.DevNull) // without it, no file is the same
	fd := int(f.Fd())
	switch {
	case err != nil || os.SameFile(info, null) || term.IsTerminal(fd):
		return Input{}
	case info.Mode()&(os.ModeNamedPipe|os.ModeSocket) != 0:
		return examineStream(fd, wait)
	case !info.Mode().IsRegular():
		return Input{HasData: true}
	}
	offset, _ := f.Seek(0, io.SeekCurrent) // a regular file has one
	if offset >= info.Size() {
		return Input{}
	}
	path, _ := os.Readlink("/proc/self/fd/" + strconv.Itoa(fd)) // a here-document has no name that lasts
	if named, err := os.Stat(path); err != nil || !os.SameFile(info, named) || offset > 0 {
		return Input{HasData: true}
	}
	return Input{Path: path, HasData: true}
}

func examineStream(fd int, wait time.Duration) Input {
	fds := []unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}
	ready, err := unix.Poll(fds, int(wait.Milliseconds()))
	for errors.Is(err, unix.EINTR) {
		ready, err = unix.Poll(fds, int(wait.Milliseconds()))
	}
	size, _ := unix.IoctlGetInt(fd, bytesWaiting) // it fails only for a stream that carries no data
	return Input{HasData: size > 0, IsIdle: size == 0 && ready == 0}
}
