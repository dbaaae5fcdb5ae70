package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

var (
	sixCounts   = []int{1, 4, 8, 12, 16, 24}
	defaultGate = Gate{Tolerance: 0.05, Noise: DefaultNoise}
)

// peakAt is a curve with a fixed cost, which is least at a count.
func peakAt(peak, slowness float64) func(float64) float64 {
	return func(l float64) float64 { return slowness * (1/l + 0.05 + l/(peak*peak)) }
}

// curves gives the true curve of each commit.
type curves func(commit int) func(workers float64) float64

// day is the noise between commits: one factor for all counts, and one for each.
type day struct{ shared, each float64 }

var days = map[string]day{"shared": {shared: 0.01}, "each count": {each: 0.01}}

// entry measures a curve with 3% noise in its runs.
func (d day) entry(t *testing.T, random *rand.Rand, i int, curve func(float64) float64, repeats int) Entry {
	shared := lognormal(d.shared)(random)
	var series Series
	for _, l := range sixCounts {
		p := Point{Workers: l, Runs: repeats}
		own := shared * lognormal(d.each)(random)
		for range repeats {
			p.Samples = append(p.Samples, curve(float64(l))*own*plain.run(random))
		}
		p.Seconds = median(p.Samples)
		series.Points = append(series.Points, p)
	}
	s := Summary{Series: []Series{series}}
	entries, err := defaultGate.Entries("", strconv.Itoa(i), s)
	testenv.Must(t, err)
	return entries[0]
}

func (d day) history(t *testing.T, random *rand.Rand, g Gate, commits int, at curves) History {
	var entries []Entry
	for i := range commits {
		entries = append(entries, d.entry(t, random, i, at(i), 5))
	}
	h, err := g.History(entries, "")
	testenv.Must(t, err)
	return h
}

// from returns a history that goes from one curve to another at a commit.
func from(at int, before, after func(float64) float64) curves {
	return func(i int) func(float64) float64 {
		if i < at {
			return before
		}
		return after
	}
}

func forEachDay(t *testing.T, test func(*testing.T, day, *rand.Rand)) {
	testenv.Long(t)
	for name, d := range days {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, d, rand.New(rand.NewPCG(*seed, uint64(len(name)))))
		})
	}
}

func TestHistoriesPlaceTheirChanges(t *testing.T) {
	forEachDay(t, func(t *testing.T, d day, random *rand.Rand) {
		usual := peakAt(16, 1)
		var alarms, noisyAlarms, boundaries, slowdowns, drifts, creeps, ramps rate
		for range 200 {
			at := 1 + random.IntN(29)
			isOneStep := func(h History) bool {
				return len(h.Changes) == 1 && h.Changes[0].Kind == Step && h.Changes[0].At == strconv.Itoa(at)
			}
			h := d.history(t, random, defaultGate, 30, from(0, usual, usual))
			alarms.add(len(h.Changes) > 0 || !h.Passed)
			h = day{shared: 4 * d.shared, each: 4 * d.each}.history(t, random, defaultGate, 30, from(0, usual, usual))
			noisyAlarms.add(len(h.Changes) > 0 || !h.Passed)
			h = d.history(t, random, defaultGate, 30, from(at, usual, peakAt(12, 1)))
			boundaries.add(isOneStep(h) && !h.Passed)
			h = d.history(t, random, defaultGate, 30, from(at, usual, peakAt(16, 1.1)))
			slowdowns.add(isOneStep(h) && h.Passed)
			timed := defaultGate
			timed.Scope = GateTime
			h = d.history(t, random, timed, 30, func(i int) func(float64) float64 {
				return peakAt(16, math.Pow(1.005, float64(i)))
			})
			drifts.add(len(h.Changes) == 1 && h.Changes[0].Kind == Drift && !h.Passed)
			h = d.history(t, random, timed, 12, func(i int) func(float64) float64 {
				return peakAt(16, math.Pow(1.02, float64(min(max(i-3, 0), 5))))
			})
			creeps.add(len(h.Changes) > 0 && !h.Passed)
			ramps.add(len(h.Changes) == 1 && h.Changes[0].Kind == Drift)
		}
		alarms.within(t, "flat histories with a change", 0, 0.05)
		noisyAlarms.within(t, "the same with 4% between commits", 0, 0.05)
		boundaries.within(t, "a boundary that falls by a quarter is one step at its commit", 0.9, 1)
		slowdowns.within(t, "a 10% slowdown is one step at its commit", 0.9, 1)
		drifts.within(t, "0.5% a commit is one drift", 0.9, 1)
		creeps.within(t, "five of twelve commits that each cost 2% fail", 0.9, 1)
		ramps.within(t, "they are one drift", 0.8, 1)
	})
}

