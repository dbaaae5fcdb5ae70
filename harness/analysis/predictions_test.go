package analysis_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
	"lpscale/solver"
)

// amdahlSweep is a sweep on nodes of four ranks. Its times follow Amdahl's law, and grow in step with the size.
type amdahlSweep struct {
	sizes, workers []int
	// spoil, unless it is nil, changes the record of a run.
	spoil func(size int, r *store.Record)
}

func (a amdahlSweep) summary() analysis.Summary {
	var manifest store.Manifest
	runs := store.Runs{Records: map[string]*store.Record{}}
	for _, size := range a.sizes {
		series := store.Series{Workers: a.workers, Repeats: 1}
		series.Identity = store.Identity{
			Problem: fmt.Sprint("hypercube:", size),
			Size:    size,
			Solver:  "pdhg",
			Layout:  solver.Peers,
			Backend: "mpi",
		}
		series.Dimensions = dimension.List{{Key: "n", Value: fmt.Sprint(size), Role: dimension.Problem, IsSize: true}}
		for _, workers := range a.workers {
			r := &store.Record{
				Key:       fmt.Sprint("size", size),
				Workers:   workers,
				Repeat:    1,
				Status:    store.OK,
				Seconds:   float64(size) * (1 + 100/float64(workers)),
				Placement: &store.Placement{Nodes: make([]store.Node, (workers+3)/4)},
			}
			if a.spoil != nil {
				a.spoil(size, r)
			}
			series.Keys = append(series.Keys, r.Key)
			runs.Records[r.ID()] = r
		}
		manifest.Series = append(manifest.Series, series)
	}
	return analysis.Summarize(manifest, runs)
}

func (a amdahlSweep) predict(t *testing.T, sizes []int, workers ...int) analysis.Prediction {
	t.Helper()
	s := a.summary()
	testenv.Must(t, s.Predict(sizes, workers))
	return s.Predictions[0]
}

func TestAPredictionIgnoresOversubscribedCounts(t *testing.T) {
	sound := amdahlSweep{sizes: []int{10, 20}, workers: []int{1, 2, 4, 8, 16}}
	crowded := sound
	crowded.workers = append(slices.Clone(sound.workers), 32)
	crowded.spoil = func(_ int, r *store.Record) {
		if r.Workers == 32 {
			r.Oversubscribed = true
			r.Seconds *= 10
		}
	}
	for _, sizes := range [][]int{nil, {40}} {
		got := crowded.predict(t, sizes, 64).Points
		want := sound.predict(t, sizes, 64).Points
		if len(got) != 1 || !reflect.DeepEqual(got, want) {
			t.Errorf("at the sizes %v, an oversubscribed count changes %+v into %+v", sizes, want, got)
		}
	}
}

func TestNodeHoursAreChargedByWholeNodes(t *testing.T) {
	sweep := amdahlSweep{sizes: []int{10, 20}, workers: []int{2, 4, 8, 16}}
	checkCost := func(workers int, seconds, nodeHours float64) {
		t.Helper()
		nodes := map[int]float64{2: 1, 4: 1, 8: 2, 16: 4, 30: 8, 64: 16}[workers]
		if want := nodes * seconds / 3600; !(math.Abs(nodeHours/want-1) < 1e-12) {
			t.Errorf("%d workers for %v s cost %v node-hours, want %v", workers, seconds, nodeHours, want)
		}
	}
	for _, p := range sweep.summary().Series[0].Points {
		checkCost(p.Workers, p.Seconds, p.NodeHours)
	}
	for _, sizes := range [][]int{nil, {40}} {
		points := sweep.predict(t, sizes, 30, 64).Points
		if len(points) != 2 || points[0].Nodes != 8 || points[1].Nodes != 16 {
			t.Errorf("at the sizes %v, the points are %+v, want 8 and 16 nodes", sizes, points)
		}
		for _, p := range points {
			checkCost(p.Workers, p.Seconds, p.NodeHours)
			checkCost(p.Workers, p.SecondsLow, p.NodeHoursLow)
			checkCost(p.Workers, p.SecondsHigh, p.NodeHoursHigh)
		}
	}
}

func TestTheSelfCheckCountsOnlyTheTimesThatItsBandHeld(t *testing.T) {
	for _, test := range []struct {
		name  string
		sizes []int
		// The runs of the largest size take 20 times as long from the count cliff on.
		cliff           int
		hidden, covered int
	}{
		{name: "counts on the curve", cliff: 64, hidden: 2, covered: 2},
		{name: "the last count off the curve", cliff: 32, hidden: 2, covered: 1},
		{name: "both counts off the curve", cliff: 16, hidden: 2, covered: 0},
		{name: "a size on the curve", sizes: []int{80}, cliff: 64, hidden: 6, covered: 6},
		{name: "half of a size off the curve", sizes: []int{80}, cliff: 8, hidden: 6, covered: 3},
	} {
		sweep := amdahlSweep{sizes: []int{40}, workers: []int{1, 2, 4, 8, 16, 32}}
		if test.sizes != nil {
			sweep.sizes = []int{10, 20, 40}
		}
		sweep.spoil = func(size int, r *store.Record) {
			if size == 40 && r.Workers >= test.cliff {
				r.Seconds *= 20
			}
		}
		check := sweep.predict(t, test.sizes, 64).SelfCheck
		if check == nil || len(check.Workers) != test.hidden || check.Covered != test.covered {
			t.Errorf("%s: got %+v, want %d of %d covered", test.name, check, test.covered, test.hidden)
		}
	}
}
