package harness

import (
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

// The maximum of wood is 26, at (3, 3), of which 5 is a constant. So its written file has the minimum −26.
const (
	wood       = "Maximize\n gain: 4 p + 3 q + 5\nSubject To\n wood: p + q <= 6\n glue: 2 p + q <= 9\nEnd\n"
	infeasible = "Minimize\n x + y\nSubject To\n a: x + y <= 1\n b: x + 2 y >= 3\nEnd\n"
	unbounded  = "Minimize\n - x - y\nSubject To\n a: x - y <= 1\n b: x - y >= -3\nEnd\n"
	once       = "workers: 1\nrepeats: 1\nwarmup: 0\n"
)

// attempt runs a configuration that may have failed runs.
func (s study) attempt(source string) analysis.Summary {
	s.Helper()
	if err := s.sweep(source).Run(s.Context()); !errors.Is(err, ErrIncomplete) {
		testenv.Must(s, err)
	}
	return s.summary()
}

// verdictOf gives the check of a sweep's last series, or else the status and the cause of its first failure.
func verdictOf(summary analysis.Summary) string {
	if len(summary.Failed) > 0 {
		return fmt.Sprint(summary.Failed[0].Status, ": ", summary.Failed[0].Cause)
	}
	return "ok: " + strings.Join(summary.Series[len(summary.Series)-1].Answer.Checks, ";")
}

func TestAnOutsideAnswerIsVerifiedOrWrong(t *testing.T) {
	const (
		value   = `objective: 'obj (\S+)'`
		point   = "solution: x"
		refused = "wrong: the answer failed verification: "
		words   = value + ", infeasible: no point, unbounded: no limit"
	)
	for _, c := range []struct{ problem, keys, script, want string }{
		{"hypercube:3", value, "echo obj -1100", "ok: known optimum"},
		{"hypercube:3", value, "echo obj -900; echo obj -1100.0005", "ok: known optimum"},
		{"hypercube:3", value, "echo obj -1100.01", refused + "the objective is 1100.01"},
		{"hypercube:3", value + ", tolerance: 1e-4", "echo obj -1100.01", "ok: known optimum"},
		{"hypercube:3", value, "echo obj 1100", "the written file minimises"},
		{"hypercube:3", value, "echo obj nan", "failed: "},
		{"hypercube:3", value, "echo done", "failed: the program printed no objective"},
		{"hypercube:3", value + ", reason: 'gave up.*'", "echo gave up here; exit 1", `it says "gave up here"`},
		{"hypercube:3", point, "echo 100 200 200 > x", "ok: feasible point and known optimum"},
		{"hypercube:3", point, "echo 300 100 200 > x", refused + "the point is infeasible"},
		{"hypercube:3", point, "echo 0 0 0 > x", refused + "the objective is 0"},
		{"hypercube:3", point, "echo 100 200 > x", refused + "the solution has 2 values"},
		{"hypercube:3", point, "echo 100 200 nan > x", "wrong: "},
		{"hypercube:3", point, ": > x", refused + "the solution has 0 values"},
		{"hypercube:3", point, "true", `failed: the program wrote nothing to "x"`},
		{"hypercube:3", point + ", " + value, "echo 0 0 0 > x; echo obj -1100", "but its point has 0"},
		{"hypercube:3", words, "echo no point", refused + "the problem is called infeasible"},
		{"hypercube:3", value, "echo obj -1100; echo >> $1", "changed while the program ran"},
		{"hypercube:3", "label: mute", "true", "ok: none"},
		{"wood.lp", value, "echo obj -26", "ok: verified answer of edgewalk"},
		{"wood.lp", value, "echo obj -21", "but the verified answer of edgewalk is 26"},
		{"wood.lp", point, "echo 3 3 1 > x", "ok: certificate"},
		{"wood.lp", point, "echo 3 3 1 0 0 > x", "ok: certificate"},
		{"wood.lp", point, "echo 0 6 > x", refused + "the objective is 23"},
		{"wood.lp", words, "echo no limit", "wrong: "},
		{"{file: wood.lp, optimum: 26}", value, "echo obj -26", "ok: known optimum"},
		{"{file: wood.lp, status: optimal}", value, "echo obj -25", "wrong: "},
		{"{file: none.lp, status: infeasible}", words, "echo no point", "ok: known status"},
		{"{file: none.lp, status: infeasible}", words, "echo no point or no limit", "ok: known status"},
		{"{file: none.lp, status: infeasible}", words, "echo no limit", "wrong: "},
		{"{file: none.lp, status: infeasible}", words, "echo obj 1", "wrong: "},
		{"none.lp", words, "echo no point", "failed: there is no optimum: the problem is infeasible"},
		{"none.lp", words, "echo obj 1", "by the verified answer of edgewalk the problem is infeasible"},
	} {
		// The file x is what an earlier run might have left.
		s := newStudy(t, "app", "#!/bin/sh\n"+c.script, "wood.lp", wood, "none.lp", infeasible, "x", "100 200 200")
		got := verdictOf(s.attempt(once + "problems: [" + c.problem + "]\n" +
			`solvers: [{name: command, argv: [./app, "{problem.mps}"], ` + c.keys + "}]"))
		if !strings.Contains(got, c.want) {
			t.Errorf("%s, %s, %s: got %q, want %q", c.problem, c.keys, c.script, got, c.want)
		}
	}
}

func TestAnOutsideAnswerIsHeldAgainstAnotherSolverOfTheSweep(t *testing.T) {
	s := newStudy(t, "app", "#!/bin/sh\necho obj -26", "wood.lp", wood)
	const outside = `{name: command, argv: [./app, "{problem.mps}"], objective: 'obj (\S+)', label: %s}`
	source := once + "problems: wood.lp\nsolvers: [" + fmt.Sprintf(outside, "a") + ", conewalk"
	s.run(source + "]")
	s.contains(s.out.String(), "Check of the answer: verified answer of conewalk.",
		"For a, the time includes starting the program and reading the file.")
	s.contains(s.log.String(), "the times of a include starting the program and reading the file, unlike")
	// The stored answer serves a later run.
	later := strings.Replace(fmt.Sprintf(outside, "b"), "./app", "./app, -v", 1)
	if got := verdictOf(s.run(source + ", " + later + "]")); got != "ok: verified answer of conewalk" {
		t.Error(got)
	}
}

func TestAGoSolverIsHeldToTheAnswerOfItsEntry(t *testing.T) {
	for problem, want := range map[string]string{
		"{file: none.lp, status: infeasible}":     "ok: certificate and known status",
		"{file: open.lp, status: unbounded}":      "ok: certificate and known status",
		"{file: wood.lp, optima: {wood: 26}}":     "ok: certificate and known optimum",
		"{file: wood.lp, optimum: 26.001}":        "wrong: ",
		"{file: wood.lp, status: infeasible}":     "wrong: ",
		"{file: open.lp, status: infeasible}":     "wrong: ",
		"{file: none.lp, optima: {none.lp: 1.5}}": "wrong: ",
		"none.lp": "failed: there is no optimum",
	} {
		s := newStudy(t, "wood.lp", wood, "none.lp", infeasible, "open.lp", unbounded)
		got := verdictOf(s.attempt(once + "problems: [" + problem + "]\nsolvers: edgewalk"))
		if !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %q, want %q", problem, got, want)
		}
	}
}

