package report

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

// These tests hold each sentence to the runs that it rests on.

type times map[int][]float64

func (all times) summary(change func(*store.Record)) analysis.Summary {
	runs := store.Runs{Records: map[string]*store.Record{}}
	for _, workers := range slices.Sorted(maps.Keys(all)) {
		for i, seconds := range all[workers] {
			r := &store.Record{Key: "k", Workers: workers, Repeat: i + 1, Status: store.OK, Seconds: seconds}
			r.Problem = "p"
			if change != nil {
				change(r)
			}
			runs.Records[r.ID()] = r
		}
	}
	return analysis.Summarize(runs.Everything("test"), runs)
}

// says demands some phrases of a text. One that starts with ! must be absent.
func says(t *testing.T, got string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if absent, mustLack := strings.CutPrefix(phrase, "!"); strings.Contains(got, absent) == mustLack {
			t.Errorf("want %q of:\n%s", phrase, got)
		}
	}
}

func printed(t *testing.T, s analysis.Summary) string {
	t.Helper()
	var out bytes.Buffer
	testenv.Must(t, Print(&out, s, Files{}))
	return out.String()
}

func exact(r *store.Record) { r.Deterministic = true }

func TestWholeNodesAreJudgedByNodeHours(t *testing.T) {
	on := func(setting string) func(*store.Record) {
		return func(r *store.Record) {
			r.Solver, r.Backend, r.Setting = "s", "slurm", setting
			r.Placement = &store.Placement{Nodes: make([]store.Node, (r.Workers+7)/8)}
		}
	}
	curve := times{1: {3600}, 2: {2500}, 8: {630}, 16: {450}}
	says(t, printed(t, curve.summary(on("exclusive=true"))),
		"Ask for L=8 on 1 node: 100.0% efficiency by nodes", "0.175 node-hours")
	says(t, printed(t, curve.summary(on(""))), "Ask for L=1, at a cost of 1.00 worker-hours a run")
	curve[16] = []float64{350}
	says(t, printed(t, curve.summary(on("exclusive=true"))), "Ask for L=16 on 2 nodes: 90.0% efficiency by nodes")
}

func TestARecommendationSpeaksOfTheCountsThatWereTried(t *testing.T) {
	says(t, printed(t, times{1: {100}, 63: {3}, 640: {1}}.summary(nil)),
		"no larger count that was tried", "No count between 1 and 63", "measure L=8 next")
}

func TestOnlyAClearGainOnRealCoresIsRecommended(t *testing.T) {
	says(t, printed(t, times{1: {10, 3, 9}, 2: {2.7, 8, 2.6}}.summary(nil)), "Ask for L=1,")
	says(t, printed(t, times{1: {10, 9.8, 10.1}, 2: {3, 3.1, 2.9}}.summary(nil)), "Ask for L=2: 166.7%")
	onTwoCores := func(r *store.Record) { r.Oversubscribed = r.Workers > 2 }
	says(t, printed(t, times{1: {8}, 2: {4}, 4: {2}}.summary(onTwoCores)), "Ask for L=2:")
}

func TestASeriesThatAlwaysTimesOutIsABound(t *testing.T) {
	s := times{1: {0, 0}, 2: {0, 0}}.summary(func(r *store.Record) { r.Status, r.Limit = store.Timeout, 5 })
	says(t, printed(t, s), "timed out at every count", "≥ 5.000", "!Ask for", "!Scalability boundary")
	dir := t.TempDir()
	files, err := Write(dir, s, true)
	if err != nil || !slices.Equal(files.Plots, []string{"runtime"}) {
		t.Errorf("%v, %v", files.Plots, err)
	}
	if _, err := analysis.Compare(s, s, 0.05); err == nil {
		t.Error("bounds alone were taken as a baseline")
	}
}

func TestThePageCallsOnlyVerifiedAnswersVerified(t *testing.T) {
	for solver, want := range map[string]string{"alfamove": "real and verified", "command": "!real and verified"} {
		var page bytes.Buffer
		s := times{1: {2}, 2: {1}}.summary(func(r *store.Record) { r.Solver, r.Predicted = solver, true })
		testenv.Must(t, document.HTML(&page, newBuilder(s).document(nil, nil)))
		says(t, page.String(), want, "not measured")
	}
}

