package analysis

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"
)

// Versus compares the times of two series that do the same work. Speedups cannot: the slower code often
// has the better one.
type Versus struct {
	// Series is the label of the one with the shortest time of its group, and Other that of the other.
	Series    string `json:"series"`
	Other     string `json:"other"`
	Predicted bool   `json:"predicted"`
	// Points are at the counts that both have.
	Points []Advantage `json:"points"`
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
	// Verdict is empty where noise may explain the difference.
	Verdict Direction `json:"verdict,omitempty"`
}

// work identifies what a series does, so that its times can be compared with others'.
type work struct {
	problem         string
	predicted, weak bool
}

// workOf returns false for a series that is no curve. The series of one table do the same work,
// unless it gives them sizes, and so do commands with the same parameters.
func workOf(s Series) (work, bool) {
	w := work{problem: s.Problem, predicted: s.Predicted, weak: s.Weak}
	switch {
	case s.Table != "":
		w.problem = fmt.Sprint("table ", s.Table, " ", s.Size)
	case s.Solver == "command":
		_, parameters, _ := strings.Cut(s.Problem, ":")
		w.problem = "command " + parameters
	}
	return w, len(s.Points) > 0 && !s.IsSequential()
}

// compareSeries compares the fastest series of each piece of work with the others.
func (s *Summary) compareSeries() {
	s.Comparisons = nil
	var order []work
	groups := map[work][]Series{}
	for _, series := range s.Series {
		if w, ok := workOf(series); ok {
			if groups[w] == nil {
				order = append(order, w)
			}
			groups[w] = append(groups[w], series)
		}
	}
	for _, w := range order {
		best := 0
		for i, series := range groups[w] {
			if series.shortestTime() < groups[w][best].shortestTime() {
				best = i
			}
		}
		for i, other := range groups[w] {
			if i == best {
				continue
			}
			if v := newVersus(groups[w][best], other); len(v.Points) > 0 {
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

func newVersus(a, b Series) Versus {
	v := Versus{Series: a.Label(), Other: b.Label(), Predicted: a.Predicted}
	random := rand.New(rand.NewPCG(1, 0))
	// Without an interval, a difference must be beyond that of two runs with the default noise.
	margin := math.Sqrt2 * DefaultNoise * distuv.UnitNormal.Quantile(1-tail)
	if a.Deterministic && b.Deterministic {
		margin = 0.005 // what prints as 1.00×
	}
	var decided Advantage
	for _, p := range a.Points {
		q, ok := b.Point(p.Workers)
		if !ok || p.Bound || q.Bound || p.Problem != q.Problem && a.Solver != "command" {
			continue
		}
		at := Advantage{Workers: p.Workers, Ratio: q.Seconds / p.Seconds}
		low := at.Ratio * math.Exp(-margin)
		high := at.Ratio * math.Exp(margin)
		own := p.replicates()
		other := q.replicates()
		if own.suffice() && other.suffice() && !a.Deterministic {
			medians := func() []float64 { return resampledMedians(random, other.times) }
			low, high = ratioInterval(other, own, medians, random)
			at.Low, at.High = around(at.Ratio, low, high)
		}
		if low > 1 && at.Ratio > 1 {
			at.Verdict = Faster
		} else if high < 1 && at.Ratio < 1 {
			at.Verdict = Slower
		}
		if at.Verdict != "" {
			if decided.Verdict != "" && decided.Verdict != at.Verdict {
				v.Crossovers = append(v.Crossovers, [2]int{decided.Workers, at.Workers})
			}
			decided = at
		}
		v.Points = append(v.Points, at)
	}
	return v
}

// replicates returns those of a point as a summary has it.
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
