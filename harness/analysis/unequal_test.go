package analysis

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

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
