package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/internal/list"
)

// DefaultShift is the shift of the geometric mean, in seconds, that LP benchmarks usually have.
const DefaultShift = 10

// Standing is how one solver at one worker count did on a set of problems.
type Standing struct {
	Solver  string `json:"solver"`
	Options string `json:"options,omitempty"`
	Backend string `json:"backend"`
	// Label tells the solver from the others of its benchmark. It does not give the count.
	Label     string      `json:"label"`
	Workers   int         `json:"workers"`
	Predicted bool        `json:"predicted"`
	Clock     store.Clock `json:"clock,omitempty"`
	// Problems counts those that it was run on. Verified counts the solved ones whose answers passed a check.
	Problems int `json:"problems"`
	Solved   int `json:"solved"`
	Verified int `json:"verified"`
	// Fastest counts the problems that no other solver or count solved in less time.
	Fastest int `json:"fastest"`
	// Mean is the shifted geometric mean of the seconds, with each unsolved problem at its timeout. It is 0 unless the
	// solver was run on every problem of the benchmark.
	Mean  float64 `json:"shifted_geometric_mean,omitempty"`
	Shift float64 `json:"shift"`
	// Relative is Mean over the least mean of the benchmark.
	Relative float64 `json:"relative,omitempty"`
	// FailedAttempts counts the solver's attempts that failed, were wrong or timed out, on any problem.
	FailedAttempts int `json:"failed_attempts,omitempty"`
}

// Outcome is how one solver at one worker count did on one problem.
type Outcome struct {
	// Status is empty where the solver was not run on the problem.
	Status store.Status
	// Seconds is the median time, or else the timeout, which is 0 if it is not known.
	Seconds          float64
	IsOversubscribed bool
	// FailedAttempts may be more than 0 although the status is OK. The other attempts then give the time.
	FailedAttempts int
	// Answer is nil unless the status is OK.
	Answer *Answer
}

// Entrant is a solver at one worker count, with its outcome on each problem of a benchmark.
type Entrant struct {
	Standing
	// Series are all those of the solver, at any count.
	Series   []Series
	Outcomes []Outcome
}

// Benchmark compares several solvers on several problems. Its times are all measured, or all predicted.
type Benchmark struct {
	// Problems has the first series of each.
	Problems []Series
	Entrants []Entrant
	// Resolution is the shortest time that all clocks can tell. Shorter times count as that long.
	Resolution float64
}

// rankSolvers sets Benchmark, for a shift in seconds.
func (s *Summary) rankSolvers(shift float64) {
	failed := map[string][]Failure{}
	for _, f := range s.Failed {
		failed[f.Series] = append(failed[f.Series], f)
	}
	s.Benchmark, s.derived.benchmarks = nil, nil
	for _, series := range s.benchmarkGroups() {
		b := newBenchmark(series, failed, shift)
		s.derived.benchmarks = append(s.derived.benchmarks, b)
		for _, e := range b.Entrants {
			s.Benchmark = append(s.Benchmark, e.Standing)
		}
	}
}

// Shift returns the shift that the summary was last ranked with.
func (s Summary) Shift() float64 {
	if len(s.Benchmark) > 0 && s.Benchmark[0].Shift >= 0 && s.Benchmark[0].Shift < 1e9 {
		return s.Benchmark[0].Shift
	}
	return DefaultShift
}

// Benchmarks returns the comparisons that Benchmark sums up.
func (s Summary) Benchmarks() []Benchmark {
	if s.Benchmark == nil {
		return nil
	}
	all := slices.Clone(s.Upgraded().derived.benchmarks)
	for i := range all {
		all[i].Entrants = slices.Clone(all[i].Entrants)
	}
	return all
}

// CanCompete reports whether a series solves one of the sweep's problems, and has a time for that.
func (s Series) CanCompete() bool {
	isTracking := slices.ContainsFunc(s.Points, func(p Point) bool { return p.Tracking != nil })
	return s.Solver != "" && s.Solver != "command" && !s.Weak && !s.Unsolved && s.Unit == "" && !isTracking
}

