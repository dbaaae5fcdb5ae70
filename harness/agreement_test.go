package harness

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/report"
	"lpscale/internal/testenv"
)

// These tests hold the sentences, the tables and the CSV files of one result to each other.

// tableOf returns a table of six repeats at each of the counts 1, 2, 4 and so on up to last.
func tableOf(noun string, last int, seconds func(l float64) float64) string {
	table := noun + ",seconds\n"
	for l := 1; l <= last; l *= 2 {
		for r := range 6 {
			table += fmt.Sprintf("%d,%g\n", l, seconds(float64(l))*(1+0.001*float64(r)))
		}
	}
	return table
}

// scalesFromEight is slow on fewer than 8 workers, and scales perfectly from there.
func scalesFromEight(l float64) float64 {
	if l < 8 {
		return 200 + 800/l
	}
	return 2400 / l
}

func asJSON(t *testing.T, s analysis.Summary) string {
	data, err := json.Marshal(s)
	testenv.Must(t, err)
	return string(data)
}

func TestEveryOrderOfChoicesGivesTheSameSummary(t *testing.T) {
	s := newStudy(t, "t.csv", tableOf("workers", 64, scalesFromEight))
	rebase := func(s *analysis.Summary) { testenv.Must(t, s.Rebase(8)) }
	predict := func(s *analysis.Summary) { testenv.Must(t, s.Predict(nil, []int{128})) }
	recommend := func(s *analysis.Summary) { s.Recommend(0.8) }
	reread := func(s *analysis.Summary) {
		stored, err := analysis.ParseSummary("summary.json", asJSON(t, *s))
		testenv.Must(t, err)
		*s = stored
	}
	var first string
	for _, steps := range [][]func(*analysis.Summary){
		{rebase, recommend, predict},
		{predict, recommend, rebase},
		{recommend, reread, predict, rebase},
		{rebase, reread, recommend, rebase, predict},
	} {
		summary, err := Reporter{}.summarize(s.path("t.csv"))
		testenv.Must(t, err)
		for _, step := range steps {
			step(&summary)
		}
		if got := summary.Predictions[0].Recommended.Workers; got != 128 {
			t.Errorf("from the base 8, the predicted count to ask for is %d, want 128", got)
		}
		if first == "" {
			first = asJSON(t, summary)
		} else if got := asJSON(t, summary); got != first {
			t.Errorf("got\n%s\nwant\n%s", got, first)
		}
	}
}

func TestAWarningFollowsTheBase(t *testing.T) {
	const superlinear = "above 200%"
	const table = "workers,seconds\n1,100\n2,10\n4,5\n"
	s := newStudy(t)
	for base, want := range map[int]bool{0: true, 2: false} {
		_, err := s.report(table, Reporter{NoPlots: true, Base: base})
		if err != nil || strings.Contains(s.log.String(), superlinear) != want {
			t.Errorf("base %d: %v\n%s", base, err, s.log)
		}
	}
}

func TestCountsOfNodesAreNeverCalledL(t *testing.T) {
	before := "nodes,seconds\n2,40\n4,20\n8,10\n16,9\n32,12\n"
	after := "nodes,seconds\n2,40\n4,20\n8,20\n16,30\n"
	s := newStudy(t, "before.csv", before, "after.csv", after)
	r := Reporter{Out: s.out, Log: s.log, NoPlots: true, Verbose: true, Base: 32}
	r.Targets = &Targets{Workers: []int{1, 4, 512, 100000}}
	_, err := r.Report([]string{s.path("before.csv"), s.path("after.csv")}, s.path("out"))
	testenv.Must(t, err)
	h := historian(analysis.GateBoth)
	c, err := h.Check(s.path("after.csv"), s.path("before.csv"))
	testenv.Must(t, err)
	testenv.Must(t, report.PrintComparisonMarkdown(s.out, c))
	history, err := s.history(h, "before.csv", "after.csv")
	testenv.Must(t, err)
	testenv.Must(t, report.PrintHistoryMarkdown(s.out, history))
	all := s.out.String() + s.log.String() + s.read("out/summary.json")
	s.contains(all, "time at 16 nodes", "no time at 1 node", "512 nodes is 16 times", "runs at 32 nodes are missing",
		"peak speedup over 2 nodes: ")
	if found := regexp.MustCompile(`.*L=.*`).FindAllString(all, -1); found != nil {
		t.Errorf("%q", found)
	}
}

