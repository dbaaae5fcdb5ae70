//go:build !linux

package proc

import "syscall"

func ownSession() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }

// descendants finds none: without /proc only the process group is ended.
func descendants(int, string) []int { return nil }

// tagged finds none, for want of /proc.
func tagged(string, map[int]bool) []Process { return nil }
