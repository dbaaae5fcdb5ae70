package analysis

import (
	"cmp"
	"slices"

	"lpscale/harness/internal/dimension"
)

// DefaultEfficiency is the least that computing centres commonly ask of a job.
const DefaultEfficiency = 0.75

// Recommendation is the count to ask for: the largest up to the boundary that keeps the threshold of efficiency, has
// a core for each worker, and is faster beyond the noise than the smaller such count. Under weak scaling it need not
// be faster.
type Recommendation struct {
	Workers    int     `json:"workers"`
	Efficiency float64 `json:"efficiency"`
	Threshold  float64 `json:"threshold"`
	// ByNodes is set where whole nodes are paid for. Efficiency is then the node-hours of the fastest run on the
	// fewest nodes, divided by this count's.
	ByNodes bool `json:"by_nodes,omitempty"`
}

// Recommend gives every series its recommendation and its costs. A threshold of 0 keeps a series' own,
// or else is DefaultEfficiency.
func (s *Summary) Recommend(threshold float64) {
	for i := range s.Series {
		series := &s.Series[i]
		own := 0.0
		if r := series.Recommended; r != nil && r.Threshold > 0 && r.Threshold <= 1 {
			own = r.Threshold
		}
		series.recommend(cmp.Or(threshold, own, DefaultEfficiency))
		series.addCosts()
	}
}

func (s *Series) recommend(threshold float64) {
	s.Recommended = nil
	if len(s.Points) == 0 || s.BasePoint().Bound {
		return
	}
	efficiencies, byNodes := s.efficienciesByCost()
	times := s.logTimes()
	isReal := func(p Point) bool { return !p.Bound && !p.Oversubscribed }
	base := s.baseIndex()
	chosen := base
	for i, p := range s.Points {
		// Rounding must not lose a count that is exactly at the threshold.
		isEfficient := i >= base && efficiencies[i] >= threshold*(1-1e-12)
		if isEfficient && isReal(p) && (s.Weak || p.Workers <= s.Boundary.Workers && s.isFaster(i, chosen, times)) {
			chosen = i
		}
	}
	// Once some count has shown a gain, no other may be both faster and cheaper.
	for i, p := range s.Points {
		isBetter := p.Seconds < s.Points[chosen].Seconds && efficiencies[i] > efficiencies[chosen]
		if isBetter && isReal(p) && !s.Weak && (chosen != base || s.isFaster(i, base, times)) {
			chosen = i
		}
	}
	s.Recommended = &Recommendation{
		Workers:    s.Points[chosen].Workers,
		Efficiency: efficiencies[chosen],
		Threshold:  threshold,
		ByNodes:    byNodes,
	}
}

// isFaster reports whether the i-th point is faster than another beyond the noise. Its median must also beat the
// other's best run, as a few runs may all have been disturbed but one.
func (s *Series) isFaster(i, other int, times []estimate) bool {
	gain := times[other].plus(-1, times[i])
	gain.hidden = 0
	best := slices.Min(append([]float64{s.Points[other].Seconds}, s.Points[other].Samples...))
	hasFewRuns := min(s.Points[i].Runs, s.Points[other].Runs) < minRuns
	return s.Points[i].Seconds < s.Points[other].Seconds && gain.value > gain.margin(tail, tail) &&
		(!hasFewRuns || s.Points[i].Seconds < best)
}

// efficienciesByCost returns each point's efficiency in what is paid for, which on exclusive nodes is the nodes.
func (s *Series) efficienciesByCost() (efficiencies []float64, byNodes bool) {
	byNodes = s.DimensionList.Of(dimension.Platform).Get("exclusive") == "true" && !s.Weak
	base := s.BasePoint()
	for _, p := range s.Points {
		// A count at which every run timed out has no placement.
		byNodes = byNodes && (p.Nodes > 0 || p.Bound)
		if p.Nodes == base.Nodes && p.Seconds < base.Seconds && !p.Bound && !p.Oversubscribed {
			base = p
		}
	}
	for _, p := range s.Points {
		if byNodes {
			p.Efficiency = float64(base.Nodes) * base.Seconds / (float64(max(p.Nodes, 1)) * p.Seconds)
		}
		efficiencies = append(efficiencies, p.Efficiency)
	}
	return efficiencies, byNodes
}

func (s *Series) addCosts() {
	for i := range s.Points {
		p := &s.Points[i]
		if s.Unit != "" {
			p.Rate = cmp.Or(p.Rate, 1/p.Seconds)
			continue
		}
		p.Cost = float64(p.Workers) * p.Seconds
		nodes := p.Nodes
		if s.Counts == "nodes" {
			nodes = p.Workers
		}
		p.NodeHours = float64(nodes) * p.Seconds / 3600
	}
}