func TestExtremeFiguresHaveNoExponent(t *testing.T) {
	s := newStudy(t)
	for table, want := range map[string]string{
		"threads,throughput\n1,600\n2,1.2\n":                       "the rate is 99.8% lower",
		"threads,seconds\n1,1\n2,5000\n":                           "takes 5000 times as long",
		"series,threads,seconds\na,1,2\na,2,1\nb,1,4e3\nb,2,3e3\n": "2000× at 1 thread, 3000× at 2 threads",
	} {
		_, err := s.report(table, Reporter{NoPlots: true})
		testenv.Must(t, err)
		s.contains(s.out.String(), want)
	}
}

func TestTheFallAfterThePeakIsWhatRestsOnOneRun(t *testing.T) {
	s := newStudy(t)
	_, err := s.report("workers,seconds\n1,0.1\n4,0.02572\n8,0.01376\n16,0.008408\n32,0.009113\n64,0.01365\n",
		Reporter{NoPlots: true})
	testenv.Must(t, err)
	s.contains(s.out.String(), "peaks at L=16")
	s.contains(s.log.String(), "the fall after the peak rests on a single run, at L=64")
}

func TestALowerBoundIsTheSameInEveryFile(t *testing.T) {
	table := "n,workers,seconds\n"
	for _, n := range []float64{10, 20} {
		for l, seconds := range map[int]float64{1: 8, 8: 1, 16: 0.96} {
			for r := range 7 {
				table += fmt.Sprintf("%g,%d,%g\n", n, l, n*seconds*(0.85+0.05*float64(r)))
			}
		}
	}
	s := newStudy(t)
	_, err := s.report(table, Reporter{NoPlots: true})
	testenv.Must(t, err)
	s.contains(s.read("out/summary.md"), "flat from L=8", "| 10 | ≥ 8 |", "Scalability boundary: ≥ 8.")
	s.contains(s.read("out/sizes.csv"), ",10,false,8,false,")
	s.contains(s.read("out/summary.csv"), ",1,80,8,false,")
}

func TestMeasuredBarsAreNotExportedAsPredictedForTheirName(t *testing.T) {
	s := newStudy(t)
	sweep := newSweep(t, s.path("out"), `
solvers:
  - {name: command, label: predicted, argv: &app [echo, "all 4 part {workers}"], seconds: 'all (\d)',
     phases: {part: 'part (\d)'}}
  - {name: command, label: other, argv: *app, seconds: 'all (\d)', phases: {part: 'part (\d)'}}
workers: [1, 2]
repeats: 1
warmup: 0
figures: [{name: bars, panels: [breakdown]}]`)
	sweep.NoPlots = false
	testenv.Must(t, sweep.Run(t.Context()))
	if bars := s.read("out/plots/bars.csv"); strings.Contains(bars, "true") || !strings.Contains(bars, "\npredicted") {
		t.Errorf("%s", bars)
	}
}

func TestTenSeriesFitOnAScreenWithTheirAnswersFirst(t *testing.T) {
	for name, solvers := range map[string]string{
		"good":    "{name: alfamove, schedule: [block, shuffled]}",
		"failing": "[{name: alfamove, max_iterations: 1}, edgewalk]",
	} {
		s := newStudy(t)
		sweep := newSweep(t, s.path("out"), `
problems: {generator: hypercube, n: [4, 5, 6, 7, 8]}
workers: [2, 4, 8]
backend: sim
sim: {clock: work, repeats: 1}
solvers: `+solvers)
		sweep.Out, sweep.Log = s.out, s.log
		if err := sweep.Run(t.Context()); (err == nil) != (name == "good") {
			t.Fatal(err)
		}
		brief := s.log.String() + s.out.String()
		opensWell := name != "good" || strings.HasPrefix(s.out.String(), "10 series")
		if lines := strings.Count(brief, "\n"); lines > 50 || !opensWell {
			t.Errorf("%s takes %d lines:\n%s", name, lines, brief)
		}
		sweep.Verbose = true
		_ = sweep.Report() // the report only repeats the error of the run
		s.contains(s.out.String(), "--verbose prints all", "Scalability boundary", "Provenance")
	}
}

