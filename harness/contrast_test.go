package harness

import (
	"os"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

func TestAReportNamesAStartPointThatARivalDoesNotGet(t *testing.T) {
	for _, c := range []struct {
		problem, solver, file, optimum string
		want                           bool
	}{
		{"hypercube:3", "conewalk", "mps", "1100", true},
		{"hypercube:3", "conewalk", "mtx", "1100", false},
		{"hypercube:3", "simplex", "mps", "1100", false},
		{"klee-minty:3", "conewalk", "mps", "125", false},
	} {
		s := newStudy(t, "app", "#!/bin/sh\necho obj -"+c.optimum)
		s.run(once + "problems: " + c.problem + "\nsolvers: [" + c.solver +
			`, {name: command, argv: [./app, "{problem.` + c.file + `}"], objective: 'obj (\S+)'}]`)
		if got := strings.Contains(s.read("out/summary.md"), "start point"); got != c.want {
			t.Errorf("%+v: got %t", c, got)
		}
	}
}

func TestAnOverlayNamesInputsWhoseContentsDiffer(t *testing.T) {
	s := newStudy(t, "app", "#!/bin/sh\necho took 0.001")
	for name, deck := range map[string]string{"a": "small", "b": "small", "c": "large"} {
		s.write("deck", deck)
		s.run(once + `solvers: {name: command, argv: [./app, "{workers}"], inputs: [deck], seconds: 'took (\S+)'}`)
		testenv.Must(t, os.Rename(s.path("out"), s.path(name)))
	}
	for other, want := range map[string]bool{"b": false, "c": true} {
		s.log.Reset()
		_, err := Reporter{Out: s.out, Log: s.log, NoPlots: true}.
			Report([]string{s.path("a"), s.path(other)}, s.path("both"))
		testenv.Must(t, err)
		if strings.Contains(s.log.String(), "input files") != want {
			t.Errorf("a and %s: got %s", other, s.log)
		}
	}
}

func TestTheOrderOfInputsDoesNotChooseTheShift(t *testing.T) {
	s := newStudy(t)
	for name, keys := range map[string]string{
		"one": "solvers: conewalk\nshift: 1s", "none": "solvers: simplex", "two": "solvers: simplex\nshift: 2s",
	} {
		s.run(once + "problems: [hypercube:2, hypercube:3]\n" + keys)
		testenv.Must(t, os.Rename(s.path("out"), s.path(name)))
	}
	for pair, want := range map[[2]string]float64{
		{"one", "none"}: 1, {"none", "one"}: 1, {"one", "two"}: 10, {"two", "one"}: 10,
	} {
		s.log.Reset()
		summary, err := Reporter{Out: s.out, Log: s.log, NoPlots: true}.
			Report([]string{s.path(pair[0]), s.path(pair[1])}, s.path("both"))
		testenv.Must(t, err)
		if summary.Shift() != want || strings.Contains(s.log.String(), "different shifts") != (want == 10) {
			t.Errorf("%v: the shift is %v, with the warnings %s", pair, summary.Shift(), s.log)
		}
	}
}

func TestAnAxisNamesEachNounOfItsSeries(t *testing.T) {
	s := newStudy(t, "a.csv", "nodes,seconds\n1,8\n2,4\n", "b.csv", "threads,seconds\n1,8\n2,5\n")
	_, err := Reporter{Out: s.out, Log: s.log}.Report([]string{s.path("a.csv"), s.path("b.csv")}, s.path("out"))
	testenv.Must(t, err)
	s.contains(s.read("out/plots/speedup.svg"), "Nodes or threads")
	s.contains(s.log.String(), "a counts nodes, but b counts threads")
}

func TestABreakdownNamesEachNounOfItsPanels(t *testing.T) {
	s := newStudy(t)
	for _, noun := range []string{"workers", "nodes"} {
		s.run("problems: hypercube:4\nsolvers: alfamove\nbackend: sim\n" + noun + ": [1, 2]\n" +
			"sim: {clock: work, repeats: 1, tasks_per_node: 2}")
		testenv.Must(t, os.Rename(s.path("out"), s.path(noun)))
	}
	_, err := Reporter{Out: s.out, Log: s.log}.Report([]string{s.path("workers"), s.path("nodes")}, s.path("out"))
	testenv.Must(t, err)
	s.contains(s.read("out/plots/breakdown.svg"), "Nodes or workers")
}
