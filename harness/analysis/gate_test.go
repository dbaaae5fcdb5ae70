package analysis

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

func regressions(c Comparison) (quantities []Quantity) {
	for _, change := range c.Changes {
		if change.Regression {
			quantities = append(quantities, change.Quantity)
		}
	}
	return slices.Compact(quantities)
}

func TestOutliersInTheBaselineHideNoSlowdown(t *testing.T) {
	steady := func(seconds float64) []float64 {
		return []float64{seconds, 1.01 * seconds, 0.99 * seconds, 1.02 * seconds, 0.98 * seconds, seconds, seconds}
	}
	old := map[int][]float64{1: append(steady(8)[:5], 20, 30), 2: steady(4), 4: steady(2)}
	now := map[int][]float64{1: steady(8), 2: steady(6), 4: steady(3)}
	if c, err := Compare(summarizeTimes(now, nil), summarizeTimes(old, nil), 0.05); err != nil || c.Passed {
		t.Errorf("%+v, %v", c, err)
	}
}

func TestAMajorityOfSlowRunsIsNotPassedOverInSilence(t *testing.T) {
	old := map[int][]float64{1: {8, 8.1, 7.9}, 2: {4, 4.05, 3.95}, 4: {2, 2.02, 1.98}}
	now := map[int][]float64{1: {8, 8.1, 7.9}, 2: {4, 4.05, 3.95}, 4: {2, 3, 3.03}}
	c, err := Compare(summarizeTimes(now, nil), summarizeTimes(old, nil), 0.05)
	if err != nil || !c.Inconclusive || !strings.Contains(strings.Join(c.Warnings, "\n"), "at L=4 half the runs") {
		t.Errorf("%+v, %v", c, err)
	}
}

func TestScopes(t *testing.T) {
	curve := peakingAt("message cost grows", 100)
	baseline := exactCurve(curve, paperCounts, nil)
	slower := exactCurve(func(l float64) float64 { return 1.8 * curve(l) }, paperCounts, nil)
	// Only the part that scales has become faster.
	faster := exactCurve(func(l float64) float64 { return curve(l) - 0.5/l }, paperCounts, nil)
	for _, test := range []struct {
		current   Summary
		scope     Scope
		want      []Quantity
		direction Direction
	}{
		{slower, GateScaling, nil, Slower},
		{slower, GateTime, []Quantity{BaseTimeMoved, TimeMoved}, Slower},
		{slower, GateBoth, []Quantity{BaseTimeMoved, TimeMoved}, Slower},
		{faster, GateScaling, []Quantity{BoundaryMoved, PeakMoved, EfficiencyMoved}, Faster},
		{faster, GateTime, nil, Faster},
		{baseline, GateBoth, nil, ""},
	} {
		c, err := Gate{Scope: test.scope, Tolerance: 0.05, Strict: true}.Compare(test.current, baseline)
		testenv.Must(t, err)
		listsTimes := slices.ContainsFunc(c.Changes, func(ch Change) bool { return ch.Quantity == TimeMoved })
		if !slices.Equal(regressions(c), test.want) || c.EveryCount != test.direction ||
			c.Passed != (test.want == nil) ||
			listsTimes != (test.direction != "") {
			t.Errorf("%s: %+v", test.scope, c)
		}
	}
}

func TestPeaksAreComparedOnTheCountsThatBothHave(t *testing.T) {
	curve := peakingAt("message cost grows", 90)
	refined := exactCurve(curve, []int{1, 32, 90, 256}, nil)
	refined.Series[0].Points[2].Refined = true
	if c, err := Compare(exactCurve(curve, []int{1, 32, 256}, nil), refined, 0.05); err != nil || len(c.Changes) > 0 {
		t.Errorf("%+v, %v", c, err)
	}
}

