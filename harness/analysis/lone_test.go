package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

// wobbly returns a rising curve with counts off by none, one and two wobbles in turn, and some twice as slow.
func wobbly(counts []int, wobble float64, repeats int, slow ...int) Summary {
	times := map[int][]float64{}
	for i, l := range counts {
		seconds := (0.01 + 0.99/float64(l)) * (1 + wobble*float64(i%3))
		if slices.Contains(slow, l) {
			seconds *= 2
		}
		for r := range repeats {
			times[l] = append(times[l], seconds*(1+0.002*float64(r)))
		}
	}
	return summarizeTimes(times, nil)
}

func TestAChangeInSingleRunsNeedsItsNeighbours(t *testing.T) {
	steady := wobbly(doubling, 0, 1)
	for name, test := range map[string]struct {
		now, old Summary
		excused  string
	}{
		"one count":                {wobbly(doubling, 0.01, 1, 8), steady, "L=8 alone"},
		"two in a row":             {wobbly(doubling, 0.01, 1, 8, 16), steady, "L=8, 16 alone"},
		"the last":                 {wobbly(doubling, 0.01, 1, 256), steady, "L=256 alone"},
		"the baseline's base":      {wobbly(doubling, 0.01, 1), wobbly(doubling, 0, 1, 1), "L=1 alone"},
		"against a repeated sweep": {wobbly(doubling, 0.01, 1, 8), wobbly(doubling, 0, 7), "L=8 alone"},
		"three in a row":           {wobbly(doubling, 0.01, 1, 8, 16, 32), steady, ""},
		"the last two":             {wobbly(doubling, 0.01, 1, 128, 256), steady, ""},
		"all but the base":         {wobbly(doubling, 0.01, 1, doubling[1:]...), steady, ""},
		"repeated runs":            {wobbly(doubling, 0.01, 3, 8), steady, ""},
		"the others agree exactly": {wobbly(doubling, 0, 1, 8), steady, ""},
		"three counts":             {wobbly(doubling[:3], 0.01, 1, 4), wobbly(doubling[:3], 0, 1), ""},
		"four counts":              {wobbly(doubling[:4], 0.01, 1, 4), wobbly(doubling[:4], 0, 1), "L=4 alone"},
		"five that agree exactly":  {wobbly(doubling[:5], 0, 1, 4), wobbly(doubling[:5], 0, 1), ""},
	} {
		excused := test.excused != ""
		c, err := Compare(test.now, test.old, 0.05)
		testenv.Must(t, err)
		listed := slices.ContainsFunc(c.Changes, func(ch Change) bool { return ch.Unconfirmed })
		warned := strings.Contains(strings.Join(c.Warnings, "\n"), "rests on the runs at "+test.excused)
		if c.Passed != excused || c.Inconclusive != excused || listed != excused || warned != excused {
			t.Errorf("%s: %+v", name, c)
		}
		for _, gate := range []Gate{{Tolerance: 0.25, Noise: DefaultNoise, Strict: true}, {Tolerance: 0.05}} {
			if c, err := gate.Compare(test.now, test.old); err != nil || c.Passed {
				t.Errorf("%s, %+v: %+v, %v", name, gate, c, err)
			}
		}
	}
}

func TestAnExactSweepIsBelievedAtOneCount(t *testing.T) {
	curve := peakingAt("message cost grows", 300)
	changed := func(l float64) float64 {
		if l == 8 {
			return 2 * curve(l)
		}
		return curve(l) * (1 - 0.002*math.Log2(l))
	}
	c, err := Compare(exactCurve(changed, doubling, nil), exactCurve(curve, doubling, nil), 0.05)
	if err != nil || c.Passed || c.Detectable.NeedsStreak {
		t.Errorf("%+v, %v", c, err)
	}
}

func TestASlowBaseRunHidesNoRegressionInSilence(t *testing.T) {
	c, err := Compare(wobbly(doubling, 0.01, 1, 1, 8, 16, 32), wobbly(doubling, 0, 1), 0.25)
	if err != nil || !c.Inconclusive || !strings.Contains(strings.Join(c.Warnings, "\n"), "the runs at L=1 alone") {
		t.Errorf("%+v, %v", c, err)
	}
}

func TestFewRunsWithOutliers(t *testing.T) {
	testenv.Long(t)
	curve := peakingAt("message cost grows", 120)
	slower := func(l float64) float64 {
		if l > 1 {
			return 1.5 * curve(l)
		}
		return curve(l)
	}
	for _, test := range []struct {
		old, now int
		caught   float64
	}{{1, 1, 0.85}, {2, 2, 0.7}, {3, 3, 0.9}, {5, 1, 0.8}, {1, 5, 0.9}} {
		t.Run(fmt.Sprint(test.now, " against ", test.old), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(*seed, 5))
			var alarms, caught rate
			for range trials {
				old := outliers.measure(random, curve, paperCounts, test.old)
				c, err := Compare(outliers.measure(random, curve, paperCounts, test.now), old, 0.05)
				alarms.add(err != nil || !c.Passed)
				c, err = Compare(outliers.measure(random, slower, paperCounts, test.now), old, 0.05)
				caught.add(err == nil && !c.Passed)
			}
			alarms.within(t, "false alarms", 0, 0.05)
			caught.within(t, "50% slower", test.caught, 1)
		})
	}
}

func TestAPeakThatRestsOnOneRunIsDoubted(t *testing.T) {
	for name, test := range map[string]struct {
		summary Summary
		doubted bool
	}{
		"one slow count":  {wobbly(paperCounts, 0, 1, 220), true},
		"two slow counts": {wobbly(paperCounts, 0, 1, 200, 220), false},
		"three repeats":   {wobbly(paperCounts, 0, 3, 220), false},
		"predicted":       {exactCurve(peakingAt("message cost grows", 128), doubling, nil), false},
	} {
		if s := test.summary.Series[0]; !s.Boundary.Reached || doubtsPeak(s) != test.doubted {
			t.Errorf("%s: %+v, %q", name, s.Boundary, s.Warnings)
		}
	}
}
