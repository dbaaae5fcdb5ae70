//go:build !linux

package proc

import (
	"math"
	"os"
	"syscall"
)

// self names this binary.
func self() string {
	path, _ := os.Executable() // without a path, starting it fails
	return path
}

// prepareSupervisor returns infinity, so that no peak memory is believed. Only Linux's counts have been tested.
func prepareSupervisor() (inherited float64) { return math.Inf(1) }

// spawn starts a program in a session of its own.
func spawn(o order) (int, error) {
	return syscall.ForkExec(o.Path, o.Argv, &syscall.ProcAttr{
		Dir:   o.Dir,
		Env:   o.Env,
		Files: []uintptr{0, 1, 2},
		Sys:   &syscall.SysProcAttr{Setsid: true},
	})
}

// descendants finds none: without /proc only the process group is ended.
func descendants(int, string) []int { return nil }

// tagged finds none, for want of /proc.
func tagged(string, map[int]bool) []Process { return nil }

func enlargePipe(int) {}