func TestAllProgramsGetOneFileOfEachProblem(t *testing.T) {
	s := newStudy(t, "app", "#!/bin/sh\necho \"$1 $(ls -i \"$2\") $3x$4\" >> \"${0%app}seen\"", "wood.lp", wood)
	source := once + `problems: [wood.lp, "hypercube:3"]
solvers:
- {name: command, argv: [./app, "{how}", "{problem.mps}", "{rows}", "{cols}"], params: {how: [a, b]}}
- {name: command, argv: [./app, c, "{problem.mtx}", "{rows}", "{cols}"], label: market, fresh_folder: true}
- {name: command, argv: [cmp, "-", copy], stdin: "{problem.mps}", prepare: [cp, "{problem.mps}", copy]}
`
	summary := s.run(source)
	s.run(strings.Replace(source, "repeats: 1", "repeats: 2", 1))
	seen := map[string]int{}
	for line := range strings.Lines(s.read("seen")) {
		seen[line[2:]]++
	}
	files, _ := filepath.Glob(s.path("out/problems/*.mps"))
	if len(seen) != 4 || len(files) != 2 || summary.Series[2].Label() != "wood.lp, app [how=b], local" {
		t.Errorf("the programs saw %v, the folder holds %v, and a series is %s", seen, files, summary.Series[2].Label())
	}
	s.contains(s.read("seen"), ".mps 2x2", ".mtx 4x3")
}

