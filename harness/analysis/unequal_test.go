package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

// These trials measure how often noise alone makes a claim, where the counts differ in their noise or have few runs.

// someTrials returns the number of trials, and the highest share that a rate of at most limit may reach in so many.
func someTrials(limit float64) (int, float64) {
	if testenv.IsSlow() {
		return trials, limit
	}
	return 20, 0.1
}

// unevenly gives the relative standard deviation at each count.
type unevenly func(count int) float64

var unevenNoises = map[string]unevenly{
	"even":   func(int) float64 { return 0.03 },
	"rising": func(l int) float64 { return 0.01 + 0.09*float64(l-1)/23 },
	"largest count": func(l int) float64 {
		if l == 24 {
			return 0.1
		}
		return 0.01
	},
}

// series measures a curve with the noise in its runs.
func (sd unevenly) series(random *rand.Rand, curve func(float64) float64, counts []int, repeats int) (s Series) {
	for _, l := range counts {
		p := Point{Workers: l, Runs: repeats}
		for range repeats {
			p.Samples = append(p.Samples, curve(float64(l))*lognormal(sd(l))(random))
		}
		p.Seconds = median(p.Samples)
		s.Points = append(s.Points, p)
	}
	return s
}

func (sd unevenly) history(t *testing.T, random *rand.Rand, commits, repeats int, at curves) History {
	var entries []Entry
	for i := range commits {
		s := Summary{Series: []Series{sd.series(random, at(i), sixCounts, repeats)}}
		own, err := defaultGate.Entries("", strconv.Itoa(i), s)
		testenv.Must(t, err)
		entries = append(entries, own...)
	}
	h, err := defaultGate.History(entries, "")
	testenv.Must(t, err)
	return h
}

func TestFlatHistoriesListNoChangeHoweverTheNoiseIsSpread(t *testing.T) {
	n, limit := someTrials(0.03)
	for name, sd := range unevenNoises {
		random := rand.New(rand.NewPCG(*seed, uint64(len(name))))
		for _, size := range [][2]int{{30, 7}, {30, 3}, {30, 1}, {8, 5}} {
			var alarms rate
			for range n {
				alarms.add(len(sd.history(t, random, size[0], size[1], from(0, nil, peakAt(16, 1))).Changes) > 0)
			}
			alarms.within(t, fmt.Sprintf("%s, %d commits, %d repeats", name, size[0], size[1]), 0, limit)
		}
	}
}

func TestANoisyCountHidesNoStepAtAQuietOne(t *testing.T) {
	n, limit := someTrials(0.05)
	random := rand.New(rand.NewPCG(*seed, 1))
	slower := func(l float64) float64 {
		if l == 8 {
			return 1.08 * peakAt(16, 1)(l)
		}
		return peakAt(16, 1)(l)
	}
	var found rate
	for range n {
		h := unevenNoises["largest count"].history(t, random, 12, 5, from(6, peakAt(16, 1), slower))
		found.add(len(h.Changes) == 1 && h.Changes[0].At == "6")
	}
	found.within(t, "8% at a quiet count is one step at its commit", 1-limit, 1)
}

// growth returns the growth of boundaries that are measured at the sizes 100, 200 and so on.
func (sd unevenly) growth(random *rand.Rand, counts []int, repeats int, boundaries ...float64) Growth {
	var study SizeStudy
	for i, b := range boundaries {
		s := sd.series(random, func(l float64) float64 { return 1/l + l/(b*b) }, counts, repeats)
		s.Size = 100 << i
		s.derive(choices{})
		study.Series = append(study.Series, s)
	}
	return study.Growth()
}

func TestOnlyABoundaryThatMovesIsSaidToGrowOrFall(t *testing.T) {
	n, limit := someTrials(0.05)
	counts := []int{1, 2, 4, 8, 12, 16, 20, 24, 28, 32, 40, 48, 64}
	for name, sd := range map[string]unevenly{
		"even":   func(int) float64 { return 0.05 },
		"rising": func(l int) float64 { return 0.01 + 0.09*float64(l)/64 },
	} {
		random := rand.New(rand.NewPCG(*seed, uint64(len(name))))
		for _, repeats := range []int{3, 5, 7} {
			var moves, grows rate
			for range n {
				b := 16 * math.Exp2(random.Float64())
				trend := sd.growth(random, counts, repeats, b, b, b).Trend
				moves.add(trend == Grows || trend == Falls)
				grows.add(sd.growth(random, counts, repeats, b/4, b/2, b).Trend == Grows)
			}
			moves.within(t, fmt.Sprintf("constant, %s, %d repeats", name, repeats), 0, limit)
			if repeats > 3 { // with fewer, the largest peak is often not reached
				grows.within(t, fmt.Sprintf("doubling, %s, %d repeats", name, repeats), 0.8, 1)
			}
		}
	}
}

func TestBoundariesThatFitNoLawStillHaveADirection(t *testing.T) {
	none := unevenly(func(int) float64 { return 0 })
	for want, all := range map[Trend][][]float64{
		Grows:     {{2, 4, 64}, {2, 32, 64}, {4, 4, 64}, {2, 2, 32, 32}},
		Falls:     {{64, 4, 2}, {64, 64, 4}},
		Irregular: {{2, 64, 8}, {4, 32, 4, 32}},
		Steady:    {{8, 8, 8}},
	} {
		for _, boundaries := range all {
			if got := none.growth(rand.New(rand.NewPCG(1, 2)), doubling, 1, boundaries...).Trend; got != want {
				t.Errorf("%v: got %q, want %q", boundaries, got, want)
			}
		}
	}
}

func TestABoundaryOfSingleRunsHasAnInterval(t *testing.T) {
	s := summarizeTimes(map[int][]float64{1: {10}, 2: {6.5}, 4: {6.25}}, func(*store.Record) {}).Series[0]
	if b := s.Boundary; b.Low != 2 || b.High != 4 || s.LeastBoundary() != 2 {
		t.Errorf("got %+v", b)
	}
	s.Boundary = &Boundary{Workers: 4, Knee: 2} // as the third release stored it
	if got := s.LeastBoundary(); got != 2 {
		t.Errorf("the stored boundary is at least %d, want 2", got)
	}
}
