package analysis

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"lpscale/harness/store"
	"lpscale/solver"
)

// summarizeTimes summarises one series of times by worker count.
func summarizeTimes(times map[int][]float64, change func(*store.Record)) Summary {
	runs := store.Runs{Records: map[string]*store.Record{}}
	for _, workers := range slices.Sorted(maps.Keys(times)) {
		for i, seconds := range times[workers] {
			r := &store.Record{
				Key:      "k",
				Workers:  workers,
				Repeat:   i + 1,
				Identity: store.Identity{Problem: "p"},
				Status:   store.OK,
				Seconds:  seconds,
			}
			if change != nil {
				change(r)
			}
			runs.Records[r.ID()] = r
		}
	}
	return Summarize(runs.Everything("test"), runs)
}

func warns(s Series, phrase string) bool {
	return strings.Contains(strings.Join(s.Warnings, "\n"), phrase)
}

func TestSpeedupIsARatioOfMedians(t *testing.T) {
	times := map[int][]float64{1: {12, 100, 11}, 2: {5, 7}, 4: {3.1}, 8: {3}, 16: {3}, 32: {4}}
	s := summarizeTimes(times, nil).Series[0]
	if p := s.Points[1]; p.Seconds != 6 || p.Speedup != 2 || p.Efficiency != 1 || p.SpeedupLow != 0 {
		t.Errorf("%+v", p)
	}
	want := Boundary{Workers: 8, Low: 4, High: 16, Reached: true, Speedup: 4, Knee: 4, KneeLow: 4, KneeHigh: 8}
	if *s.Boundary != want || !warns(s, "at least 6") {
		t.Errorf("%+v, %q", s.Boundary, s.Warnings)
	}
}

func TestWithoutOneWorkerTheBaseIsTheSmallestCount(t *testing.T) {
	s := summarizeTimes(map[int][]float64{20: {10}, 40: {8}}, nil).Series[0]
	if s.Points[1].Speedup != 25 || s.Boundary.Reached || !warns(s, "base is L=20") {
		t.Errorf("%+v", s)
	}
}

func TestIntervalsAreSeededAndContainTheEstimate(t *testing.T) {
	times := map[int][]float64{1: {10, 11, 9, 10.5, 9.5, 10, 10.2}, 2: {5, 5.5, 4.5, 5.2, 5.1, 4.9, 6}}
	p := summarizeTimes(times, nil).Series[0].Points[1]
	if !(9.0/6 < p.SpeedupLow && p.SpeedupLow < p.Speedup && p.Speedup < p.SpeedupHigh && p.SpeedupHigh < 11/4.5) {
		t.Errorf("%+v", p)
	}
	if !reflect.DeepEqual(summarizeTimes(times, nil), summarizeTimes(times, nil)) {
		t.Error("two analyses differ")
	}
}

func TestAYardstickIsBeatenAtTheFirstFasterCountOrNever(t *testing.T) {
	for sequential, beatenAt := range map[float64]*int{5: new(4), 1: nil} {
		s := summarizeTimes(map[int][]float64{1: {9, sequential}, 2: {5}, 4: {3}, 8: {2}}, func(r *store.Record) {
			if r.Repeat == 2 {
				r.Key, r.Solver, r.Layout = "other", "conewalk", solver.Sequential
			}
		})
		want := &Yardstick{Solver: "conewalk", Seconds: sequential, BeatenAt: beatenAt}
		if got := s.Series[0].Yardstick; !reflect.DeepEqual(got, want) {
			t.Errorf("against %v: %+v", sequential, got)
		}
	}
}

func TestPoolingDifferentOriginsWarns(t *testing.T) {
	for phrase, change := range map[string]func(*store.Provenance){
		"2 different builds":     func(p *store.Provenance) { p.Build = "b" },
		"2 different processors": func(p *store.Provenance) { p.CPU = "b" },
		"different hosts (a, b)": func(p *store.Provenance) { p.Hosts = []string{"b"} },
	} {
		s := summarizeTimes(map[int][]float64{1: {2}, 2: {1}}, func(r *store.Record) {
			r.Provenance = store.Provenance{Build: "a", CPU: "a", Hosts: []string{"a"}}
			if r.Workers == 2 {
				change(&r.Provenance)
			}
		}).Series[0]
		if !warns(s, phrase) {
			t.Errorf("no %q in %q", phrase, s.Warnings)
		}
	}
}

func TestTheKneeIsWithinFivePercentOfThePeak(t *testing.T) {
	times := map[int][]float64{1: {100}, 16: {1 / 0.09}, 24: {1 / 0.0949}, 32: {1 / 0.0951}, 64: {10}}
	if knee := summarizeTimes(times, nil).Series[0].Boundary.Knee; knee != 32 {
		t.Errorf("the knee is %d, want 32", knee)
	}
}