func TestTheTimeOfReadingIsSubtracted(t *testing.T) {
	s := newStudy(t, "app", "#!/bin/sh\nsleep 0.1; [ $1 = read ] || echo obj -1100")
	const source = once + "problems: hypercube:3\n" +
		`solvers: [{name: command, argv: [./app, solve, "{problem.mps}"], objective: 'obj (\S+)', read_only: [%s]}]`
	series := s.run(fmt.Sprintf(source, "./app, read")).Series[0]
	runs, err := store.Folder(s.path("out")).Load()
	testenv.Must(t, err)
	if r := runs.Records[store.RunID(series.Key, 1, 1)]; r.Clock != store.NetClock || r.LaunchSeconds < 0.1 {
		t.Errorf("the record is %+v", r)
	}
	// A reading that takes longer than the run leaves the least time that the clock can tell.
	s.write("fast", "#!/bin/sh\necho obj -1100")
	s.takes(s.run(strings.Replace(fmt.Sprintf(source, `sleep, "1"`), "./app", "./fast", 1)), "[0.001]")
	s.contains(verdictOf(s.attempt(fmt.Sprintf(source, "./app, solve"))), "read_only has solved the problem")
	s.contains(verdictOf(s.attempt(fmt.Sprintf(source, `"false"`))), "failed: read_only: false failed")
}

func TestAnEntryHasItsOwnTimeout(t *testing.T) {
	s := newStudy(t)
	summary := s.attempt(once + `timeout: 1m
solvers: [{name: command, argv: [sleep, "30"], timeout: 50ms}, {name: command, argv: [sleep, "0.2"], label: short}]`)
	if f := summary.Failed; len(f) != 1 || f[0].Status != store.Timeout || f[0].Limit != 0.05 {
		t.Errorf("the failures are %+v", f)
	}
}

func TestFilesOfOneNameAndOtherContentsAreNotCompared(t *testing.T) {
	var summaries []analysis.Summary
	for _, problem := range []string{wood, strings.Replace(wood, "+ 5", "+ 6", 1)} {
		summaries = append(summaries, newStudy(t, "m.lp", problem).run(once+"problems: m.lp\nsolvers: edgewalk"))
	}
	both := analysis.Overlay(summaries)
	twice := analysis.Overlay([]analysis.Summary{summaries[0], summaries[0]})
	if len(both.Comparisons) > 0 || len(twice.Comparisons) == 0 {
		t.Errorf("the comparisons are %+v", both.Comparisons)
	}
	comparison, err := analysis.Gate{Scope: analysis.GateTime, Tolerance: 0.5}.Compare(summaries[0], summaries[1])
	testenv.Must(t, err)
	newStudy(t).contains(fmt.Sprint(both.Warnings, comparison.Warnings), "2 different problems", "another problem")
}

func TestAMissingPresetSaysHowToInstallIt(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for name, how := range map[string]string{"clp": "coinor-clp", "glpk": "glpk-utils", "highs": "conda-forge highs"} {
		s := newStudy(t)
		s.contains(fmt.Sprint(s.sweep(once+"problems: hypercube:3\nsolvers: "+name).Run(t.Context())), how)
	}
}

func TestPresetsAreRefusedWhereTheyCannotRun(t *testing.T) {
	for source, want := range map[string]string{
		"problems: hypercube:3\nbackend: sim":                           "add backend: local",
		"problems: {generator: hypercube, n: 3, drift: {}}":             "cannot hold a drift",
		"problems: {generator: hypercube, n: [3]}\nscaling: weak":       "is sequential",
		"problems: {file: wood.lp, minimum: -26}":                       "the problem maximises",
		"problems: {file: wood.lp, optimum: 26, status: infeasible}":    "contradict",
		"problems: {file: [wood.lp, wood.lp], optimum: [26, 27]}":       "takes one value",
		"problems: {file: wood.lp, optima: {wood.lp: twenty, a.lp: 1}}": `for "wood.lp"`,
	} {
		s := newStudy(t, "wood.lp", wood)
		c, err := config.Parse(s.path("s.yaml"), once+"solvers: clp\n"+source, config.Overrides{})
		if err == nil {
			_, err = plan.New(t.Context(), c)
		}
		s.contains(fmt.Sprint(err), want)
	}
}

