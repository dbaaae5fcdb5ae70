package proc

import (
	"cmp"
	"math"
	"os"
	"runtime"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// self names this binary, even if its file has been replaced since it started.
func self() string { return "/proc/self/exe" }

// prepareSupervisor makes this process adopt the program's orphans. It returns the bytes up to which a child's
// peak memory may be what the child had as a copy of this process, before it became the program.
func prepareSupervisor() (inherited float64) {
	_ = unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) // without it only the orphans' memory is missed
	// Go raises the limit on open files. Exec restores the user's limit, and then fails.
	_ = syscall.Exec("", nil, nil)
	withholdMemory()
	// A child that cannot start its program shows what any child inherits.
	var usage syscall.Rusage
	pid, _ := spawn(order{})
	if _, err := syscall.Wait4(pid, nil, 0, &usage); err != nil {
		return math.Inf(1)
	}
	const slack = 128 << 10 // the kernel updates its counts in batches
	return 1024*float64(usage.Maxrss) + slack
}

// spawn starts a program in a session of its own. os/exec would share this process's memory with the child until
// the program starts, and Linux would then count this process's peak as the program's.
func spawn(o order) (int, error) {
	path, pathErr := shared(o.Path)
	argv, argvErr := shared(o.Argv...)
	env, envErr := shared(o.Env...)
	failures, failure, pipeErr := os.Pipe()
	if err := cmp.Or(pathErr, argvErr, envErr, pipeErr, os.Chdir(cmp.Or(o.Dir, "."))); err != nil {
		return 0, err
	}
	defer failures.Close()
	pid, errno := forkExec(*path, argv, env, failure.Fd(), uintptr(os.Getpagesize()))
	failure.Close()
	var code [1]byte
	if n, _ := failures.Read(code[:]); n > 0 { // the pipe closes unread when the program starts
		errno = syscall.Errno(code[0])
	}
	if errno != 0 {
		return int(pid), errno
	}
	return int(pid), nil
}

// forkExec returns only in the parent. The child has no Go runtime, so it makes nothing but system calls.
//
//go:nosplit
//go:norace
//go:nocheckptr
func forkExec(path *byte, argv, env **byte, failure, page uintptr) (pid uintptr, errno syscall.Errno) {
	var code byte
	share(uintptr(unsafe.Pointer(&code))-page, 2*page, page) // the stack cannot move within this function
	flags, stack := uintptr(syscall.SIGCHLD), uintptr(0)
	if runtime.GOARCH == "s390x" {
		flags, stack = stack, flags
	}
	pid, _, errno = syscall.RawSyscall(syscall.SYS_CLONE, flags, stack, 0)
	if pid != 0 || errno != 0 {
		return pid, errno
	}
	_, _, _ = syscall.RawSyscall(syscall.SYS_SETSID, 0, 0, 0)
	_, _, _ = syscall.RawSyscall(syscall.SYS_PRCTL, syscall.PR_SET_PDEATHSIG, uintptr(syscall.SIGTERM), 0)
	_, _, errno = syscall.RawSyscall(syscall.SYS_EXECVE,
		uintptr(unsafe.Pointer(path)), uintptr(unsafe.Pointer(argv)), uintptr(unsafe.Pointer(env)))
	code = byte(errno)
	_, _, _ = syscall.RawSyscall(syscall.SYS_WRITE, failure, uintptr(unsafe.Pointer(&code)), 1)
	for {
		_, _, _ = syscall.RawSyscall(syscall.SYS_EXIT_GROUP, 127, 0, 0)
	}
}

// enlargePipe lets a program write a megabyte without waiting, where the system allows that.
func enlargePipe(fd int) { _, _ = unix.FcntlInt(uintptr(fd), unix.F_SETPIPE_SZ, 1<<20) }
