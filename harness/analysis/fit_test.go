package analysis

import (
	"math"
	"strings"
	"testing"

	"lpscale/harness/store"
	"lpscale/solver"
)

func TestFitsRecoverTheirOwnCurves(t *testing.T) {
	for i, c := range []struct {
		curve      func(l float64) float64
		parameters []float64
		boundary   int
	}{
		{func(l float64) float64 { return 8 * (0.02 + 0.98/l) }, []float64{8, 0.02}, 0},
		{func(l float64) float64 { return 8 * (1 + 0.04*(l-1) + 1.5e-4*l*(l-1)) / l }, []float64{8, 0.04, 1.5e-4}, 80},
		{func(l float64) float64 { return 0.1 + 9/l + 0.02*math.Log2(l) + 1e-4*l }, []float64{0.1, 9, 0.02, 1e-4}, 189},
	} {
		f := exactCurve(c.curve, paperCounts, nil).Series[0].Fits[i]
		if f.Refused != "" || f.Error > 1e-9 || f.Boundary != c.boundary || f.Extrapolated {
			t.Fatalf("%+v", f)
		}
		for k, want := range c.parameters {
			if math.Abs(f.Parameters[k].Value/want-1) > 1e-6 {
				t.Errorf("%s: %+v, want %v", f.Model, f.Parameters, c.parameters)
			}
		}
	}
}

func TestFitsAreRefusedWherePointsCannotSupportThem(t *testing.T) {
	ideal := func(l float64) float64 { return 1 / l }
	for why, s := range map[string]Summary{
		"needs":             exactCurve(ideal, []int{1, 2, 4}, nil),
		"and has 1":         exactCurve(ideal, paperCounts, func(r *store.Record) { r.Oversubscribed = r.Workers > 1 }),
		"span less than":    exactCurve(ideal, paperCounts[5:], nil),
		"does not describe": exactCurve(func(l float64) float64 { return 2 + math.Sin(l) }, paperCounts, nil),
	} {
		for _, f := range s.Series[0].Fits {
			if !strings.Contains(f.Refused, why) || f.Boundary != 0 || f.Parameters != nil {
				t.Errorf("want %q: %+v", why, f)
			}
		}
	}
}

func TestSerialFractionAndBreakdown(t *testing.T) {
	p := summarizeTimes(map[int][]float64{1: {16}, 2: {10}}, func(r *store.Record) {
		r.Layout = solver.MasterWorker
		r.Compute = []float64{1, 4, 6}
		r.Critical = 7
	}).Series[0].Points[1]
	want := Breakdown{Compute: 0.5, Imbalance: 0.2, Communication: 0.2, Master: 0.1}
	if *p.SerialFraction != 0.25 || *p.Breakdown != want {
		t.Errorf("%v, %+v", *p.SerialFraction, p.Breakdown)
	}
}

func TestAModelGivesNoBoundaryThatTheRunsDoNotShow(t *testing.T) {
	beyond := exactCurve(func(l float64) float64 { return 1/l + l/(400*400) }, paperCounts, nil).Series[0]
	for _, f := range beyond.Fits {
		if f.Boundary != 0 || f.Extrapolated {
			t.Errorf("beyond the counts: %+v", f)
		}
	}
	// One count is much faster than the smooth curve, whose peak is at 80.
	dip := func(l float64) float64 { return (1/l + l/6400) * map[bool]float64{true: 0.8, false: 1}[l == 140] }
	if f := exactCurve(dip, paperCounts, nil).Series[0].Fits[1]; f.Refused != "" || f.Boundary != 0 || !f.MissesPeak {
		t.Errorf("beside another peak: %+v", f)
	}
	between := exactCurve(func(l float64) float64 { return 1/l + l/(85*85) }, paperCounts, nil).Series[0]
	if f := between.Fits[1]; f.Boundary != 85 || f.BoundaryLow != 80 || between.Boundary.Workers != 80 {
		t.Errorf("between two counts: %+v", f)
	}
}
