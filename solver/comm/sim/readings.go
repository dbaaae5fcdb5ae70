package sim

// Readings keeps the CPU time of each stretch of each rank's computing, from one run of a body to the
// next. A run is charged the least that each stretch has taken.
//
// An interrupt or a garbage collection lengthens one rank's stretch. Every other rank then waits for it
// in the next collective, so with many ranks and short stretches, the disturbances of this one
// processor would be most of the predicted time. They seldom hit the same stretch twice.
type Readings struct {
	ranks [][]reading
	count int
	// waited and passed are the last run's seconds of waiting for other ranks' computing, and of all.
	waited, passed float64
}

// reading is the nanoseconds of a stretch. The operations counted in it show that it is the same stretch.
type reading struct {
	nanoseconds, operations float32
}

// maxReadings limits their memory.
const maxReadings = 1 << 26

// IdleShare returns the share of the last run's computing and waiting that ranks would have spent waiting
// even on a free network. Where it is small, another run can change little.
func (r *Readings) IdleShare() float64 { return r.waited / max(r.passed, 1e-300) }

// filter returns the least time of the stretch that a process has just ended.
func (r *Readings) filter(p *process, nanoseconds float64) float64 {
	if r == nil || p.hasStrayed {
		return nanoseconds
	}
	now := reading{nanoseconds: float32(nanoseconds), operations: float32(p.operations)}
	own := &r.ranks[p.rank]
	switch {
	case p.stretches < len(*own) && (*own)[p.stretches].operations == now.operations:
		least := &(*own)[p.stretches].nanoseconds
		*least = min(*least, now.nanoseconds)
		nanoseconds = float64(*least)
	case p.stretches == len(*own) && r.count < maxReadings:
		*own = append(*own, now)
		r.count++
	default:
		p.hasStrayed = true
	}
	p.stretches++
	p.operations = 0
	return nanoseconds
}

func (r *Readings) begin(size int) {
	if r != nil && len(r.ranks) != size {
		*r = Readings{ranks: make([][]reading, size)}
	}
}

func (r *Readings) end(processes []process) {
	if r == nil {
		return
	}
	r.waited, r.passed = 0, 0
	for _, p := range processes {
		r.waited += p.Idle
		r.passed += p.ideal
	}
}