// presets returns the entries of the presets, with all their methods or with their first.
func presets(t *testing.T, hasAllMethods bool) (entries []string) {
	testenv.Program(t, "clp", "coinor-clp")
	testenv.Program(t, "glpsol", "glpk-utils")
	entries = []string{"clp", "glpk", "highs"}
	if hasAllMethods {
		entries = []string{
			"{name: clp, method: [dual, primal, barrier]}", "{name: glpk, method: [primal, dual, interior]}",
			"{name: highs, method: [simplex, parallel, ipm, pdlp], tolerance: 1e-5}",
		}
	}
	if _, err := exec.LookPath("highs"); err != nil {
		t.Run("highs", func(t *testing.T) { testenv.Skip(t, "highs is not installed (conda-forge: highs)") })
		return entries[:2]
	}
	return entries
}

func TestThePresetsSolveGeneratedProblemsBesideAlFaMove(t *testing.T) {
	s := newStudy(t, "wood.lp", wood)
	summary := s.run(`problems: ["hypercube:8", "klee-minty:5"]
workers: [1, 2]
repeats: 1
warmup: 0
solvers: [alfamove, ` + strings.Join(presets(t, true), ", ") + "]")
	for _, row := range summary.Benchmark {
		hasThreads := row.Solver == "alfamove" || row.Solver == "highs"
		if row.Solved != 2 || row.Verified != 2 || row.Mean <= 0 || row.Workers > 1 && !hasThreads {
			t.Errorf("a row is %+v", row)
		}
	}
	if y := summary.Series[0].Yardstick; len(summary.Benchmark) < 8 || y == nil {
		t.Errorf("the benchmark has %d rows, and alfamove the yardstick %v", len(summary.Benchmark), y)
	}
	s.contains(s.out.String(), "No time includes reading the problem.", "best sequential solver", "clp (barrier)")
	if entries, _ := os.ReadDir(s.dir); len(entries) != 2 {
		t.Errorf("the programs have left files in the user's folder: %v", entries)
	}
}

func TestThePresetsTellEachKindOfAnswer(t *testing.T) {
	s := newStudy(t, "set/wood.lp", wood, "set/none.lp", infeasible, "set/open.lp", unbounded,
		"set/bounds.lp", "Minimize\n x\nSubject To\n a: x + y <= 9\nBounds\n 3 <= x <= 2\nEnd\n",
		"set/range.lp", "Minimize\n x\nSubject To\n a: 3 <= x + y <= 2\nEnd\n",
		"set/trivial.lp", "Minimize\n x\nSubject To\n a: x >= 2\nEnd\n",
		"set/optima.csv", "file,status,optimum\nwood.lp,,26\nnone.lp,infeasible,\nopen,Unbounded,-inf\ntrivial,,2\n"+
			"bounds,infeasible,\nrange,infeasible,\n")
	summary := s.run(once + "problems: {file: set/*, optima: set/optima.csv}\nsolvers: [edgewalk, " +
		strings.Join(presets(t, false), ", ") + "]")
	lacksOne := func(r analysis.Standing) bool { return r.Verified != 6 }
	if len(summary.Benchmark) < 3 || slices.ContainsFunc(summary.Benchmark, lacksOne) {
		t.Errorf("the benchmark is %+v", summary.Benchmark)
	}
	s.contains(s.read("out/tables/benchmark.md"), "| wood | 2.600000e+01 |", "| open | unbounded |", "6 of 6")
	s.contains(s.read("out/benchmark.csv"), ",net,26,known optimum")
}

// GLPK reads the constant in e226's objective with the other sign than Clp does, but not in the written file.
func TestThePresetsAgreeOnE226(t *testing.T) {
	file := testenv.PublicFile(t, "problems/NetLib-LP/lp_e226.mps")
	solvers := strings.Join(presets(t, false), ", ")
	summary := newStudy(t).run(once + "problems: " + file + "\nsolvers: [" + solvers + "]")
	for _, series := range summary.Series {
		a := series.Answer
		if math.Abs(*a.Objective+11.6389290664) > 1e-6 || !a.IsVerified() || series.Points[0].Iterations == 0 {
			t.Errorf("%s finds %v in %d iterations: %+v", series.Solver, *a.Objective, series.Points[0].Iterations, a)
		}
	}
}
