package harness

import (
	"math"
	"os"
	"strings"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

// instrumented prints a time, two timers in ms, and the contents of the file used as its memory.
const instrumented = `#!/bin/sh
echo run >> count
echo t $((800 / $1)); echo force $((600 / $1)); echo io 100
echo used 1 MB; echo used $(cat used) MB
`

const instruments = `unit: ms, phases: {Force: 'force (\S+)', IO: 'io (\S+)'}, ` +
	`metrics: {memory: {pattern: 'used (\S+) MB', unit: MB}, first: {pattern: 'used (\S+) MB', match: first}}`

func TestPhasesAndMetricsReachEveryFile(t *testing.T) {
	s := newStudy(t, "app", instrumented, "used", "48")
	sweep := s.sweep(commands(instruments) + "figures: [{name: own, panels: [speedup, memory]}]")
	sweep.NoPlots = false
	testenv.Must(t, sweep.Run(t.Context()))
	p := s.summary().Series[0].Points[1]
	for name, want := range map[string]float64{"seconds": 0.4, "Force": 0.3, "IO": 0.1, "memory": 48, "first": 1} {
		if got := p.Metrics[name].Value; got != want {
			t.Errorf("%s is %v, want %v", name, got, want)
		}
	}
	if p.Phases[0].Speedup != 2 || p.Phases[1].Speedup != 1 || p.Metrics["memory"].Unit != "MB" {
		t.Errorf("%+v", p)
	}
	s.contains(s.read("out/summary.csv"), ",memory", ",Force", ",label")
	s.contains(s.read("out/plots/own.csv"), "memory", ",2,48,")
	s.contains(s.read("out/plots/metric-memory.csv"), ",2,48,")
	s.contains(s.read("out/plots/breakdown.csv"), "Force")
}

func TestAMetricThatIsAddedLaterIsReadFromTheLogs(t *testing.T) {
	s := newStudy(t, "app", instrumented, "used", "48")
	s.run(commands("unit: ms"))
	s.write("used", "99")
	if got := s.run(commands(instruments)).Series[0].Points[0].Metrics; got["memory"].Value != 48 ||
		got["Force"].Value != 0.6 {
		t.Errorf("%+v", got)
	}
	changed := s.run(commands(`unit: ms, metrics: {memory: 'io (\S+)', absent: 'never (\S+)'}`))
	if got := changed.Series[0].Points[0].Metrics; got["memory"].Value != 100 || got["Force"].Runs != 0 {
		t.Errorf("after a change of the patterns: %+v", got)
	}
	s.contains(s.log.String(), "absent is missing from 2 of 2 runs", "correct metrics.absent")
	testenv.Must(t, os.RemoveAll(s.path("out/logs")))
	s.run(commands(`unit: ms, metrics: {late: 'force (\S+)'}`))
	s.contains(s.log.String(), "their output is no longer stored")
	if runs := strings.Count(s.read("count"), "run"); runs != 2 {
		t.Errorf("the program ran %d times", runs)
	}
}

func TestTheGateTakesAMetricInItsOwnDirection(t *testing.T) {
	sweep := func(used, better string) string {
		s := newStudy(t, "app", instrumented, "used", used)
		s.run(commands(`metrics: {memory: {pattern: 'used (\S+) MB', better: ` + better + `}}`))
		return s.path("out")
	}
	for better, passes := range map[string]bool{"lower": false, "higher": true} {
		current := sweep("60", better)
		baseline := sweep("48", better)
		checker := Checker{Gate: analysis.Gate{Tolerance: 0.05}}
		if c, err := checker.Check(current, baseline); err != nil || !c.Passed {
			t.Errorf("without --metric: %v, %+v", err, c)
		}
		checker.Metrics = "Memory"
		c, err := checker.Check(current, baseline)
		if err != nil || c.Passed != passes || c.Changes[0].Baseline != 48 || c.Changes[0].Metric != "memory" {
			t.Errorf("%s is better: %v, %+v", better, err, c)
		}
		checker.Metrics = "memroy"
		if _, err := checker.Check(current, baseline); !fault.IsRequest(err) {
			t.Errorf("an unknown metric: %v", err)
		}
	}
}

func TestASolversFiguresAreMetrics(t *testing.T) {
	s := newStudy(t).run("problems: hypercube:4\nsolvers: alfamove\nworkers: 1\nrepeats: 1\nwarmup: 0")
	p := s.Series[0].Points[0]
	if _, ok := p.Metrics["error"]; !ok || int(p.Metrics["iterations"].Value) != p.Iterations || len(p.Metrics) < 4 {
		t.Errorf("%+v", p.Metrics)
	}
}

func TestThePhasesOfARateHaveNoShares(t *testing.T) {
	s := newStudy(t, "app", instrumented, "used", "48")
	summary := s.run(strings.Replace(commands(`phases: {Force: 'force (\S+)'}`), "seconds:", "rate:", 1))
	if phase := summary.Series[0].Points[1].Phases[0]; phase.Share != 0 || phase.Speedup != 2 {
		t.Errorf("%+v", phase)
	}
}

func TestTheGateWarnsOfAMetricThatIsReadOtherwise(t *testing.T) {
	sweep := func(match string) string {
		s := newStudy(t, "app", instrumented, "used", "48")
		s.run(commands(`metrics: {memory: {pattern: 'used (\S+) MB', match: ` + match + `}}`))
		return s.path("out")
	}
	c, err := Checker{Gate: analysis.Gate{Tolerance: 0.05, Metrics: "memory"}}.Check(sweep("first"), sweep("last"))
	testenv.Must(t, err)
	newStudy(t).contains(strings.Join(c.Warnings, "\n"), "is read with another pattern or match")
}

func TestEveryOutputOfTimedStepsSaysThatNothingWasSolved(t *testing.T) {
	s := newStudy(t)
	sweep := s.sweep(`problems: {generator: transport, n: [6, 9]}
solvers: [{name: pdhg, steps: 150}, {name: edgewalk}]
workers: [1, 2]
backend: sim
sim: {clock: work, repeats: 1}
figures: {name: mine, panels: [speedup, seconds_per_iteration], series: {solver: pdhg}, label: "n={n}"}
tables: {name: mine, rows: n, series: {solver: pdhg}, columns: [speedup]}
`)
	sweep.NoPlots = false
	testenv.Must(t, sweep.Run(t.Context()))
	for _, name := range []string{
		"summary.json", "summary.csv", "summary.md", "summary.tex", "report.html", "sizes.csv", "tables/mine.md",
		"tables/mine.csv", "plots/speedup.svg", "plots/speedup.csv", "plots/mine.svg", "plots/mine.csv",
	} {
		if !strings.Contains(s.read("out/"+name), "not solved") {
			t.Errorf("%s does not say so", name)
		}
	}
	s.contains(s.out.String(), "not solved")
	summary := s.summary()
	timed, solved := summary.Series[0], summary.Series[2]
	if !timed.Unsolved || timed.Yardstick != nil || timed.Answer != nil || summary.Benchmark != nil {
		t.Errorf("the steps are taken for a solve: %+v", timed)
	}
	for _, p := range []analysis.Point{timed.Points[1], solved.Points[0]} {
		if pace := p.Metrics["seconds_per_iteration"]; math.Abs(pace.Value*float64(p.Iterations)/p.Seconds-1) > 1e-9 {
			t.Errorf("%d iterations take %v s, but one takes %+v", p.Iterations, p.Seconds, pace)
		}
	}
}

func TestTheGateRefusesToHoldStepsAgainstASolve(t *testing.T) {
	sweep := func(solver string) string {
		s := newStudy(t)
		s.run("problems: transport:6\nworkers: [1, 2]\nbackend: sim\nsim: {clock: work, repeats: 1}\n" +
			"solvers: " + solver)
		return s.path("out")
	}
	if _, err := (Checker{}).Check(sweep("{name: pdhg, steps: 20}"), sweep("pdhg")); !fault.IsRequest(err) {
		t.Errorf("the gate says %v", err)
	}
}
