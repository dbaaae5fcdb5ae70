package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

func withTables(t *testing.T) user {
	u := newUser(t)
	testenv.Must(t, os.CopyFS(u.dir, os.DirFS("testdata/timings")))
	return u
}

// curves gives each series of a report as its name, its runs, and its gain at its last count.
func (u user) curves(dir string) string {
	var all []string
	for _, s := range u.summary(dir).Series {
		last := s.Points[len(s.Points)-1]
		gain := last.Speedup / float64(s.Base.Workers)
		all = append(all, fmt.Sprintf("%s: %d×%d, %.2f at %d", s.Problem, len(s.Points), last.Runs, gain, last.Workers))
	}
	return strings.Join(all, "; ")
}

func TestEachKindOfTableIsReadRightly(t *testing.T) {
	parallel(t)
	u := withTables(t)
	for _, test := range []struct{ args, want, says string }{
		{args: "processes.csv", want: "processes: 3×1, 3.64 at 4"},
		{args: "num-threads.csv", want: "num-threads: 3×1, 3.64 at 4"},
		{args: "space.dat", want: "space: 3×1, 3.64 at 4"},
		{args: "table.md", want: "table: 3×1, 3.64 at 4"},
		{args: "jube.txt", want: "jube: 3×1, 3.64 at 4"},
		{args: "gobench.txt", want: "gobench: 3×1, 3.64 at 4"},
		{args: "hms.csv", want: "hms: 3×1, 3.62 at 4", says: "T(1) = 4800 s"},
		{args: "sacct.txt", want: "sacct: 2×1, 1.95 at 2", says: "T(1) = 4800 s"},
		{args: "unit-column.csv", want: "unit-column: 3×1, 3.72 at 4"},
		{args: "t-is-threads.csv", want: "t-is-threads: 3×1, 3.64 at 4", says: `the time from "total_time"`},
		{args: "l-is-lattice.csv", want: "L=32: 3×1, 3.64 at 4; L=64: 3×1, 3.76 at 4", says: `count from "n_mpi"`},
		{args: "l-is-lattice.csv --workers N_MPI --series l", want: "L=32: 3×1, 3.64 at 4; L=64: 3×1, 3.76 at 4"},
		{args: "l-is-lattice.csv --where L=64", want: "l-is-lattice: 3×1, 3.76 at 4"},
		{args: "nodes-ranks.csv", want: "nodes-ranks: 3×1, 3.64 at 4"},
		{args: "nodes-ranks.csv --workers nodes", want: "nodes-ranks: 3×1, 3.64 at 4"},
		{args: "gpus-nodes.csv --workers gpus", want: "gpus-nodes: 5×1, 11.43 at 16"},
		{args: "hybrid-ranks-omp.csv --workers ranks*omp", want: "hybrid-ranks-omp: 4×2, 7.27 at 8"},
		{args: "sizes-pooled.csv", want: "N=1000: 3×1, 3.64 at 4; N=2000: 3×1, 3.67 at 8"},
		{args: "weak-scaling.csv", want: "weak-scaling: 4×1, 7.27 at 8", says: "weak-scaling efficiency is 90.9% at 8"},
		{args: "weak-scaling.csv --scaling strong", want: "weak-scaling: 4×1, 0.91 at 8"},
		{args: "throughput.csv", want: "throughput: 3×1, 3.50 at 4"},
		{args: "throughput.csv --rate ns/day", want: "throughput: 3×1, 3.50 at 4", says: "at a rate of 35.00 ns/day"},
		{args: "wide-time-and-time2.csv", want: "wide-time-and-time2: 3×3, 3.64 at 4"},
		{args: "wide-series.csv --seconds gcc,icc", want: "gcc: 3×1, 3.64 at 4; icc: 3×1, 3.68 at 4"},
		{args: "status-failed.csv", want: "status-failed: 3×1, 3.64 at 4", says: `line 5: its state is "FAILED"`},
		{args: "missing-cell.csv", want: "missing-cell: 2×1, 1.86 at 4", says: "lines 2 and 5"},
		{args: "base128.csv", want: "base128: 4×1, 2.50 at 1024", says: "2.86× over 128 nodes"},
		{args: "a-vs-b.csv", want: "old: 4×1, 7.14 at 8; new: 4×1, 4.44 at 8", says: "2.5× at 1 node, 1.56× at 8"},
	} {
		u.run(0, append([]string{"report", "--out", "o", "--no-plots"},
			strings.Fields(test.args)...)...).prints(": took ")
		if got := u.curves("o"); got != test.want {
			t.Errorf("%s: got %s", test.args, got)
		}
		u.contains(strings.ReplaceAll(u.read("o/summary.md"), `\`, ""), test.says)
	}
	u.run(0, "report", "twelve-series.csv", "--out", "o")
	u.contains(u.read("o/plots/speedup.svg"), ">case1<", ">case12<")
}

func TestARefusalPrintsACommandLineThatWorks(t *testing.T) {
	parallel(t)
	u := withTables(t)
	u.write("it's bare.txt", "1 80\n2 41\n4 22\n")
	u.write("gain.csv", "x,y\n1,1\n2,1.9\n4,3.5\n")
	for _, args := range [][]string{
		{"report", "gpus-nodes.csv"},
		{"report", "hybrid-ranks-omp.csv", "--no-plots"},
		{"report", "wide-series.csv", "--no-plots", "--where", "threads=3"},
		{"report", "it's bare.txt", "--no-plots"},
		{"report", "processes.csv", "--no-plots", "--seconds", "walltime"},
		{"check", "gpus-nodes.csv", "--baseline", "gpus-nodes.csv"},
		{"report", "gain.csv", "--no-plots"},
	} {
		message, line, _ := strings.Cut(u.run(2, args...).stderr.String(), "run: ")
		u.contains(message, "the columns are")
		u.contains(line, "experiment "+args[0], "--workers")
		u.shell(line)
	}
	if got := u.curves("results/gain-report"); got != "gain: 3×1, 3.50 at 4" {
		t.Error(got)
	}
	u.run(2, "report", "results/gain-report", "--workers", "x").logs("no input is one")
	u.write("book.xlsx", "PK\x03\x04\x00")
	u.run(2, "report", "book.xlsx").logs("is an Excel workbook")
}

func TestARateKeepsItsUnitAndDirection(t *testing.T) {
	parallel(t)
	u := withTables(t)
	u.write("worse.csv", "nodes,ns/day\n1,5\n2,9.5\n4,17.5\n")
	u.write("even.csv", "nodes,Perf (GFLOP/s)\n1,10\n1,30\n2,40\n4,20\n")
	u.run(0, "report", "throughput.csv", "hms.csv", "--out", "o")
	u.contains(u.read("o/plots/runtime.csv"), "Rate (ns/day),throughput,4,35,")
	u.contains(u.read("o/plots/runtime-2.csv"), "Time (s)")
	u.contains(u.read("o/summary.csv"), ",35,ns/day\n")
	u.run(0, "report", "even.csv", "--out", "o", "--no-plots").prints("R(1) = 20.00 GFLOP/s", "the rate is 50% lower")
	u.run(1, "check", "worse.csv", "--baseline", "throughput.csv", "--gate", "time").
		prints("REGRESSION  rate at 4 nodes: 17.50 ns/day, was 35.00 ns/day (-50.0%)", "took the count")
	u.run(0, "check", "throughput.csv", "--baseline", "worse.csv", "--gate", "time")
	u.run(2, "check", "throughput.csv", "--baseline", "hms.csv").logs("differ in their unit")
}

func TestPublicTablesGiveTheirNumbers(t *testing.T) {
	parallel(t)
	u := newUser(t)
	for file, want := range map[string]string{
		"namd-20k":     "namd-20k: 16×1, 1.34 at 864",
		"hadgem3":      "hadgem3: 6×5, 1.15 at 298",
		"newton-paper": "column: 7×1, 10.09 at 64; row: 7×1, 26.25 at 64; cell: 6×1, 51.02 at 144",
	} {
		u.run(0, "report", testenv.PublicFile(t, "timings/"+file+".csv"), "--out", "o", "--no-plots")
		if got := u.curves("o"); got != want {
			t.Error(got)
		}
	}
	u.run(0, "report", testenv.PublicFile(t, "timings/authors-cluster-runs.csv"), "--out", "o", "--no-plots")
	if got := u.curves("o"); strings.Count(got, ";") != 5 ||
		!strings.Contains(got, "AlFaMove rnd22-0: 16×1, 14.45 at 320") {
		t.Error(got)
	}
}

func TestRealOutputOfHyperfine(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.startProgram(testenv.Program(t, "hyperfine", "hyperfine"), "--runs", "3", "--ignore-failure", "-N",
		"-L", "threads", "1,2,4", "test {threads} != 4", "echo 1 {threads}",
		"--export-json", "h.json", "--export-csv", "h.csv").exits(0)
	u.run(0, "report", "h.json", "--out", "j", "--no-plots")
	u.run(0, "report", "h.csv", "--out", "c", "--no-plots").prints(`the time from "median"`)
	runs := u.summary("j")
	medians := u.summary("c")
	if len(runs.Series) != 2 || len(medians.Series) != 2 || len(runs.Failed) != 3 ||
		runs.Series[0].Problem != "test {threads} != 4" {
		t.Fatalf("%+v\n%+v", runs, medians)
	}
	for i, p := range runs.Series[1].Points {
		if p.Runs != 3 || math.Abs(p.Seconds/medians.Series[1].Points[i].Seconds-1) > 1e-9 {
			t.Errorf("%+v", p)
		}
	}
}

func TestRealOutputOfGoTest(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("go.mod", "module sum\n")
	u.write("sum_test.go", `package sum
import ("runtime"; "testing")
func BenchmarkSum(b *testing.B) {
	for name, work := range map[string]float64{"n=10": 800, "n=20": 1600} {
		b.Run(name, func(b *testing.B) { b.ReportMetric(work/float64(runtime.GOMAXPROCS(0)), "ns/op") })
	}
}`)
	u.write("bench.txt", u.startProgram("go", "test", "-bench", ".", "-cpu", "1,2,4", "-count", "2", "-benchtime",
		"2x").
		exits(0).stdout.String())
	u.run(0, "report", "bench.txt", "--out", "o", "--no-plots")
	got := strings.Split(u.curves("o"), "; ")
	slices.Sort(got)
	if !slices.Equal(got, []string{"n=10: 3×2, 4.00 at 4", "n=20: 3×2, 4.00 at 4"}) {
		t.Error(got)
	}
}
