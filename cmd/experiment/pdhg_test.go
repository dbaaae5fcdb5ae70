package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"lpscale/harness"
	"lpscale/harness/analysis"
	"lpscale/internal/testenv"
)

func TestPDHGUnderMPIGivesTheSameBitsAsLocalAndSim(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	u.write("s.yaml", `
problems: "sparse:m=23,n=401,density=0.2"
solvers: [{name: pdhg, workers: [1, 5]}, {name: pdhg, grid_rows: 2, workers: 6}]
repeats: 1
backend: [local, mpi, sim]
sim: {clock: work}
`)
	u.run(0, "run", "s.yaml", "--no-plots")
	objectives := map[string]float64{}
	for _, r := range u.records("results/s") {
		point := r.Options + strconv.Itoa(r.Workers)
		if other, ok := objectives[point]; ok && other != *r.Objective || !r.Verification.Passed {
			t.Errorf("%+v", r)
		}
		objectives[point] = *r.Objective
	}
	if len(objectives) != 3 {
		t.Errorf("%d points", len(objectives))
	}
	u.run(1, "solve", "transport:5", "--solver", "pdhg", "--set", "steps=10", "--backend", "mpi").prints("not solved")
}

// sweepOnce runs a configuration once at each count, and returns its series. Runs may time out.
func sweepOnce(b *testing.B, source string, flags ...string) []analysis.Series {
	testenv.MPI(b)
	binary, err := mpiBinary()
	testenv.Must(b, err)
	dir := b.TempDir()
	file := testenv.WriteFile(b, dir, "s.yaml", source+"\nrepeats: 1\nwarmup: 0\n")
	cmd := exec.Command(binary, append([]string{"run", file, "--no-plots", "--out", dir + "/out"}, flags...)...)
	cmd.Env = append(cmd.Environ(), testenv.MPIEnv()...)
	out, _ := cmd.CombinedOutput()
	s, err := harness.Reporter{Out: io.Discard, Log: io.Discard, NoPlots: true}.Report([]string{dir + "/out"}, "")
	if err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	b.ReportMetric(0, "ns/op")
	return s.Series
}

func needHiGHS(b *testing.B) {
	if _, err := exec.LookPath("highs"); err != nil {
		testenv.Skip(b, "highs is not installed (conda-forge: highs)")
	}
}

func pace(p analysis.Point) float64 { return p.Metrics["seconds_per_iteration"].Value }

// BenchmarkPDHGOnTwoRanks gives the speedup of a step under mpirun.
func BenchmarkPDHGOnTwoRanks(b *testing.B) {
	s := sweepOnce(b, "problems: transport:1000\nsolvers: {name: pdhg, steps: 500}\nworkers: [1, 2]\nbackend: mpi",
		"--set", "repeats=7")[0]
	b.ReportMetric(pace(s.Points[0])/pace(s.Points[1]), "×one-rank")
}

// BenchmarkPDHGAgainstPDLP gives the geometric mean of HiGHS's time over ours, on the feasible files that both solve
// within 4 s.
func BenchmarkPDHGAgainstPDLP(b *testing.B) {
	needHiGHS(b)
	all := sweepOnce(b, fmt.Sprintf("problems: {file: %[1]s/*.mps.gz, optima: %[1]s/optima.csv}\n"+
		"solvers: [pdhg, {name: highs, method: pdlp}]\nworkers: 1\ntimeout: 4s", testenv.PublicFile(b, "netlib")))
	isSolved := func(s analysis.Series) bool { return s.Answer != nil && s.Answer.Objective != nil }
	var sum, both, ours, theirs float64
	for i, own := range all[:len(all)/2] {
		other := all[len(all)/2+i]
		if isSolved(own) {
			ours++
		}
		if isSolved(other) {
			theirs++
		}
		if isSolved(own) && isSolved(other) {
			sum += math.Log(other.Base.Seconds / max(own.Base.Seconds, other.Clock.Resolution()))
			both++
		}
	}
	b.ReportMetric(math.Exp(sum/both), "×as-fast")
	b.ReportMetric(ours, "solved")
	b.ReportMetric(theirs, "solved-by-pdlp")
}

// BenchmarkPDHGAgainstSimplex solves large problems on one core. It then divides pdhg's time by the speedup that is
// predicted for a step, to find the count from which it would beat each simplex code.
func BenchmarkPDHGAgainstSimplex(b *testing.B) {
	needHiGHS(b)
	testenv.Program(b, "clp", "coinor-clp")
	large := testenv.PublicFile(b, "large")
	for _, name := range []string{"qap15", "pds-20", "ken-13", "rail507", "pds-100", "pagerank", "transport"} {
		b.Run(name, func(b *testing.B) {
			problem := cmp.Or(map[string]string{"pagerank": "pagerank:50000", "transport": "transport:1500"}[name],
				fmt.Sprintf("{file: %s.mps.bz2, optima: %s/optima.csv, relax: true}",
					filepath.Join(large, name), large))
			steps := sweepOnce(b, "problems: "+problem+"\nsolvers: {name: pdhg, steps: 500}\n"+
				"workers: {to: 256, factor: 2}\nbackend: sim\nsim: {machine: lomonosov-2, clock: work}")[0]
			for _, p := range steps.Points[6:] {
				b.ReportMetric(p.Speedup, fmt.Sprint("predicted-speedup-", p.Workers))
			}
			if name == "transport" {
				return // one core would take many minutes
			}
			all := sweepOnce(b, "problems: "+problem+"\nsolvers: [{name: pdhg, timeout: 10m}, edgewalk, clp, highs]\n"+
				"workers: 1\ntimeout: 1m")
			for _, s := range all {
				unit := "s-" + s.Solver
				if s.Points[0].Bound {
					unit = "s-at-least-" + s.Solver
				}
				b.ReportMetric(s.Base.Seconds, unit)
				for _, p := range steps.Points {
					if s.Solver != "pdhg" && all[0].Base.Seconds/p.Speedup < s.Base.Seconds {
						b.ReportMetric(float64(p.Workers), "L-beats-"+s.Solver)
						break
					}
				}
			}
		})
	}
}
