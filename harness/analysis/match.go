package analysis

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/internal/dimension"
	"lpscale/internal/fault"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// matching is one way to recognise a series of the baseline among the current ones.
type matching struct {
	// project is equal for two series that match.
	project func(Series) string
	// allowsSharing lets several builds in the baseline be compared with one current series.
	allowsSharing bool
}

// matchings are tried in turn, each on the series that the earlier ones have left.
var matchings = []matching{
	{project: func(s Series) string { return s.DimensionList.ID() }},
	// The summaries of the first two releases tell series of one label apart only by their keys.
	{project: func(s Series) string { return s.Identity.Label() + cmp.Or(s.DimensionList.Get(dimension.Key), s.Key) }},
	{allowsSharing: true, project: withoutBuild},
	{project: func(s Series) string { return s.Identity.Label() }},
}

func withoutBuild(s Series) string {
	return s.DimensionList.Of(dimension.Problem, dimension.Method, dimension.Platform).ID()
}

// match is a series of the baseline and a current one to compare with it. now is nil where there is none.
type match struct{ now, old *Series }

// pairSeries returns what the gate compares, and the current series that it compares with nothing. A further build
// among the current series is compared too, if the baseline has just one series of the same work.
func pairSeries(current, baseline []Series) (pairs []match, unpaired []*Series, err error) {
	matches, err := matchSeries(current, baseline, hasPoints)
	if err != nil {
		return nil, nil, err
	}
	project := func(s Series) string { return fmt.Sprint(s.Weak, s.Predicted, withoutBuild(s)) }
	isPaired := map[*Series]bool{}
	alike := map[string][]*Series{}
	for i, now := range matches {
		if old := &baseline[i]; len(old.Points) > 0 {
			pairs = append(pairs, match{now: now, old: old})
			isPaired[now] = true
			alike[project(*old)] = append(alike[project(*old)], old)
		}
	}
	for i := range current {
		now := &current[i]
		switch olds := alike[project(*now)]; {
		case isPaired[now]:
		case len(olds) == 1:
			pairs = append(pairs, match{now: now, old: olds[0]})
		default:
			unpaired = append(unpaired, now)
		}
	}
	return pairs, unpaired, nil
}

// matchSeries returns the current series to compare with each of the baseline, or nil where there is none. That is
// the one that agrees with it on all but the build, or else the only new one on its problem and backend, as when an
// option was changed. It is an error if a series that isGuarded accepts has several matches.
func matchSeries(current, baseline []Series, isGuarded func(Series) bool) ([]*Series, error) {
	matches := make([]*Series, len(baseline))
	if len(current) == 1 && len(baseline) == 1 {
		if only, old := &current[0], baseline[0]; only.Solver+old.Solver == "" && only.Predicted == old.Predicted {
			return []*Series{only}, nil // two files of timings, which may be named after themselves
		}
	}
	isTaken := map[*Series]bool{}
	rivals := make([][]*Series, len(baseline))
	for _, m := range matchings {
		project := func(s Series) string { return fmt.Sprint(s.Weak, s.Predicted, m.project(s)) }
		alike := map[string][]*Series{}
		for i, s := range current {
			alike[project(s)] = append(alike[project(s)], &current[i])
		}
		for _, group := range list.GroupIndices(baseline, project) {
			candidates := alike[project(baseline[group[0]])]
			// pairSeries compares the other builds with a series that is alone in the baseline.
			takesFirst := m.allowsSharing && len(group) == 1
			group = slices.DeleteFunc(group, func(i int) bool { return matches[i] != nil })
			if !m.allowsSharing || len(candidates) > 1 {
				candidates = slices.DeleteFunc(candidates, func(s *Series) bool { return isTaken[s] })
			}
			for _, i := range group {
				if len(candidates) == 1 && (len(group) == 1 || m.allowsSharing) || len(candidates) > 1 && takesFirst {
					matches[i], isTaken[candidates[0]] = candidates[0], true
				}
				rivals[i] = candidates
			}
		}
	}
	for i, old := range baseline {
		var err error
		switch {
		case matches[i] != nil || !isGuarded(old):
		case len(rivals[i]) > 0:
			err = ambiguity(old, rivals[i])
		default:
			matches[i], err = successor(old, current, isTaken)
		}
		if err != nil {
			return nil, err
		}
	}
	return matches, nil
}

func ambiguity(old Series, rivals []*Series) error {
	labels := list.Map(rivals[:min(len(rivals), 5)], func(s *Series) string { return text.Quote(s.Label()) })
	return fault.Requestf("several series could be paired: the baseline's %s fits %s; give both sweeps the same "+
		"dir and label for each series, or check sweeps of one series at a time",
		old.Label(), strings.Join(labels, " and "))
}

// successor returns the only new series of the same name as old, whose options or settings may be others. A table's
// series can follow one of a sweep, and the other way round.
func successor(old Series, current []Series, isTaken map[*Series]bool) (*Series, error) {
	var candidates, compatible []*Series
	for i := range current {
		s := &current[i]
		if isTaken[s] || s.Problem != old.Problem || s.Solver != old.Solver && s.Solver != "" && old.Solver != "" {
			continue
		}
		candidates = append(candidates, s)
		isOtherBackend := s.Backend != old.Backend && s.Backend != "" && old.Backend != ""
		if areComparable(*s, old) && !isOtherBackend {
			compatible = append(compatible, s)
		}
	}
	switch {
	case len(compatible) == 1:
		return compatible[0], nil
	case len(candidates) == 0:
		return nil, nil
	case len(compatible) == 0 && !areComparable(*candidates[0], old):
		return candidates[0], nil // whoever compares them refuses the pair, and says why
	default:
		return nil, fault.Requestf("the baseline's %s cannot be compared with %s; "+
			"use a baseline from the same configuration and backend", old.Label(), candidates[0].Label())
	}
}