// benchmarkGroups returns the series of each benchmark. Measured and predicted times are never in the same one.
func (s Summary) benchmarkGroups() (all [][]Series) {
	for _, predicted := range []bool{false, true} {
		series := list.Filter(s.Series, func(s Series) bool { return s.CanCompete() && s.Predicted == predicted })
		if isBenchmark(series) {
			all = append(all, series)
		}
	}
	return all
}

// resolutionFunc returns the least difference between the times of two series that counts.
type resolutionFunc func(a, b Series) float64

// resolution returns the summary's resolutionFunc. A benchmark shows all its times at the resolution of its coarsest
// clock, so no sentence may find a difference that its table cannot show.
func (s Summary) resolution() resolutionFunc {
	coarsest := map[bool]float64{}
	for _, series := range s.benchmarkGroups() {
		coarsest[series[0].Predicted] = coarsestClock(series)
	}
	return func(a, b Series) float64 {
		if a.CanCompete() && coarsest[a.Predicted] > 0 {
			return coarsest[a.Predicted]
		}
		return coarsestClock([]Series{a, b})
	}
}

func coarsestClock(series []Series) (resolution float64) {
	for _, s := range series {
		resolution = max(resolution, s.Clock.Resolution())
	}
	return resolution
}

// isBenchmark reports whether several solvers meet on several problems. The options of one solver count as several
// solvers, except in a study of how generated problems scale.
func isBenchmark(series []Series) bool {
	rival := func(s Series) string { return s.DimensionList.Of(dimension.Method).ID() }
	if slices.ContainsFunc(series, func(s Series) bool { return s.Family != "" && len(s.Points) > 1 }) {
		rival = func(s Series) string { return s.Solver }
	}
	met := 0
	for _, group := range list.Group(series, problemOf) {
		if len(list.Group(group, rival)) > 1 {
			met++
		}
	}
	return met > 1
}

func newBenchmark(series []Series, failed map[string][]Failure, shift float64) Benchmark {
	b := Benchmark{Resolution: coarsestClock(series)}
	row := map[string]int{}
	for i, group := range list.Group(series, problemOf) {
		row[problemOf(group[0])] = i
		b.Problems = append(b.Problems, group[0])
	}
	solvers := list.Group(series, solverKey(series))
	names, _ := dimension.Differences(list.Map(solvers, func(own []Series) dimension.List { return solverOf(own[0]) }))
	for k, own := range solvers {
		var counts []int
		for _, s := range own {
			counts = append(counts, s.attemptedCounts(failed)...)
		}
		first := own[0]
		for _, workers := range list.Ascending(counts) {
			e := Entrant{Series: own, Outcomes: make([]Outcome, len(b.Problems))}
			e.Standing = Standing{
				Solver: first.Solver, Options: first.Options, Backend: first.Backend, Workers: workers,
				Label: solverLabel(first, names[k]), Predicted: first.Predicted, Clock: first.Clock, Shift: shift,
			}
			for _, s := range own {
				e.Outcomes[row[problemOf(s)]] = s.outcome(workers, failed[s.Label()])
			}
			b.Entrants = append(b.Entrants, e)
		}
	}
	b.score()
	return b
}

// solverOf returns the dimensions of a series that name its method, platform and build.
func solverOf(s Series) dimension.List {
	return s.DimensionList.Of(dimension.Method, dimension.Platform, dimension.Build)
}

// solverKey returns what tells the solvers of some series apart. Where one input of an overlay repeats a series of
// another, each input has solvers of its own.
func solverKey(all []Series) func(Series) string {
	isNeeded := func(d dimension.Dimension) bool { return d.Key == dimension.Source && !d.IsDefault }
	bySource := slices.ContainsFunc(all, func(s Series) bool { return slices.ContainsFunc(s.DimensionList, isNeeded) })
	return func(s Series) string {
		own := solverOf(s)
		for i := range own {
			own[i].IsDefault = own[i].IsDefault && (!bySource || own[i].Key != dimension.Source)
		}
		return own.ID()
	}
}

// solverLabel names a solver by its name, and the dimensions that tell it from the others.
func solverLabel(s Series, own dimension.List) string {
	rest := own.Where(func(d dimension.Dimension) bool {
		return d.Key != dimension.Solver && (!d.IsDefault || d.Key == "method" && s.IsCommand())
	})
	if len(rest) == 0 {
		return s.Solver
	}
	for i := range rest {
		rest[i].IsName = rest[i].IsName || rest[i].Key == "method"
	}
	return s.Solver + " (" + rest.String() + ")"
}

