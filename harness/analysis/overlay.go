package analysis

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/warning"
	"lpscale/harness/store"
	"lpscale/internal/list"
)

// setDimensions gives a series its dimensions, in both their forms.
func (s *Series) setDimensions(all dimension.List) {
	s.DimensionList = all
	s.Dimensions = all.Map()
}

// SetCommit says which commit made the series' runs. The commit is a dimension too, which legends do not show unasked.
func (s *Series) SetCommit(c store.Commit) {
	s.Commit = &c
	d := dimension.Dimension{Key: dimension.Commit, Value: c.Name(), Role: dimension.Build, IsDefault: true}
	others := s.DimensionList.Where(func(other dimension.Dimension) bool {
		return other.Role != d.Role || strings.TrimPrefix(other.Key, "build.") != d.Key
	})
	s.setDimensions(dimension.Join(others, dimension.List{d}))
}

// disambiguate makes the labels of the series unique. Where several share one, each gets as its Source the
// dimensions that tell it from the others, or else its key.
func (s *Summary) disambiguate() {
	s.separateProblems()
	for _, group := range list.GroupIndices(s.Series, func(s Series) string { return s.Identity.Label() }) {
		if len(group) == 1 {
			continue
		}
		lists := list.Map(group, func(i int) dimension.List { return s.Series[i].DimensionList })
		own, _ := dimension.Differences(lists)
		for _, alike := range list.GroupIndices(own, dimension.List.String) {
			for n, k := range alike {
				series := &s.Series[group[k]]
				if len(alike) > 1 {
					name := cmp.Or(series.Key, strconv.Itoa(n+1))
					key := dimension.List{dimension.Name(dimension.Build, dimension.Key, name)}
					own[k] = dimension.Join(own[k], key)
					series.setDimensions(dimension.Join(series.DimensionList, key))
				}
				series.Source = own[k].String()
			}
		}
	}
}

// separateProblems renames files that have one name and different contents, so that nothing compares their times.
func (s *Summary) separateProblems() {
	for _, group := range list.GroupIndices(s.Series, problemOf) {
		var contents []string
		for _, i := range group {
			if own := s.Series[i].Contents; own != "" && !slices.Contains(contents, own) {
				contents = append(contents, own)
			}
		}
		if len(contents) < 2 {
			continue
		}
		s.Warnings = append(s.Warnings, fmt.Sprintf("%d different problems are called %s, so each is named with a "+
			"hash of its contents, and they are not compared", len(contents), s.Series[group[0]].Problem))
		for _, i := range group {
			series := &s.Series[i]
			hash := dimension.Name(dimension.Problem, "contents", "#"+series.Contents)
			series.Problem += " " + hash.Value
			series.setDimensions(dimension.Join(series.DimensionList, dimension.List{hash}))
		}
	}
}

// Overlay puts the series of several summaries side by side. Nothing is pooled. Each series gets the name of its
// summary as the dimension source.
func Overlay(summaries []Summary) Summary {
	if len(summaries) == 1 {
		return summaries[0].Upgraded()
	}
	all := Summary{Format: store.Format, Series: []Series{}}
	// inputs counts the summaries that have a label.
	inputs := map[string]int{}
	for _, s := range summaries {
		for _, group := range list.GroupIndices(s.Series, func(s Series) string { return s.Identity.Label() }) {
			inputs[s.Series[group[0]].Identity.Label()]++
		}
	}
	var names []string
	var warnings warning.Set
	for i, s := range summaries {
		name := s.Name
		if slices.Contains(names, name) {
			name = fmt.Sprintf("%s (%d)", name, i+1)
		}
		names = append(names, name)
		for _, series := range upgradedSeries(s.Series) {
			series.addSource(name, inputs[series.Identity.Label()] > 1)
			all.Series = append(all.Series, series)
		}
		all.Missing += s.Missing
		for _, spending := range s.Spending {
			spending.Name = name
			all.Spending = append(all.Spending, spending)
		}
		all.Readings = append(all.Readings, s.Readings...)
		for _, w := range s.Warnings {
			warnings.Addf(warning.Subject{Label: name}, "%s", w)
		}
	}
	all.Name = strings.Join(names, " + ")
	all.Warnings = warnings.Merged(nil)
	all.disambiguate()
	overlaid := all.Series
	for _, s := range summaries {
		all.Failed = append(all.Failed, relabel(s.Failed, s.Series, overlaid)...)
		all.Retried = append(all.Retried, relabel(s.Retried, s.Series, overlaid)...)
		overlaid = overlaid[len(s.Series):]
	}
	all.derive(choices{})
	return all
}

// addSource names the input of an overlay that the series came from. Legends show that only where it is needed.
func (s *Series) addSource(name string, isNeeded bool) {
	source := dimension.Name(dimension.Build, dimension.Source, name)
	source.IsDefault = !isNeeded
	isSource := func(d dimension.Dimension) bool { return d.Key == source.Key && d.Role == source.Role }
	if inner := s.DimensionList.Where(isSource); len(inner) > 0 { // the input is itself an overlay
		source.Value += "/" + inner[0].Value
		source.IsDefault = source.IsDefault && inner[0].IsDefault
	}
	s.setDimensions(dimension.Join(slices.DeleteFunc(slices.Clone(s.DimensionList), isSource), dimension.List{source}))
}

// relabel returns the failures of some series, under the labels that those have in an overlay.
func relabel(failures []Failure, before, after []Series) []Failure {
	labels := map[string]string{}
	for i, s := range before {
		labels[s.Label()] = after[i].Label()
	}
	failures = slices.Clone(failures)
	for i, f := range failures {
		failures[i].Series = cmp.Or(labels[f.Series], f.Series)
	}
	return failures
}
