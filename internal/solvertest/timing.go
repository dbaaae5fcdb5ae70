package solvertest

import (
	"math"
	"time"
)

// Fastest returns the least seconds of several tries at each task. The tries are interleaved, so
// that a noisy spell hits all tasks alike.
func Fastest(tries int, tasks ...func()) []float64 {
	seconds := make([]float64, len(tasks))
	for try := range tries {
		for i, task := range tasks {
			start := time.Now()
			task()
			if spent := time.Since(start).Seconds(); try == 0 {
				seconds[i] = spent
			} else {
				seconds[i] = math.Min(seconds[i], spent)
			}
		}
	}
	return seconds
}
