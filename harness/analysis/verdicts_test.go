package analysis_test

import (
	"fmt"
	"slices"
	"sort"
	"strconv"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

var timeGate = analysis.Gate{Scope: analysis.GateTime, Tolerance: 0.05, Noise: analysis.DefaultNoise}

// spreadSeries returns a series that scales perfectly from some seconds on one worker. The runs at each count lie
// evenly around their median, and the furthest are off by the share spread.
func spreadSeries(problem string, seconds, spread float64, repeats int) analysis.Series {
	s := analysis.Series{Identity: store.Identity{Problem: problem, Solver: "command", Backend: "local"}}
	for _, workers := range []int{1, 2, 4, 8} {
		p := analysis.Point{Workers: workers, Runs: repeats, Seconds: seconds / float64(workers)}
		for i := range repeats {
			offset := 2*float64(i)/float64(repeats-1) - 1
			p.Samples = append(p.Samples, p.Seconds*(1+spread*offset))
		}
		s.Points = append(s.Points, p)
	}
	return s
}

func summaryOf(series ...analysis.Series) analysis.Summary { return analysis.Summary{Series: series} }

func onlyEntry(t *testing.T, name string, s analysis.Summary) analysis.Entry {
	t.Helper()
	entries, err := timeGate.Entries(name, name, s)
	testenv.Must(t, err)
	if len(entries) != 1 {
		t.Fatalf("the summary %s gives %d entries", name, len(entries))
	}
	return entries[0]
}

func historyOf(t *testing.T, summaries ...analysis.Summary) analysis.History {
	t.Helper()
	var entries []analysis.Entry
	for i, s := range summaries {
		entries = append(entries, onlyEntry(t, strconv.Itoa(i), s))
	}
	h, err := timeGate.History(entries, "")
	testenv.Must(t, err)
	return h
}

// bisectionOf searches some commits, whose hashes are their numbers from 0.
func bisectionOf(
	t *testing.T, commits int, measure func(commit, effort int) analysis.Summary,
) (analysis.Bisection, error) {
	b := analysis.Bisector{Gate: timeGate}
	for i := range commits {
		b.Commits = append(b.Commits, store.Commit{Hash: strconv.Itoa(i)})
	}
	b.Measure = func(c store.Commit, effort int) (analysis.Entry, error) {
		i, err := strconv.Atoi(c.Hash)
		return onlyEntry(t, c.Hash, measure(i, effort)), err
	}
	return b.Run()
}

func verdictOn(t *testing.T, b analysis.Bisection, hash string) analysis.Test {
	t.Helper()
	i := slices.IndexFunc(b.Tests, func(test analysis.Test) bool { return test.Hash == hash })
	if i < 0 {
		t.Fatalf("the commit %s is not among the tests %+v", hash, b.Tests)
	}
	return b.Tests[i]
}

func TestNoiseMakesAPassingHistoryInconclusive(t *testing.T) {
	for spread, want := range map[float64]bool{0.005: false, 0.4: true} {
		s := summaryOf(spreadSeries("app", 8, spread, 7))
		if h := historyOf(t, s, s, s); !h.Passed || h.Inconclusive != want {
			t.Errorf("with a spread of %v, passed is %t and inconclusive is %t", spread, h.Passed, h.Inconclusive)
		}
	}
}

// Each further series is a further chance of a false alarm, so a change in one of many needs more evidence.
func TestHistoriesAndBisectionsShareTheFalseAlarmRateAmongSeries(t *testing.T) {
	for name, raisesAlarm := range map[string]func(before, after analysis.Summary) bool{
		"history": func(before, after analysis.Summary) bool { return !historyOf(t, before, after).Passed },
		"bisection": func(before, after analysis.Summary) bool {
			_, err := bisectionOf(t, 2, func(commit, _ int) analysis.Summary {
				return []analysis.Summary{before, after}[commit]
			})
			if !fault.IsRequest(err) { // a request error says that the ends do not differ
				testenv.Must(t, err)
			}
			return err == nil
		},
	} {
		// finds reports whether a slowdown of one series, in thousandths, raises an alarm beside some steady series.
		finds := func(slowdown, steady int) bool {
			sweep := func(seconds int) analysis.Summary {
				s := summaryOf(spreadSeries("app", float64(seconds), 0.15, 7))
				for i := range steady {
					s.Series = append(s.Series, spreadSeries(fmt.Sprint("steady", i), 1000, 0.15, 7))
				}
				return s
			}
			return raisesAlarm(sweep(1000), sweep(1000+slowdown))
		}
		least := sort.Search(1000, func(slowdown int) bool { return finds(slowdown, 0) })
		if finds(least, 99) {
			t.Errorf("a %s finds %d thousandths in one of 100 series, as it barely does in one alone", name, least)
		}
		if !finds(2*least, 99) {
			t.Errorf("a %s misses %d thousandths in one of 100 series", name, 2*least)
		}
	}
}

func TestABisectionRepeatsOnlyACommitThatIsInDoubt(t *testing.T) {
	b, err := bisectionOf(t, 5, func(commit, effort int) analysis.Summary {
		switch {
		case commit == 2 && effort == 1: // a disturbance makes this good commit look bad
			return summaryOf(spreadSeries("app", 9.2, 0.4, 7))
		case commit < 3:
			return summaryOf(spreadSeries("app", 8, 0.005, 7*effort))
		}
		return summaryOf(spreadSeries("app", 10, 0.005, 7*effort))
	})
	testenv.Must(t, err)
	if disturbed := verdictOn(t, b, "2"); disturbed.Verdict != analysis.Good || disturbed.Effort != 2 {
		t.Fatalf("the disturbed commit is %s at the effort %d, want good at 2", disturbed.Verdict, disturbed.Effort)
	}
	if quiet := verdictOn(t, b, "3"); b.FirstBad != "3" || quiet.Effort != 1 {
		t.Errorf("the first bad commit is %q, and 3 took the effort %d; want 3 at 1", b.FirstBad, quiet.Effort)
	}
}

func TestABisectionRepeatsEndsThatAreInDoubt(t *testing.T) {
	b, err := bisectionOf(t, 2, func(commit, effort int) analysis.Summary {
		spread := 0.005
		if effort == 1 {
			spread = 0.6
		}
		return summaryOf(spreadSeries("app", 8+2*float64(commit), spread, 7*effort))
	})
	testenv.Must(t, err)
	if end := verdictOn(t, b, "1"); b.FirstBad != "1" || end.Effort != 2 {
		t.Errorf("the first bad commit is %q at the effort %d, want 1 at 2", b.FirstBad, end.Effort)
	}
}

func TestABisectionSkipsACommitWithAWrongAnswer(t *testing.T) {
	// One run of the middle commit goes badly, and its other runs still give a time at every count.
	for status, want := range map[store.Status]analysis.Verdict{
		store.Wrong:  analysis.Skipped,
		store.Failed: analysis.Good,
	} {
		b, err := bisectionOf(t, 3, func(commit, effort int) analysis.Summary {
			s := summaryOf(spreadSeries("app", []float64{8, 8, 12}[commit], 0.005, 7*effort))
			if commit == 1 {
				s.Failed = []analysis.Failure{{Series: s.Series[0].Label(), Workers: 2, Status: status}}
			}
			return s
		})
		testenv.Must(t, err)
		if got := verdictOn(t, b, "1").Verdict; got != want || (b.FirstBad == "") != (want == analysis.Skipped) {
			t.Errorf("a commit with a %s run is %s, want %s; the first bad one is %q", status, got, want, b.FirstBad)
		}
	}
}
