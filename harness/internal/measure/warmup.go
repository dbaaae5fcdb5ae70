package measure

import "time"

// SolverWarmup is how long a solver's warm-ups go on at least. A new process takes about that long to
// grow its heap, and the system to move ranks that spin to cores of their own.
const SolverWarmup = 50 * time.Millisecond

// Warmup describes the unrecorded runs that come before a measured one.
type Warmup struct {
	// Count is the least number of them. Unless it is 0, they also go on for AtLeast.
	Count   int
	AtLeast time.Duration
	// Agree returns rank 0's decision on every rank. It is nil where one process decides alone.
	Agree func(decision bool) (bool, error)
}

// Run calls attempt for each warm-up, and then for the measured run. A warm-up that is not good is the last
// attempt: it stands for the run, as a fault must not go unseen.
func (w Warmup) Run(attempt func(isMeasured bool) (isGood bool, err error)) error {
	agree := w.Agree
	if agree == nil {
		agree = func(decision bool) (bool, error) { return decision, nil }
	}
	start := time.Now()
	for done, isWarm := 1, w.Count == 0; !isWarm; done++ {
		isGood, err := attempt(false)
		if err == nil {
			isGood, err = agree(isGood)
		}
		if err != nil || !isGood {
			return err
		}
		if isWarm, err = agree(done >= w.Count && time.Since(start) >= w.AtLeast); err != nil {
			return err
		}
	}
	_, err := attempt(true)
	return err
}
