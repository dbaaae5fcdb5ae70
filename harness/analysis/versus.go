package analysis

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"lpscale/harness/internal/dimension"
	"lpscale/internal/list"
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

// work identifies what a series does, so that its times can be compared with others'. A sequential solver is
// compared only with other such solvers, as it is the yardstick of the parallel ones.
type work struct {
	problem, table, unit        string
	predicted, weak, sequential bool
	inNodes                     bool
}

func workOf(s Series) work {
	return work{
		problem:    problemOf(s),
		table:      s.DimensionList.Of(dimension.Build).Get(dimension.Table),
		unit:       s.Unit,
		predicted:  s.Predicted,
		weak:       s.Weak,
		sequential: s.IsSequential(),
		inNodes:    s.isSweepInNodes(),
	}
}

// compareSeries compares the fastest series of each piece of work with the others.
func (s *Summary) compareSeries(resolution resolutionFunc) {
	s.Comparisons = nil
	for _, group := range list.Group(list.Filter(s.Series, hasPoints), workOf) {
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
