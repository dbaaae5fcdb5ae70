package harness

import (
	"fmt"
	"testing"

	"lpscale/harness/plan"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
)

// BenchmarkTenTimesTheRuns compares sweeps of 1,000 and 10,000 tiny runs, stage by stage.
func BenchmarkTenTimesTheRuns(b *testing.B) {
	var stages [2][]float64
	everything := func(plan.Run) bool { return true }
	for i, problems := range []int{10, 100} {
		seeds := "0"
		for seed := 1; seed < problems; seed++ {
			seeds += fmt.Sprint(", ", seed)
		}
		dir := b.TempDir()
		source := "problems: {generator: random, n: 2, seed: [" + seeds + "]}\n" +
			"solvers: alfamove\nworkers: {to: 10}\nrepeats: 10\nwarmup: 0"
		s := newSweep(b, dir, source)
		unlock, err := s.Begin(func() error { return nil })
		testenv.Must(b, err)
		execute := func() { testenv.Must(b, s.Execute(b.Context(), everything)) }
		running := solvertest.Fastest(1, execute)[0]
		stored, err := s.Folder.Load()
		testenv.Must(b, err)
		for _, r := range stored.Records {
			running -= r.Seconds
		}
		runs := len(stored.Records)
		b.ReportMetric(1e3*running/float64(runs), fmt.Sprint("ms-added-per-run-of-", runs))
		planning := func() { newSweep(b, dir, source).Plan.Runs() }
		reporting := func() { testenv.Must(b, s.Report()) }
		stages[i] = solvertest.Fastest(3, planning, execute, reporting)
		unlock()
	}
	b.ReportMetric(0, "ns/op")
	for k, name := range []string{"planning", "resuming", "reporting"} {
		b.ReportMetric(stages[1][k]/stages[0][k], "×"+name)
	}
}
