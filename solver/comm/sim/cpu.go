package sim

import (
	"slices"

	"golang.org/x/sys/unix"
)

// cpuTime returns the nanoseconds that this thread has run. Other processes add nothing to it.
func cpuTime() int64 {
	var t unix.Timespec
	if err := unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &t); err != nil {
		panic("the thread's CPU clock cannot be read; use clock: work")
	}
	return t.Nano()
}

// cpuReadingCost returns the time between two readings with nothing in between.
func cpuReadingCost() int64 {
	var gaps [31]int64
	for i := range gaps {
		before := cpuTime()
		gaps[i] = cpuTime() - before
	}
	slices.Sort(gaps[:])
	return gaps[len(gaps)/2]
}
