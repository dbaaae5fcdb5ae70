package lp

import (
	"cmp"
	"math"
)

// cancellation is a sum in a certificate that should be 0. What is left of it is taken for rounding, so it must be
// too small to account for what the certificate proves. Otherwise the noise beside two large terms that cancel
// would prove anything.
type cancellation struct {
	// size is the sum of the terms' magnitudes, and least the smallest of those.
	sum, size, least float64
	// reach is the size that the data suggest for the quantity that multiplies the sum, or 0.
	reach float64
}

// add takes in a coefficient, its weight in the certificate, and the limit or cost that has the same weight.
func (c *cancellation) add(coefficient, weight, datum float64) {
	term := coefficient * weight
	c.sum += term
	c.size += math.Abs(term)
	if term != 0 {
		c.least = leastNonzero(c.least, math.Abs(term))
		c.reach = leastNonzero(c.reach, math.Abs(datum/coefficient))
	}
}

// isClean reports whether every term is known to have been cancelled.
func (c cancellation) isClean() bool {
	return math.Abs(c.sum) <= 1e-15*c.size && c.least >= rounding*c.size
}

func leastNonzero(a, b float64) float64 { return min(cmp.Or(a, b), cmp.Or(b, a)) }

// doubt returns how much of a certificate's total may be owed to the sums that count as 0.
func doubt(sums []cancellation, tol float64) float64 {
	least := 0.0
	for _, c := range sums {
		least = leastNonzero(least, c.reach)
	}
	total := 0.0
	for _, c := range sums {
		if math.Abs(c.sum) <= tol*c.size && !c.isClean() {
			total += (math.Abs(c.sum) + 1e-16*c.size) * cmp.Or(c.reach, least)
		}
	}
	return 10 * total
}

// columnSums returns Aᵀy for a certificate of infeasibility.
func (p *Problem) columnSums(y []float64) []cancellation {
	sums := make([]cancellation, len(p.C))
	for j, col := range Columns(p.A) {
		c := &sums[j]
		for k, i := range col.Rows {
			if limit := selected(y[i], p.RowLo[i], p.RowHi[i]); !math.IsInf(limit, 0) {
				c.add(col.Values[k], y[i], limit)
			}
		}
		if bound := selected(-c.sum, p.Lo[j], p.Hi[j]); math.Abs(c.sum) > rounding*c.size && !math.IsInf(bound, 0) {
			c.reach = leastNonzero(c.reach, math.Abs(bound))
		}
	}
	return sums
}

// selected returns the limit that a multiplier applies to.
func selected(multiplier, lo, hi float64) float64 {
	if multiplier > 0 {
		return lo
	}
	return hi
}

// rowRates returns how fast each row changes along a ray. A free row has none.
func (p *Problem) rowRates(ray []float64) []cancellation {
	rates := make([]cancellation, len(p.RowLo))
	for j, col := range Columns(p.A) {
		for k, i := range col.Rows {
			if !math.IsInf(p.RowLo[i], 0) || !math.IsInf(p.RowHi[i], 0) {
				rates[i].add(col.Values[k], ray[j], p.C[j])
			}
		}
	}
	return rates
}
