package report

import (
	"errors"
	"strings"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

func TestEachCommandsDocumentHasItsTableInAllFiveFormats(t *testing.T) {
	before := times{1: {8}, 2: {4}}.summary(exact)
	after := times{1: {8}, 2: {7.25}}.summary(exact)
	gate := analysis.Gate{Scope: analysis.GateBoth, Tolerance: 0.05}
	check, checkErr := gate.Compare(after, before)
	first, firstErr := gate.Entries("a", "a", before)
	second, secondErr := gate.Entries("b", "b", after)
	history, historyErr := gate.History(append(first, second...), "")
	bisection, bisectErr := analysis.Bisector{
		Gate:    gate,
		Commits: []store.Commit{{Hash: "a"}, {Hash: "b"}},
		Measure: func(c store.Commit, _ int) (analysis.Entry, error) {
			return map[string]analysis.Entry{"a": first[0], "b": second[0]}[c.Hash], nil
		},
	}.Run()
	testenv.Must(t, errors.Join(checkErr, firstErr, secondErr, historyErr, bisectErr))
	for want, d := range map[string]document.Document{
		"7.250":                     newBuilder(after).document(nil, nil),
		"time at L=2: 7.250":        checkDocument(check),
		"peak speedup: 1.10":        newHistoryBuilder(history).document(nil),
		"speedup: 1.10, was 2.00 (": bisectionDocument(bisection),
	} {
		var out [5]strings.Builder
		testenv.Must(t, errors.Join(
			document.Terminal(&out[0], &out[0], d),
			document.Markdown(&out[1], d),
			document.LaTeX(&out[2], d),
			document.HTML(&out[3], d),
			document.CSV(&out[4], d.Tables(document.Answer, document.Detail)[0]),
		))
		for i := range out {
			says(t, out[i].String(), want)
		}
	}
}

// contest returns a benchmark of three solvers on two problems. change may alter any run of three at each count.
func contest(change func(*store.Record)) analysis.Summary {
	runs := store.Runs{Records: map[string]*store.Record{}}
	for _, problem := range []string{"p", "q"} {
		for solver, seconds := range map[string]float64{"parallel": 0.0002, "serial": 0.0008, "outside": 0.002} {
			for _, workers := range map[bool][]int{true: {1, 2}, false: {1}}[solver == "parallel"] {
				for repeat := 1; repeat <= 3; repeat++ {
					r := &store.Record{Key: problem + solver, Workers: workers, Repeat: repeat, Status: store.OK}
					r.Problem, r.Solver, r.Backend, r.Seconds = problem, solver, "local", seconds
					if solver != "parallel" {
						r.Layout = "sequential"
					}
					change(r)
					runs.Records[r.ID()] = r
				}
			}
		}
	}
	return analysis.Summarize(runs.Everything("test"), runs)
}

func TestNoSentenceFindsAWinnerWhereTheBenchmarkCountsATie(t *testing.T) {
	says(t, printed(t, contest(func(*store.Record) {})), "parallel first beats the best sequential solver on 2 of 2")
	coarse := contest(func(r *store.Record) {
		if r.Solver == "outside" {
			r.Clock = store.NetClock
		}
	})
	says(t, printed(t, coarse), "≤ 0.001", "parallel was not clearly faster", "!first beats", "!: at L=1.")
}

func TestEveryTableOfABenchmarkShowsFailedAttempts(t *testing.T) {
	s := contest(func(r *store.Record) {
		if r.Solver == "serial" && r.Repeat > 1 {
			r.Status = store.Failed
		}
	})
	b := newBuilder(s)
	marked := 0
	for _, table := range b.document(nil, nil).Tables(document.Answer, document.Digest) {
		var out strings.Builder
		testenv.Must(t, document.Markdown(&out, document.Of(table)))
		if strings.Contains(out.String(), "relative") {
			says(t, out.String(), "2 of 2!", "others failed")
			marked++
		}
	}
	var sheet strings.Builder
	testenv.Must(t, document.CSV(&sheet, b.benchmarkSheet()))
	says(t, sheet.String(), "p,serial,1,false,ok,0.0008,solve,,,2\n", "p,outside,1,false,ok,0.002,solve,,,0\n")
	if marked != 2 {
		t.Errorf("%d tables of the benchmark were found", marked)
	}
}

func TestACountAtWhichEveryRunFailedIsNamedBesideTheAnswers(t *testing.T) {
	var all []analysis.Summary
	for _, problem := range []string{"a", "b", "c", "d", "e"} {
		all = append(all, times{1: {8}, 2: {4}, 4: {2}}.summary(func(r *store.Record) {
			r.Problem = problem
			if problem == "a" && r.Workers == 4 {
				r.Status = store.Failed
			}
		}))
	}
	says(t, printed(t, all[0]), "the boundary is ≥ 2.\n  Every attempt at L=4 failed")
	says(t, strings.Join(strings.Fields(printed(t, analysis.Overlay(all))), " "), "a L=2 100.0% ≥ 2 failed attempts b")
}

func TestOnlyStrongScalingHasABoundary(t *testing.T) {
	says(t, printed(t, times{1: {4}, 2: {4.3}}.summary(func(r *store.Record) { r.Weak = true })), "!boundary:")
	says(t, printed(t, times{4: {1}, 8: {2}}.summary(exact)), "Scalability boundary: ≤ 4.")
}
