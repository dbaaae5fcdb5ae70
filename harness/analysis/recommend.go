package analysis

import "cmp"

// DefaultEfficiency is the least that computing centres commonly ask of a job.
const DefaultEfficiency = 0.75

// Recommendation is the count to ask for: the largest up to the boundary whose efficiency is at least
// the threshold.
type Recommendation struct {
	Workers    int     `json:"workers"`
	Efficiency float64 `json:"efficiency"`
	Threshold  float64 `json:"threshold"`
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
	for _, p := range s.Points {
		// Rounding must not lose a count that is exactly at the threshold.
		isEfficient := p.Efficiency >= threshold*(1-1e-12)
		if p.Workers <= s.Boundary.Workers && isEfficient && !p.Bound && !s.Points[0].Bound {
			s.Recommended = &Recommendation{Workers: p.Workers, Efficiency: p.Efficiency, Threshold: threshold}
		}
	}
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
