package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// tickLabel writes a value in few characters.
func tickLabel(v float64) string {
	if a := math.Abs(v); a == 0 || a >= 1e-3 && a < 1e6 {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 7, 64), 64) // it reads what was just written
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', 5, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".") + "e" + strconv.Itoa(power)
}

// ticks returns the densest regular set of values whose labels are clear of each other on an axis of a
// length. size is the extent of a label along the axis, with its gap.
func (s scale) ticks(length vg.Length, size func(label string) vg.Length) []float64 {
	isClear := func(a, b float64) bool {
		return vg.Length(s.at(b)-s.at(a))*length >= (size(tickLabel(a))+size(tickLabel(b)))/2
	}
	var fallback []float64
	for _, values := range s.candidates() {
		values = slices.DeleteFunc(values, func(v float64) bool { return s.at(v) < -1e-9 || s.at(v) > 1+1e-9 })
		fits := len(values) > 0
		for i := 1; i < len(values) && fits; i++ {
			fits = isClear(values[i-1], values[i])
		}
		if fits && (len(values) > 1 || len(s.counts) == 1) {
			return values
		}
		// Without a regular set, any that are clear will do.
		var apart []float64
		for _, v := range values {
			if len(apart) == 0 || isClear(apart[len(apart)-1], v) {
				apart = append(apart, v)
			}
		}
		if len(apart) > len(fallback) {
			fallback = apart
		}
	}
	return fallback
}

// candidates lists sets of ticks, from the best to the sparsest.
func (s scale) candidates() [][]float64 {
	var sets [][]float64
	if s.counts != nil {
		sets = append(sets, slices.Clone(s.counts))
	}
	if s.log && len(s.counts) > 2 && s.counts[len(s.counts)-1] == math.Ldexp(s.counts[0], len(s.counts)-1) {
		for step := 2; step < len(s.counts); step++ {
			var some []float64
			for i := 0; i < len(s.counts); i += step {
				some = append(some, s.counts[i])
			}
			sets = append(sets, some)
		}
	}
	if s.log && s.counts != nil {
		// Powers of 2, or else of 4 and so on, from the first count.
		for factor := 2.0; factor <= 1<<10; factor *= 2 {
			var powers []float64
			for v := math.Exp2(math.Ceil(math.Log2(s.counts[0]))); v <= s.max; v *= factor {
				powers = append(powers, v)
			}
			if factor > 2 || len(powers) > 2 {
				sets = append(sets, powers)
			}
		}
	}
	if s.log && s.max > 6*s.min {
		sets = append(sets, s.decades(1, 1, 2, 5), s.decades(1, 1, 3))
		for step := 1.0; step < 60; step++ {
			sets = append(sets, s.decades(step, 1))
		}
	}
	power := math.Pow(10, math.Floor(math.Log10((s.max-s.min)/12)))
	for _, factor := range []float64{1, 2, 5, 10, 20, 25, 50, 100} {
		step := factor * power
		if (s.max-s.min)/step > 12 || s.counts != nil && step != math.Floor(step) {
			continue
		}
		var multiples []float64
		for k := math.Ceil(s.min / step); k*step <= s.max && len(multiples) <= 12; k++ {
			multiples = append(multiples, k*step+0) // not −0
		}
		sets = append(sets, multiples)
	}
	return sets
}

// decades returns some multiples of every step-th power of ten in the scale.
func (s scale) decades(step float64, multiples ...float64) []float64 {
	var values []float64
	for exponent := step * math.Floor(math.Log10(s.min)/step); exponent <= math.Log10(s.max); exponent += step {
		for _, m := range multiples {
			values = append(values, m*math.Pow(10, exponent))
		}
	}
	return values
}
