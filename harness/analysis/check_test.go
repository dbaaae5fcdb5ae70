package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

var paperCounts = []int{1, 20, 40, 60, 80, 100, 120, 140, 160, 180, 200, 220}

// shape is a time curve that is least at L = peak.
type shape func(l, peak float64) float64

var shapes = map[string]shape{
	"message cost grows": func(l, peak float64) float64 { return 1/l + l/(peak*peak) },
	"with a serial part": func(l, peak float64) float64 { return 0.003 + 1/l + l/(peak*peak) },
	"the peak keeps its height": func(l, peak float64) float64 {
		return 0.02 - 2/peak + 1/l + l/(peak*peak)
	},
}

// exactCurve summarises a curve without noise, as a simulation gives it.
func exactCurve(curve func(l float64) float64, counts []int, change func(*store.Record)) Summary {
	times := map[int][]float64{}
	for _, l := range counts {
		times[l] = []float64{curve(float64(l))}
	}
	return summarizeTimes(times, func(r *store.Record) {
		r.Solver, r.Backend = "s", "sim"
		r.Predicted, r.Deterministic = true, true
		if change != nil {
			change(r)
		}
	})
}

func TestComparePassesWithoutRegression(t *testing.T) {
	named := func(name string) func(*store.Record) { return func(r *store.Record) { r.Problem = name } }
	before := map[int][]float64{1: {10}, 2: {5}, 4: {2.5}, 8: {2.49}, 16: {3}}
	refined := summarizeTimes(map[int][]float64{1: {10}, 2: {5}, 4: {2.5}, 6: {2.5}, 8: {2.49}, 16: {3}}, nil)
	refined.Series[0].Points[3].Refined = true
	moved := map[int][]float64{1: {10}, 2: {5}, 4: {2.49}, 8: {2.5}, 16: {3}}
	for name, pair := range map[string][2]Summary{
		"a file of another name":   {summarizeTimes(before, named("after")), summarizeTimes(before, named("before"))},
		"a move along the plateau": {summarizeTimes(moved, nil), summarizeTimes(before, nil)},
		"other refined counts":     {summarizeTimes(before, nil), refined},
	} {
		if c, err := Compare(pair[0], pair[1], 0.05); err != nil || !c.Passed || c.Compared != 5 {
			t.Errorf("%s: %+v, %v", name, c, err)
		}
	}
}

func TestCheckVerdicts(t *testing.T) {
	curve := func(l float64) float64 { return 1/l + l/1e4 }
	baseline := exactCurve(curve, paperCounts, nil)
	slower := func(l float64) float64 { return 3 * curve(l) }
	earlierPeak := func(l float64) float64 { return curve(l) + math.Max(0, l-80)/2e4 }
	lowerPeak := func(l float64) float64 { return curve(l) + 0.002 }
	slowerAt20 := func(l float64) float64 {
		if l == 20 {
			return 1.1 * curve(l)
		}
		return curve(l)
	}
	wrongAt40 := func(r *store.Record) {
		if r.Workers == 40 {
			r.Status = store.Wrong
		}
	}
	for want, current := range map[string]Summary{
		"":                       exactCurve(slower, append(paperCounts, 300), nil),
		"missing":                exactCurve(curve, paperCounts[:11], nil),
		"failed":                 exactCurve(curve, paperCounts, wrongAt40),
		"boundary":               exactCurve(earlierPeak, paperCounts, nil),
		"efficiency":             exactCurve(slowerAt20, paperCounts, nil),
		"peak speedup":           exactCurve(lowerPeak, paperCounts, func(r *store.Record) { r.Options = "changed" }),
		"missing, a whole curve": exactCurve(curve, paperCounts, func(r *store.Record) { r.Problem = "other" }),
	} {
		c, err := Compare(current, baseline, 0.05)
		testenv.Must(t, err)
		first := slices.IndexFunc(c.Changes, func(ch Change) bool { return ch.Regression })
		got := ""
		if first >= 0 {
			got = string(c.Changes[first].Quantity)
		}
		want, _, _ = strings.Cut(want, ",")
		if got != want || c.Passed != (want == "") {
			t.Errorf("want %q: %+v", want, c)
		}
	}
	measured := exactCurve(curve, paperCounts, func(r *store.Record) { r.Backend, r.Predicted = "local", false })
	for why, pair := range map[string][2]Summary{
		"measured and predicted": {measured, baseline},
		"has its base at":        {baseline, exactCurve(curve, paperCounts[1:], nil)},
		"no verified run":        {baseline, {}},
	} {
		if _, err := Compare(pair[0], pair[1], 0.05); !fault.IsRequest(err) || !strings.Contains(err.Error(), why) {
			t.Errorf("got %v, want %q", err, why)
		}
	}
}

func TestWeakSeriesAreComparedAtTheSameSizes(t *testing.T) {
	weak := func(solver, problem string) Summary {
		return exactCurve(func(float64) float64 { return 1 }, doubling, func(r *store.Record) {
			r.Solver, r.Problem, r.Weak = solver, problem, true
		})
	}
	if c, err := Compare(weak("", "new table"), weak("", "old table"), 0.05); err != nil || !c.Passed {
		t.Errorf("two tables: %+v, %v", c, err)
	}
	resized := weak("s", "p")
	resized.Series[0].Points[2].Problem = "larger"
	if _, err := Compare(resized, weak("s", "p"), 0.05); !fault.IsRequest(err) {
		t.Errorf("other sizes: %v", err)
	}
}

// A change that one series alone shows beyond its noise is expected by chance in one of many.
func TestTheFalseAlarmRateIsSharedAmongSeries(t *testing.T) {
	sweep := func(series int, slowdown float64) Summary {
		var all []Summary
		for i := range series {
			times := map[int][]float64{1: {10}, 2: {5}}
			if i == 0 {
				times[2][0] *= slowdown
			}
			all = append(all, summarizeTimes(times, func(r *store.Record) { r.Problem = fmt.Sprint("p", i) }))
		}
		return Overlay(all)
	}
	for series, want := range map[int]bool{1: false, 50: true} {
		c, err := Compare(sweep(series, 1.2), sweep(series, 1), 0.05)
		if err != nil || c.Passed != want {
			t.Errorf("with %d series: %+v, %v", series, c, err)
		}
	}
}
