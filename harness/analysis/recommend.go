package analysis

import (
	"cmp"
	"slices"
	"strings"

	"lpscale/harness/internal/dimension"
	"lpscale/internal/list"
	"lpscale/internal/text"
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

// threshold returns the least efficiency that the series' count to ask for must have.
func (s Series) threshold() float64 {
	if r := s.Recommended; r != nil && r.Threshold > 0 && r.Threshold <= 1 {
		return r.Threshold
	}
	return DefaultEfficiency
}

// paysForNodes reports whether the series' jobs had their nodes to themselves, and so paid for them whole.
func (s Series) paysForNodes() bool {
	return s.DimensionList.Of(dimension.Platform).Get("exclusive") == "true" && !s.Weak
}

// recommend returns the count to ask for, or nil if the time at the base is only a bound.
func (c noisyCurve) recommend(threshold float64, paysForNodes bool) *Recommendation {
	if c.Points[c.Base].IsBound {
		return nil
	}
	efficiencies, byNodes := c.efficienciesByCost(paysForNodes)
	peak := c.Peak()
	chosen := c.Base
	for i, p := range c.Points {
		// Rounding must not lose a count that is exactly at the threshold.
		isEfficient := i >= c.Base && efficiencies[i] >= threshold*(1-1e-12)
		if isEfficient && p.IsUsable() && (c.IsWeak || i <= peak && c.isFaster(i, chosen)) {
			chosen = i
		}
	}
	// Once some count has shown a gain, no other may be both faster and cheaper.
	for i, p := range c.Points {
		isBetter := p.Seconds < c.Points[chosen].Seconds && efficiencies[i] > efficiencies[chosen]
		if isBetter && p.IsUsable() && !c.IsWeak && (chosen != c.Base || c.isFaster(i, c.Base)) {
			chosen = i
		}
	}
	return &Recommendation{
		Workers:    c.Points[chosen].Count,
		Efficiency: efficiencies[chosen],
		Threshold:  threshold,
		ByNodes:    byNodes,
	}
}

// isFaster reports whether the i-th point is faster than the k-th beyond the noise. Its median must also beat the
// other's best run, as a few runs may all have been disturbed but one.
func (c noisyCurve) isFaster(i, k int) bool {
	p, other := c.Points[i], c.Points[k]
	gain := c.logTimes[k].plus(-1, c.logTimes[i])
	gain.hidden = 0
	best := slices.Min(append([]float64{other.Seconds}, other.Samples...))
	hasFewRuns := min(p.Runs, other.Runs) < minRuns
	return p.Seconds < other.Seconds && gain.value > gain.margin(tail, tail) && (!hasFewRuns || p.Seconds < best)
}

// efficienciesByCost returns each point's efficiency in what is paid for. It counts nodes only if every point's are
// known.
func (c noisyCurve) efficienciesByCost(paysForNodes bool) (efficiencies []float64, byNodes bool) {
	byNodes = paysForNodes
	base := c.Points[c.Base]
	for _, p := range c.Points {
		// A count at which every run timed out has no placement.
		byNodes = byNodes && (p.Nodes > 0 || p.IsBound)
		if p.Nodes == base.Nodes && p.Seconds < base.Seconds && p.IsUsable() {
			base = p
		}
	}
	for i, p := range c.Points {
		efficiency := c.Efficiency(i)
		if byNodes {
			efficiency = float64(base.Nodes) * base.Seconds / (float64(max(p.Nodes, 1)) * p.Seconds)
		}
		efficiencies = append(efficiencies, efficiency)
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
		if s.noun() == text.Nodes {
			nodes = p.Workers
		}
		p.NodeHours = float64(nodes) * p.Seconds / 3600
	}
}

// thresholdWarnings says so where the inputs of an overlay have asked for different efficiencies.
func (s Summary) thresholdWarnings() []string {
	thresholds := list.Ascending(list.Map(list.Filter(s.Series, hasPoints), Series.threshold))
	if len(thresholds) < 2 {
		return nil
	}
	return []string{"each count to ask for keeps the efficiency of its own input, and those differ (" +
		strings.Join(list.Map(thresholds, text.BriefPercent), ", ") + "); give all one with --efficiency"}
}
