package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"

	"gonum.org/v1/gonum/stat"

	"lpscale/harness"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/internal/text"
)

// whole returns a task that runs a program from start to exit, and checks that its output contains phrase.
func whole(b *testing.B, phrase, program string, args ...string) func() {
	return func() {
		out, err := exec.Command(program, args...).CombinedOutput()
		if err != nil || !strings.Contains(string(out), phrase) {
			b.Fatalf("%s: %v\n%s", program, err, out)
		}
	}
}

// BenchmarkNetlib times whole processes on the feasible problems. Both programs read the same unpacked copy.
func BenchmarkNetlib(b *testing.B) {
	clp := testenv.Program(b, "clp", "coinor-clp")
	ours, err := plainBinary()
	testenv.Must(b, err)
	var ratios []float64
	for _, p := range testenv.Netlib(b) {
		if p.IsInfeasible {
			continue
		}
		content, err := text.Read(p.Path, 1<<30)
		testenv.Must(b, err)
		file := testenv.WriteFile(b, b.TempDir(), "p.mps", content)
		s := solvertest.Fastest(3,
			whole(b, "verified", ours, "solve", file, "--solver", "edgewalk"),
			whole(b, "Optimal objective", clp, file),
		)
		fmt.Printf("%-18s edgewalk %8.1f ms   Clp %8.1f ms\n", p.Name, 1e3*s[0], 1e3*s[1])
		ratios = append(ratios, s[0]/s[1])
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(stat.GeometricMean(ratios, nil), "×Clp's-time")
	b.ReportMetric(slices.Max(ratios), "×at-worst")
}

// BenchmarkLargeSolves reports the solve time and the peak memory of whole processes.
func BenchmarkLargeSolves(b *testing.B) {
	binary, err := plainBinary()
	testenv.Must(b, err)
	for _, line := range []string{
		"hypercube:28 --solver alfamove --set projection=exact",
		"hypercube:18 --solver alfamove --backend sim --workers 10000",
		"sparse:m=10000,n=1000000 --solver newton",
	} {
		b.Run(strings.Fields(line)[0], func(b *testing.B) {
			cmd := exec.Command(binary, strings.Fields("solve --json "+line)...)
			out, err := cmd.Output()
			testenv.Must(b, err)
			var s harness.Solution
			testenv.Must(b, json.Unmarshal(out, &s))
			b.ReportMetric(0, "ns/op")
			if !s.Predicted {
				b.ReportMetric(s.Seconds, "s")
			}
			usage := cmd.ProcessState.SysUsage().(*syscall.Rusage)
			b.ReportMetric(float64(usage.Maxrss)/1024, "MiB") // Linux counts KiB
		})
	}
}

// BenchmarkMPIAgainstLocal sweeps one worker on both backends in turn, and reports the ratio of the medians.
func BenchmarkMPIAgainstLocal(b *testing.B) {
	testenv.MPI(b)
	binary, err := mpiBinary()
	testenv.Must(b, err)
	dir := b.TempDir()
	file := testenv.WriteFile(b, dir, "s.yaml",
		"{problems: 'hypercube:16', solvers: {name: alfamove, projection: exact}, workers: 1, backend: [local, mpi]}")
	for repeats := 3; repeats <= 21; repeats += 3 {
		cmd := exec.Command(binary, "run",
			file, "--no-plots", "--out", dir+"/out", "--set", fmt.Sprint("repeats=", repeats))
		cmd.Env = append(cmd.Environ(), testenv.MPIEnv()...)
		testenv.Must(b, cmd.Run())
	}
	s, err := harness.Reporter{Out: io.Discard, Log: io.Discard, NoPlots: true}.Report([]string{dir + "/out"}, "")
	testenv.Must(b, err)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(1e3*s.Series[0].Base.Seconds, "ms-local")
	b.ReportMetric(s.Series[1].Base.Seconds/s.Series[0].Base.Seconds, "×local")
}

// BenchmarkFourTimesTheSeries reports a table of 2,000 series and one of 500, without plots and with them.
func BenchmarkFourTimesTheSeries(b *testing.B) {
	binary, err := plainBinary()
	testenv.Must(b, err)
	dir := b.TempDir()
	task := func(series int, flags ...string) func() {
		content := []byte("solver,workers,seconds\n")
		for i := range series * 4 * 3 {
			workers := 1 << (i % 4)
			content = fmt.Appendf(content, "s%d,%d,%g\n", i/12, workers, float64(100+i/12+i%3)/float64(workers))
		}
		path := testenv.WriteFile(b, dir, fmt.Sprint(series, ".csv"), string(content))
		args := append([]string{"report", path, "--out", path + ".out"}, flags...)
		return whole(b, "Which is faster", binary, args...)
	}
	seconds := solvertest.Fastest(2, task(500, "--no-plots"), task(2000, "--no-plots"), task(500), task(2000))
	b.ReportMetric(seconds[1]/seconds[0], "×tables")
	b.ReportMetric(seconds[3]/seconds[2], "×plots")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkStagedMessages runs newton on two ranks, in turn with this build and with the last release that gave MPI
// Go's own memory. It reports the median ratio of their times, for each scheme.
func BenchmarkStagedMessages(b *testing.B) {
	testenv.MPI(b)
	ours, err := mpiBinary()
	testenv.Must(b, err)
	dir := b.TempDir()
	whole(b, "", "sh", "-c", `git -C ../.. archive 18d0818 | tar -x -C "$0" &&
		go build -C "$0" -tags mpi -o released ./cmd/experiment`, dir)()
	for _, scheme := range []string{"matrixfree", "column", "row"} {
		var seconds, ratios []float64
		for round := range 42 {
			cmd := exec.Command([]string{ours, dir + "/released"}[round%2], "solve",
				"sparse:m=1000,n=200000,density=0.005",
				"--solver", "newton", "--set", "scheme="+scheme, "--backend", "mpi", "--workers", "2", "--json")
			cmd.Env = append(cmd.Environ(), testenv.MPIEnv()...)
			out, err := cmd.Output()
			var s harness.Solution
			testenv.Must(b, errors.Join(err, json.Unmarshal(out, &s)))
			seconds = append(seconds, s.Seconds)
			if round%2 == 1 {
				ratios = append(ratios, seconds[round-1]/seconds[round])
			}
		}
		slices.Sort(ratios)
		b.ReportMetric(ratios[len(ratios)/2], "×"+scheme)
	}
	b.ReportMetric(0, "ns/op")
}

// BenchmarkReadingALargeFile compares whole processes that read pds-100 and solve nothing.
func BenchmarkReadingALargeFile(b *testing.B) {
	clp := testenv.Program(b, "clp", "coinor-clp")
	ours, err := plainBinary()
	testenv.Must(b, err)
	dir := b.TempDir()
	// A child starts with its parent's peak memory, so this process must not hold the file.
	whole(b, "", "sh", "-c", `bzip2 -dc "$0" > "$1/p.mps"`, testenv.PublicFile(b, "large/pds-100.mps.bz2"), dir)()
	sweep := testenv.WriteFile(b, dir, "s.yaml", "{problems: p.mps, solvers: edgewalk, workers: 1}")
	var memory [2]float64
	task := func(i int, argv ...string) func() {
		return func() {
			cmd := exec.Command(argv[0], argv[1:]...)
			testenv.Must(b, cmd.Run())
			memory[i] = max(memory[i], float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024)
		}
	}
	s := solvertest.Fastest(5, task(0, ours, "run", sweep, "--dry-run", "--out", dir+"/out"),
		task(1, clp, dir+"/p.mps", "-quit"))
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(s[0], "s")
	b.ReportMetric(memory[0], "MiB")
	b.ReportMetric(s[0]/s[1], "×Clp's-time")
	b.ReportMetric(memory[0]/memory[1], "×Clp's-memory")
}