// bisect searches commits whose curves are given, or nil for one that does not build. A commit's own noise stays
// the same however often it is measured.
func (d day) bisect(t *testing.T, random *rand.Rand, commits int, at curves) (Bisection, error) {
	b := Bisector{Gate: defaultGate}
	var factors [][]float64
	for i := range commits {
		b.Commits = append(b.Commits, store.Commit{Hash: strconv.Itoa(i)})
		shared := lognormal(d.shared)(random)
		factors = append(factors, nil)
		for range sixCounts {
			factors[i] = append(factors[i], shared*lognormal(d.each)(random))
		}
	}
	b.Measure = func(c store.Commit, effort int) (Entry, error) {
		i, _ := strconv.Atoi(c.Hash)
		if at(i) == nil {
			return Entry{Failure: "it does not build"}, nil
		}
		curve := func(l float64) float64 { return at(i)(l) * factors[i][slices.Index(sixCounts, int(l))] }
		return day{}.entry(t, random, i, curve, 5*effort), nil
	}
	return b.Run()
}

func TestBisectionsNameTheirCommit(t *testing.T) {
	forEachDay(t, func(t *testing.T, d day, random *rand.Rand) {
		for name, worse := range map[string]func(float64) float64{"boundary": peakAt(12, 1), "time": peakAt(16, 1.1)} {
			random := rand.New(rand.NewPCG(*seed, uint64(len(name))))
			var right rate
			for range 200 {
				at := 1 + random.IntN(64)
				b, err := d.bisect(t, random, 65, from(at, peakAt(16, 1), worse))
				right.add(err == nil && b.FirstBad == strconv.Itoa(at))
			}
			right.within(t, "the right one of 64 commits, by "+name, 0.95, 1)
		}
		var refused rate
		for range 100 {
			_, err := d.bisect(t, random, 65, from(0, nil, peakAt(16, 1)))
			refused.add(fault.IsRequest(err) && strings.Contains(err.Error(), "do not differ"))
		}
		refused.within(t, "equal ends are refused", 0.95, 1)
	})
}

func TestABisectionGoesRoundCommitsThatDoNotBuild(t *testing.T) {
	for _, test := range []struct {
		broken []int
		want   string
	}{
		{broken: []int{7, 8, 9, 3}, want: "[12]"},
		{broken: []int{10, 11}, want: "[10 11 12]"},
		{broken: []int{12}, want: "[12 13]"},
	} {
		b, err := day{}.bisect(t, rand.New(rand.NewPCG(1, 2)), 17, func(i int) func(float64) float64 {
			if slices.Contains(test.broken, i) {
				return nil
			}
			return from(12, peakAt(16, 1), peakAt(8, 1))(i)
		})
		testenv.Must(t, err)
		var got []string
		for _, c := range b.Candidates {
			got = append(got, c.Hash)
		}
		if fmt.Sprint(got) != test.want || (b.FirstBad != "") != (len(got) == 1) {
			t.Errorf("without %v: got %v and %q, want %s", test.broken, got, b.FirstBad, test.want)
		}
	}
}

func TestABisectionFindsTheFirstOfTwoRegressions(t *testing.T) {
	b, err := day{}.bisect(t, rand.New(rand.NewPCG(1, 2)), 33, func(i int) func(float64) float64 {
		return from(5, peakAt(16, 1), from(20, peakAt(16, 1.2), peakAt(16, 1.8))(i))(i)
	})
	if err != nil || b.FirstBad != "5" || math.Abs(b.Share-math.Log(1.2)/math.Log(1.8)) > 0.05 {
		t.Errorf("got %q with a share of %v, and %v", b.FirstBad, b.Share, err)
	}
}
