package timings

import (
	"cmp"
	"math"
	"slices"
)

// point is the shortest time at one count.
type point struct{ workers, seconds float64 }

// curve has the points of a series, by ascending count.
type curve []point

func (g group) curve() curve {
	shortest := map[int]float64{}
	for _, r := range g {
		if r.seconds > 0 {
			shortest[r.workers] = min(cmp.Or(shortest[r.workers], r.seconds), r.seconds)
		}
	}
	var c curve
	for workers, seconds := range shortest {
		c = append(c, point{workers: float64(workers), seconds: seconds})
	}
	slices.SortFunc(c, func(a, b point) int { return cmp.Compare(a.workers, b.workers) })
	return c
}

// inverse returns the curve that the same numbers give if times are taken for rates, or rates for times.
func (c curve) inverse() curve {
	inverse := slices.Clone(c)
	for i := range inverse {
		inverse[i].seconds = 1 / inverse[i].seconds
	}
	return inverse
}

// has reports whether some later point passes a test of its count and its speedup, both relative to the first point.
func (c curve) has(test func(workers, speedup float64) bool) bool {
	return len(c) > 1 && slices.ContainsFunc(c[1:], func(p point) bool {
		return test(p.workers/c[0].workers, c[0].seconds/p.seconds)
	})
}

// speedsUp reports whether more workers help, and by no more than caches can explain.
func (c curve) speedsUp() bool {
	return c.has(func(_, speedup float64) bool { return speedup > 1.1 }) &&
		!c.has(func(workers, speedup float64) bool { return speedup > 4*workers })
}

// scales reports whether the speedup somewhere reaches the square root of the count, which no weak scaling does.
func (c curve) scales() bool {
	return c.speedsUp() && c.has(func(workers, speedup float64) bool { return speedup > math.Sqrt(workers) })
}

// isLevel reports whether times neither fall nor rise much over at least fourfold counts, as under weak scaling.
func (c curve) isLevel() bool {
	return c.has(func(workers, _ float64) bool { return workers >= 4 }) &&
		!c.has(func(_, speedup float64) bool { return math.Abs(math.Log(speedup)+0.25) >= 0.35 })
}
