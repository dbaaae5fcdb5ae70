package report

import (
	"testing"

	"lpscale/harness/store"
)

func TestOnlyLikeTimesAreCalledFlat(t *testing.T) {
	steady := func(v float64) []float64 { return []float64{v, 1.01 * v, 0.99 * v, v, 1.005 * v, 0.995 * v, v} }
	split := []float64{2, 2.02, 2.04, 8, 8.1, 8.2, 8.3}
	report := func(curve times) string { return printed(t, curve.summary(func(*store.Record) {})) }
	says(t, report(times{1: steady(8), 2: steady(4), 4: steady(2), 8: split}),
		"At L=8 a run takes 4 times as long in the median, but the runs there disagree", "!flat")
	says(t, report(times{1: steady(8), 4: steady(2), 8: split, 16: steady(2)}), "runs there disagree", "!flat")
	says(t, report(times{1: steady(8), 4: steady(2), 8: steady(4), 16: steady(2)}), "At L=8", "!disagree", "!flat")
	says(t, report(times{1: {10}, 2: {6.5}, 4: {6.25}}), "flat from L=2", "boundary: ≥ 2")
	says(t, report(times{1: steady(10), 2: steady(6.5), 4: steady(6.25)}), "boundary is ≥ 4", "!flat")
}