func TestAFallOfTheStatedSizeIsCaught(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	curve := peakingAt("message cost grows", 300)
	for repeats, isInconclusive := range map[int]bool{1: true, 7: false} {
		var caught, inconclusive rate
		for range trials {
			old := plain.measure(random, curve, doubling, repeats)
			same, err := Gate{Tolerance: 0.05, Noise: 0.03, Strict: true}.Compare(old, old)
			testenv.Must(t, err)
			inconclusive.add(same.Inconclusive == isInconclusive && same.Passed != isInconclusive)
			fallen := func(l float64) float64 {
				if l > 1 {
					return curve(l) / (1 - same.Detectable.AtAllCounts)
				}
				return curve(l)
			}
			c, err := Compare(plain.measure(random, fallen, doubling, repeats),
				plain.measure(random, curve, doubling, repeats), 0.05)
			caught.add(err == nil && !c.Passed)
		}
		caught.within(t, "caught", 0.92, 1)
		inconclusive.within(t, "rightly called inconclusive or not", 0.9, 1)
	}
}

func TestOversubscribedCountsMakeNoPeak(t *testing.T) {
	times := map[int][]float64{1: {8}, 2: {4}, 4: {9}}
	for oversubscribed, want := range map[int]bool{4: false, 8: true} {
		s := summarizeTimes(times, func(r *store.Record) { r.Oversubscribed = r.Workers >= oversubscribed }).Series[0]
		if s.Boundary.Workers != 2 || s.Boundary.Reached != want {
			t.Errorf("from L=%d: %+v", oversubscribed, s.Boundary)
		}
	}
}

func TestTheIntervalOfATimeIsExact(t *testing.T) {
	for n, want := range map[int][2]float64{6: {1, 6}, 7: {1, 7}, 9: {2, 8}, 20: {6, 15}} {
		var times []float64
		for i := range n {
			times = append(times, float64(i+1))
		}
		p := summarizeTimes(map[int][]float64{1: times}, nil).Series[0].Points[0]
		if got := [2]float64{p.SecondsLow, p.SecondsHigh}; got != want {
			t.Errorf("%d runs: got %v, want %v", n, got, want)
		}
	}
}

func TestAJobThatRunsEveryCountCancelsInTheSpeedup(t *testing.T) {
	s := summarizeTimes(map[int][]float64{1: {8, 12, 16}, 2: {4, 6.01, 7.99}}, func(r *store.Record) {
		r.Provenance.Job = strings.Repeat("1", r.Repeat)
	}).Series[0]
	if p := s.Points[1]; p.SpeedupLow < 1.98 || p.SpeedupHigh > 2.02 || p.SecondsLow > 4 {
		t.Errorf("%+v", p)
	}
}

func TestSlowRunsThatHaveBecomeFrequent(t *testing.T) {
	for _, test := range []struct {
		slow, repeats int
		regressed     bool
	}{
		{slow: 4, repeats: 7, regressed: true},
		{slow: 3, repeats: 7},
		{slow: 2, repeats: 3}, // too few to tell from wide noise
	} {
		random := rand.New(rand.NewPCG(1, 2))
		var right rate
		for range 50 {
			now := map[int][]float64{}
			old := map[int][]float64{}
			for _, l := range doubling[:7] {
				for r := range test.repeats {
					old[l] = append(old[l], lognormal(0.02)(random)/float64(l))
					now[l] = append(now[l], lognormal(0.02)(random)/float64(l))
					if l > 1 && r < test.slow {
						now[l][r] *= 1.5
					}
				}
			}
			c, err := Compare(summarizeTimes(now, nil), summarizeTimes(old, nil), 0.05)
			testenv.Must(t, err)
			right.add(c.Passed != test.regressed && c.Inconclusive != test.regressed)
		}
		right.within(t, fmt.Sprint(test.slow, " slow runs of ", test.repeats), 0.9, 1)
	}
}

func TestARegressionIsNeverAFigureThatImproved(t *testing.T) {
	// The typical run at L=4 is 10% slower, but in the baseline most runs there were outliers.
	old := map[int][]float64{1: {8, 8.01, 7.99}, 2: {4, 4.01, 3.99}, 4: {2, 6, 6.01}, 8: {1, 1.001, 0.999}}
	now := map[int][]float64{1: old[1], 2: old[2], 4: {2.2, 2.21, 2.19}, 8: old[8]}
	if c, err := Compare(summarizeTimes(now, nil), summarizeTimes(old, nil), 0.05); err != nil || !c.Passed {
		t.Errorf("%+v, %v", c, err)
	}
}