func TestAPlateauIsNoPeakAndABoundaryHasOneLowerBound(t *testing.T) {
	says(t, printed(t, times{1: {10}, 30: {1}, 35: {1.0003}}.summary(exact)),
		"flat from L=30", "!peaks", "!0.0% longer")
	wide := func(v float64) []float64 {
		return []float64{v, 1.1 * v, 0.9 * v, 1.15 * v, 0.85 * v, 1.05 * v, 0.95 * v}
	}
	curve := times{1: wide(8), 8: wide(1), 16: wide(0.93), 32: wide(2)}
	says(t, printed(t, curve.summary(func(r *store.Record) { r.Oversubscribed = r.Workers > 16 })),
		"boundary is ≥ 8", "Scalability boundary: ≥ 8.", "!≥ 16")
}

func TestWeakScalingGivesTheLargestEfficientCount(t *testing.T) {
	says(t, printed(t, times{1: {4}, 2: {4.3}, 4: {5.2}, 8: {8}}.summary(func(r *store.Record) { r.Weak = true })),
		"L=4 is the largest that keeps a weak-scaling efficiency of 75%", "!faster")
	says(t, printed(t, times{1: {4}, 2: {8}}.summary(func(r *store.Record) { r.Weak = true })),
		"No count above L=1 that was tried keeps", "!faster")
}

func verdictOf(t *testing.T, scope analysis.Scope, now, old analysis.Summary) string {
	t.Helper()
	c, err := analysis.Gate{Scope: scope, Tolerance: 0.05, Noise: 0.03}.Compare(now, old)
	testenv.Must(t, err)
	var out bytes.Buffer
	testenv.Must(t, PrintComparison(&out, c))
	return out.String()
}

func TestTheGateClaimsOnlyWhatItCompared(t *testing.T) {
	steady := func(v float64) []float64 { return []float64{v, 1.01 * v, 0.99 * v, v, 1.02 * v, 0.98 * v, v} }
	old := times{1: steady(8), 2: steady(4)}
	wrongAt4 := times{1: steady(8), 2: steady(4), 4: {2}}.summary(func(r *store.Record) {
		if r.Workers == 4 {
			r.Status = store.Wrong
		}
	})
	says(t, verdictOf(t, analysis.GateScaling, wrongAt4, old.summary(nil)),
		"runs at L=4 failed", "Failed: 1 regression")
	says(t, verdictOf(t, analysis.GateScaling, times{4: steady(9)}.summary(nil), times{4: steady(2)}.summary(nil)),
		"inconclusive", "!nothing")
	stalling := times{1: steady(8), 2: slices.Concat(steady(4)[:3], steady(20)[:4])}
	for _, scope := range []analysis.Scope{analysis.GateScaling, analysis.GateBoth} {
		says(t, verdictOf(t, scope, stalling.summary(nil), old.summary(nil)), "inconclusive", "!nothing")
	}
}

func TestManySeriesOpenWithOneTable(t *testing.T) {
	var all []analysis.Summary
	for i := range 5 {
		all = append(all, times{1: {8}, 2: {4}, 4: {3}, 8: {5}}.summary(func(r *store.Record) {
			r.Problem = fmt.Sprint("p", i)
			r.Predicted = i == 4
		}))
	}
	says(t, printed(t, analysis.Overlay(all[:4])), "Ask for L=2", "!ask for")
	s := analysis.Overlay(all)
	var screen bytes.Buffer
	testenv.Must(t, Files{doc: newBuilder(s).document(nil, nil)}.Print(&screen, io.Discard, false))
	out := strings.Join(strings.Fields(screen.String()), " ")
	says(t, out, "series ask for efficiency boundary note p0 L=2 100.0% 4 p1", "100.0% 4 predicted", "!Ask for")
	var page bytes.Buffer
	testenv.Must(t, document.HTML(&page, newBuilder(s).document(nil, []document.Figure{{Title: "Speedup"}})))
	before, after, _ := strings.Cut(page.String(), "<figure")
	says(t, before, "ask for", "!Ask for")
	says(t, after, "Ask for L=2")
}
