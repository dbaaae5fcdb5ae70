package analysis

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/solver"
)

// Versus compares the times of two series that do the same work. Speedups cannot: the slower code often
// has the better one.
type Versus struct {
	// Series is the label of the series with the shortest time of its group, and Other is the other series' label.
	Series    string `json:"series"`
	Other     string `json:"other"`
	Predicted bool   `json:"predicted"`
	// Points are at the counts that both have.
	Points []Advantage `json:"points"`
	// Partial is set where either has further counts, or timeouts keep some from being compared.
	Partial bool `json:"partial,omitempty"`
	// Crossovers are the pairs of counts between which the faster of the two changes.
	Crossovers [][2]int `json:"crossovers,omitempty"`
}

// Advantage is how many times as fast as the other a series is at a count. The ends of its interval are
// 0 where there is none.
type Advantage struct {
	Workers int     `json:"workers"`
	Ratio   float64 `json:"ratio"`
	Low     float64 `json:"low,omitempty"`
	High    float64 `json:"high,omitempty"`
	// Bound is set where the slower one timed out, so that the true difference is larger.
	Bound bool `json:"bound,omitempty"`
	// Verdict is empty where noise may explain the difference at one of so many counts.
	Verdict Direction `json:"verdict,omitempty"`
}

// work identifies what a series does. A sequential solver is compared only with other such solvers, as it is the
// yardstick of the parallel ones.
type work struct {
	problem, table string
	isSequential   bool
}

func workOf(s Series) work {
	return work{
		problem:      problemOf(s),
		table:        s.DimensionList.Of(dimension.Build).Get(dimension.Table),
		isSequential: s.IsSequential(),
	}
}

// compareSeries compares the fastest series of each piece of work with the others.
func (s *Summary) compareSeries(resolution resolutionFunc) {
	s.Comparisons = nil
	byWork := list.Group(list.Filter(s.Series, hasPoints), workOf)
	for _, group := range slices.Concat(list.Map(byWork, comparableGroups)...) {
		best := floats.MinIdx(list.Map(group, Series.shortestTime))
		fastest := newContender(group[best])
		for _, other := range slices.Delete(group, best, best+1) {
			if v := fastest.against(other, resolution(fastest.Series, other)); len(v.Points) > 0 {
				s.Comparisons = append(s.Comparisons, v)
			}
		}
	}
}

func (s Series) shortestTime() float64 {
	shortest := math.Inf(1)
	for _, p := range s.Points {
		if !p.Bound {
			shortest = min(shortest, p.Seconds)
		}
	}
	return shortest
}

// contender is a series that is compared with several others.
type contender struct {
	Series
	resampleOwn, resampleOther resampler
}

func newContender(s Series) contender {
	random := rand.New(rand.NewPCG(1, 0))
	return contender{
		Series:        s,
		resampleOwn:   commonResampler(random),
		resampleOther: commonResampler(random),
	}
}

func (c contender) against(other Series, resolution float64) Versus {
	v := Versus{Series: c.Label(), Other: other.Label(), Predicted: c.Predicted}
	var decided Advantage
	for i, p := range c.Points {
		q, ok := other.Point(p.Workers)
		if !ok || p.Problem != q.Problem && c.Solver != "command" {
			continue
		}
		at := c.advantage(i, q, c.Deterministic && other.Deterministic, resolution)
		// A bound shows only that its own series is slower.
		if p.Bound && at.Verdict != Slower || q.Bound && at.Verdict != Faster {
			continue
		}
		if at.Verdict != "" {
			if decided.Verdict != "" && decided.Verdict != at.Verdict {
				v.Crossovers = append(v.Crossovers, [2]int{decided.Workers, at.Workers})
			}
			decided = at
		}
		v.Points = append(v.Points, at)
	}
	v.Partial = len(v.Points) < max(len(c.Points), len(other.Points))
	return v
}

// advantage compares the i-th point with another's. Times that are within a resolution of each other get no verdict.
func (c contender) advantage(i int, q Point, isExact bool, resolution float64) Advantage {
	p := c.Points[i]
	at := Advantage{Workers: p.Workers, Ratio: q.Seconds / p.Seconds, Bound: p.Bound || q.Bound}
	own := p.replicates()
	other := q.replicates()
	if min(len(own.times), len(other.times)) >= minJobs && !isExact && !at.Bound {
		low, high := ratioInterval(own, other, c.resampleOwn, c.resampleOther)
		at.Low, at.High = around(at.Ratio, 1/high, 1/low)
	}
	// The margins apply to the logarithm of the ratio.
	z := distuv.UnitNormal.Quantile(1 - tail)
	below := math.Sqrt2 * DefaultNoise * z
	above := below
	switch {
	case isExact:
		below, above = 0, 0
	case at.Low > 0:
		widening := c.widening(len(own.times) + len(other.times) - 2)
		below = widening * math.Log(at.Ratio/at.Low)
		above = widening * math.Log(at.High/at.Ratio)
	}
	const least = 0.005 // less prints as 1.00×
	if math.Abs(p.Seconds-q.Seconds) <= resolution {
		return at
	}
	if gain := math.Log(at.Ratio); gain > max(below, least) {
		at.Verdict = Faster
	} else if -gain > max(above, least) {
		at.Verdict = Slower
	}
	return at
}