func (s Series) attemptedCounts(failed map[string][]Failure) []int {
	counts := s.curve().Counts()
	for _, f := range failed[s.Label()] {
		if !f.CutShort {
			counts = append(counts, f.Workers)
		}
	}
	return counts
}

// outcome sums up the attempts at a count. One wrong answer outweighs any number of right ones.
func (s Series) outcome(workers int, failures []Failure) Outcome {
	p, hasPoint := s.Point(workers)
	o := Outcome{IsOversubscribed: p.Oversubscribed, FailedAttempts: p.FailedAttempts}
	for _, f := range failures {
		if f.Workers == workers && !f.CutShort && o.Status != store.Wrong {
			o.Status, o.Seconds = f.Status, max(o.Seconds, f.Limit)
		}
		if f.Workers == workers && !f.CutShort && !hasPoint {
			o.FailedAttempts++
		}
	}
	switch {
	case o.Status == store.Wrong || !hasPoint:
	case p.Bound:
		o.Status = store.Timeout
		o.Seconds = max(o.Seconds, slices.Max(append([]float64{0}, p.Timeouts...)))
	default:
		o.Status, o.Seconds, o.Answer = store.OK, p.Seconds, s.Answer
	}
	return o
}

func (b *Benchmark) score() {
	ratios := b.Ratios()
	least := math.Inf(1)
	for k := range b.Entrants {
		e := &b.Entrants[k]
		var times []float64
		for i, o := range e.Outcomes {
			e.FailedAttempts += o.FailedAttempts
			if o.Status != "" {
				e.Problems++
			}
			if o.Status == store.OK {
				e.Solved++
			}
			if o.Status == store.OK && (o.Answer.IsVerified() || e.Clock == "") {
				e.Verified++
			}
			if ratios[k][i] == 1 {
				e.Fastest++
			}
			if o.Seconds > 0 {
				times = append(times, max(o.Seconds, b.Resolution))
			}
		}
		if len(times) == len(b.Problems) {
			e.Mean = shiftedMean(times, e.Shift)
			least = min(least, e.Mean)
		}
	}
	for k := range b.Entrants {
		b.Entrants[k].Relative = b.Entrants[k].Mean / least
	}
}

// shiftedMean returns exp(mean(ln(t + shift))) − shift, in a form that keeps the digits of times far below the shift.
func shiftedMean(times []float64, shift float64) float64 {
	if shift == 0 {
		return stat.GeometricMean(times, nil)
	}
	return shift * math.Expm1(stat.Mean(list.Map(times, func(t float64) float64 { return math.Log1p(t / shift) }), nil))
}

// Ratios returns Dolan and Moré's performance ratios, by entrant and then by problem. Each is a time over the shortest
// of any entrant on that problem, and is infinite for a problem that the entrant did not solve.
func (b Benchmark) Ratios() [][]float64 {
	seconds := func(o Outcome) float64 {
		if o.Status != store.OK {
			return math.Inf(1)
		}
		return max(o.Seconds, b.Resolution)
	}
	ratios := make([][]float64, len(b.Entrants))
	for i := range b.Problems {
		best := math.MaxFloat64
		for _, e := range b.Entrants {
			best = min(best, seconds(e.Outcomes[i]))
		}
		for k, e := range b.Entrants {
			ratios[k] = append(ratios[k], seconds(e.Outcomes[i])/best)
		}
	}
	return ratios
}

// BestCounts returns the benchmark with each solver at one count. That is the count which was run on the most
// problems, then solved the most, and then has the least mean.
func (b Benchmark) BestCounts() Benchmark {
	solvers := list.Group(b.Entrants, func(e Entrant) string { return e.Series[0].Label() })
	b.Entrants = list.Map(solvers, func(counts []Entrant) Entrant {
		return slices.MinFunc(counts, func(x, y Entrant) int {
			return cmp.Or(y.Problems-x.Problems, y.Solved-x.Solved, cmp.Compare(x.Mean, y.Mean))
		})
	})
	return b
}
