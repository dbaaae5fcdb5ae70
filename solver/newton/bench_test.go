package newton

import (
	"context"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"lpscale/generators"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/comm/local"
	"lpscale/solver/lp"
	"lpscale/solver/lpfile"
)

// timed returns the shortest time of several solves on one worker, and the bytes that one solve allocates.
func timed(b *testing.B, p *lp.Problem, tries int) (result solver.Result, seconds, bytes float64) {
	var times []float64
	var before, after runtime.MemStats
	for range tries {
		runtime.GC()
		runtime.ReadMemStats(&before)
		testenv.Must(b, local.Run(b.Context(), 1, func(ctx context.Context, c comm.Comm) error {
			run, err := Solver{}.Load(ctx, c, p)
			testenv.Must(b, err)
			times = append(times, solvertest.Fastest(1, func() { result, err = run(ctx) })[0])
			return err
		}))
		runtime.ReadMemStats(&after)
	}
	_, err := result.Verify(p, 1e-9)
	testenv.Must(b, err)
	return result, slices.Min(times), float64(after.TotalAlloc - before.TotalAlloc)
}

// Neither side's time includes reading or building the problem.
func BenchmarkNewtonAgainstClp(b *testing.B) {
	p := generators.Sparse{M: 1000, N: 100000, Density: 0.01, Seed: 1}.Build()
	file := filepath.Join(b.TempDir(), "p.mps")
	_, err := lpfile.Write(file, p)
	testenv.Must(b, err)
	out, err := exec.Command(testenv.Program(b, "clp", "coinor-clp"), file, "-barrier").CombinedOutput()
	match := regexp.MustCompile(`Optimal objective (\S+) - \d+ iterations time ([0-9.]+)`).FindSubmatch(out)
	if err != nil || match == nil {
		b.Fatalf("%v\n%s", err, out)
	}
	value, _ := strconv.ParseFloat(string(match[1]), 64)
	theirs, _ := strconv.ParseFloat(string(match[2]), 64)
	if solvertest.Error(value, *p.Known) > 1e-6 {
		b.Fatalf("Clp finds %v, not %v", value, *p.Known)
	}
	_, ours, _ := timed(b, p, 7)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(ours, "s")
	b.ReportMetric(theirs, "s-Clp")
	b.ReportMetric(theirs/ours, "×Clp")
}

func BenchmarkNewtonTenTimesTheColumns(b *testing.B) {
	var perStep, bytes [2]float64
	for i, n := range []int{100000, 1000000} {
		result, seconds, used := timed(b, generators.Sparse{M: 1000, N: n, Density: 0.01, Seed: 1}.Build(), 3)
		perStep[i], bytes[i] = seconds/float64(result.Iterations), used
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(perStep[1]/perStep[0], "×time-per-step")
	b.ReportMetric(bytes[1]/bytes[0], "×memory")
}
