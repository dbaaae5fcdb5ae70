package analysis

import (
	"slices"

	"lpscale/internal/fault"
)

// matchSeries returns the current series to compare with old: the one with the same label, or else
// the only new one on its problem and backend, as when an option was changed. It returns nil if there
// is none.
func matchSeries(old Series, current, baseline []Series) (*Series, error) {
	if len(current) == 1 && len(baseline) == 1 {
		only := &current[0]
		if only.Solver == "" && old.Solver == "" && only.Predicted == old.Predicted {
			return only, nil // two files of timings, which may be named after themselves
		}
	}
	where := func(keep func(Series) bool) []Series {
		return slices.DeleteFunc(slices.Clone(current), func(s Series) bool { return !keep(s) })
	}
	same := func(a, b Series) bool { return a.Identity.Label() == b.Identity.Label() }
	if matches := where(func(s Series) bool { return same(s, old) }); len(matches) > 0 {
		if len(matches) > 1 {
			matches = where(func(s Series) bool { return s.Label() == old.Label() })
		}
		if len(matches) != 1 {
			return nil, fault.Requestf("several series are called %s; check one sweep at a time", old.Label())
		}
		return &matches[0], nil
	}
	candidates := where(func(s Series) bool {
		return s.Problem == old.Problem && (s.Solver == old.Solver || s.Solver == "" || old.Solver == "") &&
			!slices.ContainsFunc(baseline, func(b Series) bool { return same(s, b) })
	})
	compatible := slices.DeleteFunc(slices.Clone(candidates), func(s Series) bool {
		otherBackend := s.Backend != old.Backend && s.Backend != "" && old.Backend != ""
		return s.Predicted != old.Predicted || s.Weak != old.Weak || otherBackend
	})
	switch {
	case len(compatible) == 1:
		return &compatible[0], nil
	case len(candidates) == 0:
		return nil, nil
	case len(compatible) == 0 && candidates[0].Predicted != old.Predicted:
		return nil, fault.Requestf("measured and predicted numbers cannot be compared, "+
			"as in %s against the baseline's %s; use a baseline of the same kind", candidates[0].Label(), old.Label())
	default:
		return nil, fault.Requestf("the baseline's %s cannot be compared with %s; "+
			"use a baseline from the same configuration and backend", old.Label(), candidates[0].Label())
	}
}
