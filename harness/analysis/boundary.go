package analysis

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// kneeFraction is the fraction of the highest speedup that the knee reaches.
const kneeFraction = 0.95

// Boundary is where more workers stop helping. The ends of an interval are 0 where there is none.
type Boundary struct {
	// Workers is the smallest L with the highest speedup.
	Workers int `json:"workers"`
	Low     int `json:"low,omitempty"`
	High    int `json:"high,omitempty"`
	// Reached is false where that is the last L tried, so that the true boundary may lie beyond.
	Reached bool    `json:"reached"`
	Speedup float64 `json:"speedup"`
	// Knee is the smallest L within 5% of the highest speedup.
	Knee     int `json:"knee"`
	KneeLow  int `json:"knee_low,omitempty"`
	KneeHigh int `json:"knee_high,omitempty"`
}

// peakAndKnee returns the indices of the boundary and the knee among speedups by ascending L.
func peakAndKnee(speedups []float64) (peak, knee int) {
	peak = floats.MaxIdx(speedups)
	return peak, slices.IndexFunc(speedups, func(s float64) bool { return s >= kneeFraction*speedups[peak] })
}

func (s *Series) findBoundary() {
	speedups := make([]float64, len(s.Points))
	for i, p := range s.Points {
		speedups[i] = p.Speedup
	}
	peak, knee := peakAndKnee(speedups)
	s.Boundary = &Boundary{
		Workers: s.Points[peak].Workers,
		Reached: peak < len(speedups)-1,
		Speedup: speedups[peak],
		Knee:    s.Points[knee].Workers,
	}
}