// widening returns the factor by which an interval must grow to hold at all counts together, by
// Bonferroni's rule and Student's t.
func (c contender) widening(df int) float64 {
	return studentT(tail/float64(len(c.Points)), float64(df)) / studentT(tail, float64(df))
}

// replicates returns the replicates of a point as a summary has it.
func (p Point) replicates() replicates {
	var all []observation
	for i, seconds := range slices.Concat(p.Samples, slices.Repeat([]float64{math.Inf(1)}, len(p.Timeouts))) {
		o := observation{value: seconds}
		if i < len(p.Jobs) {
			o.job = p.Jobs[i]
		}
		all = append(all, o)
	}
	return newReplicates(all)
}

// Yardstick compares a parallel solver with a sequential one on the same problem and backend.
type Yardstick struct {
	Solver  string  `json:"solver"`
	Seconds float64 `json:"seconds"`
	// Bound is set where the sequential solver timed out, so that it takes at least Seconds.
	Bound bool `json:"bound,omitempty"`
	// BeatenAt is the smallest L with a shorter time, or nil for never among those tried.
	BeatenAt *int `json:"beaten_at"`
	// IsTooClose is set where no count beats it, but one comes within what an outside solver's clock can tell.
	IsTooClose bool `json:"too_close,omitempty"`
}

// IsSequential reports whether the series is of a sequential solver, which has a single time and no curve.
func (s Series) IsSequential() bool { return s.Layout == solver.Sequential }

func (s *Summary) addYardsticks(resolution resolutionFunc) {
	keyOf := func(series Series, platform dimension.List) string {
		// The inputs of an overlay may come from different machines.
		source := series.DimensionList.Of(dimension.Build).Get(dimension.Source)
		return source + "\n" + dimension.Join(series.DimensionList.Of(dimension.Problem), platform).ID()
	}
	fastest := map[string]Series{}
	for _, series := range s.Series {
		if !series.IsSequential() || series.Base == nil {
			continue
		}
		k := keyOf(series, series.DimensionList.Of(dimension.Platform))
		if other, ok := fastest[k]; !ok || series.isBetterYardstick(other) {
			fastest[k] = series
		}
	}
	for i, series := range s.Series {
		best, ok := fastest[keyOf(series, series.DimensionList.Of(dimension.Platform))]
		if series.Backend == "mpi" { // its launcher starts on the machine of the local backend
			here := dimension.List{dimension.Name(dimension.Platform, "backend", "local")}
			local, isThere := fastest[keyOf(series, here)]
			if isThere && (!ok || local.IsCommand() && local.isBetterYardstick(best)) {
				best, ok = local, true
			}
		}
		if !ok || series.IsSequential() || series.Base == nil || series.Source != "" || !areComparable(series, best) {
			continue
		}
		y := Yardstick{Solver: best.Solver, Seconds: best.Base.Seconds, Bound: best.Points[0].Bound}
		if best.IsCommand() {
			y.Solver = best.solverName()
		}
		// As in a benchmark, a wrong answer outweighs any time.
		series.Points = list.Filter(series.Points, func(p Point) bool { return !s.isWrongAt(series, p.Workers) })
		s.Series[i].Yardstick = series.withFirstWin(y, resolution(best, series))
	}
}

func (s Summary) isWrongAt(series Series, workers int) bool {
	return slices.ContainsFunc(s.Failed, func(f Failure) bool {
		return f.Status == store.Wrong && f.Workers == workers && f.Series == series.Label()
	})
}

// isBetterYardstick reports whether a sequential series is faster than another. A timeout is slower than any time.
func (s Series) isBetterYardstick(other Series) bool {
	if s.Points[0].Bound != other.Points[0].Bound {
		return other.Points[0].Bound
	}
	return s.Base.Seconds < other.Base.Seconds
}

// withFirstWin completes a yardstick with the first count that beats it by more than the clocks' resolution.
func (s Series) withFirstWin(y Yardstick, resolution float64) *Yardstick {
	firstWithin := func(seconds float64) int {
		return slices.IndexFunc(s.Points, func(p Point) bool { return p.Seconds < seconds && !p.Bound })
	}
	if first := firstWithin(y.Seconds - resolution); first >= 0 {
		y.BeatenAt = new(s.Points[first].Workers)
	} else {
		y.IsTooClose = firstWithin(y.Seconds+resolution) >= 0
	}
	return &y
}

// IsUnbeaten reports whether the sequential solver is known to be faster at every count. y may be nil.
func (y *Yardstick) IsUnbeaten() bool {
	return y != nil && y.BeatenAt == nil && !y.Bound && !y.IsTooClose
}
