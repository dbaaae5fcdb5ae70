package solvertest

import (
	"math"
	"slices"
	"testing"
	"time"
)

// Fastest returns the shortest time in seconds of several tries at each task. The tries are
// interleaved, so that a period of noise affects all tasks equally.
func Fastest(tries int, tasks ...func()) []float64 {
	seconds := slices.Repeat([]float64{math.Inf(1)}, len(tasks))
	for range tries {
		for i, task := range tasks {
			start := time.Now()
			task()
			seconds[i] = min(seconds[i], time.Since(start).Seconds())
		}
	}
	return seconds
}

// ReportInner reports the time and allocations of one call of an inner loop. It repeats the call
// itself, because "make bench" runs each benchmark once.
func ReportInner(b *testing.B, calls int, task func()) {
	seconds := Fastest(5, func() {
		for range calls {
			task()
		}
	})[0]
	b.ReportMetric(1e9*seconds/float64(calls), "ns/op")
	b.ReportMetric(testing.AllocsPerRun(calls, task), "allocs/op")
}
