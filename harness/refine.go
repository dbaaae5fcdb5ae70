package harness

import (
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/host"
)

// Refine adds to each series the worker counts that bracket its peak, up to the configuration's
// budget, and returns the counts that still have runs to do. A count is chosen from the stored times
// of the counts before it alone, so every process that reads the folder makes the same choices.
func (s Sweep) Refine(stored store.Runs) (pending []int) {
	for _, series := range s.Plan.Series {
		if series.Weak || len(series.Keys) > 1 || series.IsSingle() {
			continue
		}
		for len(series.Refined) < s.Plan.Config.Refine {
			next := analysis.NextCount(series.Series, stored, reach(series))
			if next == 0 || !series.Add(next) {
				break
			}
			ids := series.IDs(slices.Index(series.Workers, next))
			if slices.ContainsFunc(ids, func(id string) bool { return !stored.Done(id) }) {
				if s.Detached {
					series.Remove(next)
				} else {
					pending = append(pending, next)
				}
				break
			}
		}
	}
	return pending
}

// reach is the highest count that refining may try. Real nodes cost, so it goes past the user's
// highest count only in a simulation, or on idle cores of this machine.
func reach(s *plan.Series) int {
	switch {
	case s.Predicted:
		return config.MaxWorkers
	case !s.On.Launches():
		return host.Cores()
	default:
		return 0
	}
}
