package analysis

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
	"lpscale/solver"
)

// trial is one run of a contest, which had a timeout of 100 s.
type trial struct {
	problem, solver string
	workers         int
	seconds         float64
	status          store.Status
}

func ran(problem, solver string, workers int, seconds float64, status store.Status) trial {
	return trial{problem: problem, solver: solver, workers: workers, seconds: seconds, status: status}
}

// contest summarises runs of the Go solver "go" and of outside solvers.
func contest(change func(*store.Record), trials ...trial) Summary {
	runs := store.Runs{Records: map[string]*store.Record{}}
	for _, t := range trials {
		r := &store.Record{Key: t.problem + t.solver, Workers: t.workers, Repeat: 1, Seconds: t.seconds, Limit: 100}
		r.Status, r.Problem, r.Solver, r.Backend = t.status, t.problem, t.solver, "local"
		if t.solver != "go" {
			r.Clock = store.NetClock
		}
		r.Dimensions = dimension.List{
			dimension.Name(dimension.Problem, "problem", t.problem),
			dimension.Name(dimension.Method, dimension.Solver, t.solver),
		}
		r.Verification = &store.Verification{Claim: solver.Optimal, Tolerance: 1e-6, Check: "known optimum"}
		change(r)
		for runs.Records[r.ID()] != nil {
			r.Repeat++
		}
		runs.Records[r.ID()] = r
	}
	return Summarize(runs.Everything("contest"), runs)
}

func asItIs(*store.Record) {}

func TestABenchmarkChargesWhatIsUnsolvedAtTheTimeout(t *testing.T) {
	s := contest(asItIs,
		ran("p", "a", 1, 6, store.OK), ran("q", "a", 1, 15, store.OK), ran("r", "a", 1, 0, store.Timeout),
		ran("p", "b", 1, 3, store.OK), ran("p", "b", 1, 1, store.Wrong),
		ran("q", "b", 1, 0, store.Failed), ran("r", "b", 1, 40, store.OK),
		ran("p", "go", 1, 12, store.OK), ran("q", "go", 1, 60, store.OK), ran("r", "go", 1, 80, store.OK),
		ran("p", "go", 4, 2, store.OK), ran("q", "go", 4, 15, store.OK))
	data, err := json.Marshal(s)
	testenv.Must(t, err)
	stored, err := ParseSummary("summary.json", string(data))
	testenv.Must(t, err)
	for _, summary := range []Summary{s, stored} {
		for i, want := range []Standing{
			{Solver: "a", Workers: 1, Problems: 3, Solved: 2, Fastest: 1, Mean: math.Cbrt(16*25*110) - 10},
			{Solver: "b", Workers: 1, Problems: 3, Solved: 1, Fastest: 1, Mean: math.Cbrt(110*110*50) - 10},
			{Solver: "go", Workers: 1, Problems: 3, Solved: 3, Mean: math.Cbrt(22*70*90) - 10},
			{Solver: "go", Workers: 4, Problems: 2, Solved: 2, Fastest: 2},
		} {
			got := summary.Benchmark[i]
			if got.Solver != want.Solver || got.Workers != want.Workers || got.Problems != want.Problems ||
				got.Solved != want.Solved || got.Fastest != want.Fastest || math.Abs(got.Mean-want.Mean) > 1e-9 {
				t.Errorf("got %+v, want %+v", got, want)
			}
		}
	}
	if got := fmt.Sprint(s.Benchmarks()[0].Ratios()); got != "[[3 1 +Inf] [+Inf +Inf 1] [6 4 2] [1 1 +Inf]]" {
		t.Errorf("the ratios are %s", got)
	}
	s.Rank(0)
	if got := s.Benchmark[2].Mean; math.Abs(got-math.Cbrt(12*60*80)) > 1e-9 || s.Shift() != 0 {
		t.Errorf("without a shift, the mean is %v", got)
	}
}

func TestABenchmarkNeedsSeveralSolversOnSeveralProblemsOfOneKindOfTime(t *testing.T) {
	trials := []trial{ran("p", "a", 1, 1, store.OK), ran("p", "b", 1, 1, store.OK), ran("q", "a", 1, 1, store.OK)}
	predictB := func(r *store.Record) { r.Predicted = r.Solver == "b" }
	full := append([]trial{ran("q", "b", 1, 1, store.OK)}, trials...)
	if contest(asItIs, trials...).Benchmark != nil || contest(predictB, full...).Benchmark != nil ||
		len(contest(asItIs, full...).Benchmark) != 2 {
		t.Error("the wrong sweeps have a benchmark")
	}
}

func TestAnOutsideSolverIsAYardstickAsFarAsItsClockCanTell(t *testing.T) {
	for seconds, want := range map[float64]string{0.5: "a at 4", 0.3005: "too close", 0.2: "never"} {
		s := contest(asItIs, ran("p", "a", 1, seconds, store.OK), ran("p", "b", 1, 0, store.Timeout),
			ran("p", "go", 1, 1, store.OK), ran("p", "go", 4, 0.3, store.OK))
		got := "too close"
		if y := s.Series[2].Yardstick; y.BeatenAt != nil {
			got = fmt.Sprint(y.Solver, " at ", *y.BeatenAt)
		} else if y.IsUnbeaten() {
			got = "never"
		}
		if got != want {
			t.Errorf("against %v s: got %s, want %s", seconds, got, want)
		}
	}
}

func TestUnverifiedAnswersThatDisagreeAreNamed(t *testing.T) {
	s := contest(func(r *store.Record) {
		r.Verification.Check = store.Unchecked
		r.Objective = new(map[string]float64{"a": -11.6, "b": -25.9}[r.Solver])
	}, ran("p", "a", 1, 1, store.OK), ran("p", "b", 1, 1, store.OK))
	if got := strings.Join(s.AllWarnings(), "\n"); !strings.Contains(got, "a finds -11.6 and b finds -25.9") {
		t.Errorf("the warnings are %s", got)
	}
}