func TestTheReleasedTextsOfWarningsAreStillRecognised(t *testing.T) {
	stored, err := analysis.ParseSummary("summary.json", `{"format": 1, "series": [{"problem": "p", "counts": "nodes",
		"warnings": ["there is no time at L=1, so the base is L=2, taken as perfectly efficient",
		"the efficiency at L=4 is above 200%, which caches seldom explain; check that those runs did the whole work",
			"too few repeats for a 95% interval: at least 6 good runs are needed at each worker count"],
		"points": [{"workers": 2, "seconds": 10, "speedup": 2, "efficiency": 1},
			{"workers": 4, "seconds": 1, "speedup": 20, "efficiency": 5}]}]}`)
	testenv.Must(t, err)
	testenv.Must(t, stored.Rebase(4))
	s := stored.Series[0]
	if len(s.Warnings) != 1 || len(s.WarningList) != 1 || s.WarningList[0].Kind != "few_repeats" {
		t.Errorf("%q, %v", s.Warnings, s.WarningList)
	}
}

func TestASummaryThatAProgramHasBuiltOrEditedIsDerivedAnew(t *testing.T) {
	series := func(problem, solver string, seconds float64) (s analysis.Series) {
		s.Problem, s.Solver, s.Backend = problem, solver, "local"
		s.Points = []analysis.Point{{Workers: 1, Seconds: seconds}}
		return s
	}
	s := analysis.Summary{Series: []analysis.Series{
		series("a.mps", "x", 1), series("a.mps", "y", 2), series("b.mps", "x", 30), series("b.mps", "y", 40),
	}}
	s.Recommend(0)
	s.Series[0].Points[0].Seconds = 3
	if got := s.Benchmarks()[0].Entrants[0].Outcomes[0].Seconds; got != 3 || len(s.Comparisons) != 2 {
		t.Errorf("the first time is %v, and the comparisons are %+v", got, s.Comparisons)
	}
}

func TestAnOverlayTakesNoYardstickFromAnotherInput(t *testing.T) {
	const sweep = "{problems: hypercube:4, solvers: %s, workers: [1, 2], repeats: 1, warmup: 0}"
	parallel := newStudy(t).run(fmt.Sprintf(sweep, "alfamove"))
	sequential := newStudy(t).run(fmt.Sprintf(sweep, "simplex"))
	if y := analysis.Overlay([]analysis.Summary{parallel, sequential}).Series[0].Yardstick; y != nil {
		t.Errorf("%+v", y)
	}
}

func TestWhatTheReportCallsUnknownOrABoundIsSoInTheOtherOutputs(t *testing.T) {
	s := newStudy(t, "before.csv", "workers,seconds\n1,8\n2,4\n4,2\n", "after.csv", "workers,seconds\n1,8\n2,4\n4,6\n")
	h := historian(analysis.GateScaling)
	history, err := s.history(h, "before.csv", "after.csv")
	testenv.Must(t, err)
	testenv.Must(t, report.PrintHistory(s.out, history, ""))
	s.contains(s.out.String(), "boundary: 2, was 4 (-50.0%); 4 is the last count, and so a lower bound")
	s.contains(s.read("history/history.csv"), ",true\nafter,")

	_, err = s.report("workers,seconds,state\n1,9,TIMEOUT\n2,5,COMPLETED\n4,9,TIMEOUT\n", Reporter{NoPlots: true})
	testenv.Must(t, err)
	s.contains(s.out.String(), "The speedup is not known")
	s.contains(s.read("out/summary.csv"), ",4,0,9,,,,,,,0,false,1,9,,false,,")
}
