package analysis

import (
	"strings"

	"lpscale/harness/internal/warning"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/solver"
)

// addPlacement says where the runs of a point were, and warns where they differ in that.
func (s *Series) addPlacement(p *Point, records []*store.Record) {
	var placements []string
	for _, r := range records {
		if r.Placement == nil {
			if predatesObservation(r) {
				s.warnf("an earlier release made these runs, and did not make sure of their threads, binding, " +
					"world size or warm-up; run the sweep again to measure them anew")
			}
			continue
		}
		p.Nodes = max(p.Nodes, len(r.Placement.Nodes))
		p.Threads = max(p.Threads, r.Placement.Threads)
		placements = append(placements, r.Placement.String())
	}
	p.Placements = list.Ascending(placements)
	if len(p.Placements) > 1 {
		s.warn(warning.Newf(warning.Placements, "at %s, pools runs of different placements (nodes×ranks: %s); fix the "+
			"placement, as with slurm.tasks_per_node", s.noun().Count(p.Workers), strings.Join(p.Placements, ", ")))
	}
}

// predatesObservation reports whether a run without a placement would have one today. Only the first release, which
// observed no placements, stored no limit.
func predatesObservation(r *store.Record) bool {
	return r.Limit == 0 && (r.Backend == "slurm" || r.Backend == "mpi" && r.Layout != solver.Threads)
}
