package analysis

import (
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// inNodes returns a planned series with its worker counts as nodes, if it counts those.
func inNodes(planned store.Series) store.Series {
	if planned.RanksPerNode <= 0 {
		return planned
	}
	planned.Workers = list.Map(planned.Workers, planned.Count)
	planned.Counts = string(text.Nodes)
	return planned
}

// isSweepInNodes reports whether the series is of a sweep that lists nodes, and not of a table that has such a column.
func (s Series) isSweepInNodes() bool { return s.noun() == text.Nodes && s.Solver != "" }

// addRanks gives a point of a sweep in nodes its ranks, and warns if its runs were seen on another number of nodes.
func (s *Series) addRanks(p *Point, ranksPerNode int) {
	p.Ranks = p.Workers * ranksPerNode
	if p.Ranks > 0 && p.Nodes > 0 && p.Nodes != p.Workers {
		s.warnf("the runs for %s were seen on %d; check the launcher and its options",
			s.noun().Count(p.Workers), p.Nodes)
	}
}

// Spending is what the jobs of a results folder have held at one site, the failed and the cancelled ones too.
type Spending struct {
	// Name is the sweep's name.
	Name      string  `json:"name"`
	Site      string  `json:"site,omitempty"`
	NodeHours float64 `json:"node_hours"`
	// Unaccounted counts the jobs that made runs of the report, but of whose time there is no record.
	Unaccounted int `json:"unaccounted_jobs,omitempty"`
	// Budget is 0 where there is none. Remaining is then nil, and it is negative where the budget has been passed.
	Budget    float64  `json:"budget,omitempty"`
	Remaining *float64 `json:"remaining,omitempty"`
}
