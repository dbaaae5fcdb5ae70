package warning

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/internal/dimension"
	"lpscale/internal/text"
)

// Subject is what a warning is about: a series, or something else that has only a label. The zero Subject is a whole
// report.
type Subject struct {
	Label      string
	Dimensions dimension.List
	Noun       text.Noun
}

// Set collects warnings, to be merged. The zero Set is empty.
type Set []item

type item struct {
	Warning
	about Subject
	// isPredicate is set where the text continues a sentence that the subject begins.
	isPredicate bool
}

// Add adds warnings about one subject.
func (s *Set) Add(about Subject, warnings ...Warning) {
	for _, w := range warnings {
		*s = append(*s, item{Warning: w, about: about})
	}
}

// Addf adds a warning that has no kind.
func (s *Set) Addf(about Subject, format string, args ...any) {
	s.Add(about, Worded("", format, args...))
}

// AddPredicate adds a warning whose text continues its subject, as "is not in the baseline" does.
func (s *Set) AddPredicate(about Subject, kind Kind, format string, args ...any) {
	*s = append(*s, item{Warning: Worded(kind, format, args...), about: about, isPredicate: true})
}

// Merged returns a line for each group of like warnings, in the order in which the groups first appear. all lists
// every series that could have had a warning.
func (s Set) Merged(all []Subject) (lines []string) {
	type kind struct {
		name      Kind
		noun      text.Noun
		text      string
		isGeneral bool
	}
	for _, group := range dimension.Group(s, func(it item) kind {
		if _, isKnown := wordings[it.Kind]; !isKnown {
			return kind{text: it.Text, isGeneral: it.about.Label == ""}
		}
		return kind{name: it.Kind, noun: it.about.Noun, isGeneral: it.about.Label == ""}
	}) {
		alike := s.at(group)
		byText := dimension.Group(alike, func(it item) string { return it.Text })
		// The warnings keep their own words if those take no more lines than a single subject needs.
		most := 0
		for _, own := range dimension.Group(alike, item.label) {
			most = max(most, len(dimension.Group(alike.at(own), func(it item) string { return it.Text })))
		}
		if len(byText) > most {
			lines = append(lines, alike.line(all, alike.generalText()))
			continue
		}
		for _, same := range byText {
			lines = append(lines, alike.at(same).line(all, alike[same[0]].Text))
		}
	}
	return lines
}

func (it item) label() string { return it.about.Label }

func (s Set) at(indices []int) (part Set) {
	for _, i := range indices {
		part = append(part, s[i])
	}
	return part
}

// generalText returns a sentence that is true of each of some warnings of one kind.
func (s Set) generalText() string {
	var counts []int
	for _, it := range s {
		counts = append(counts, it.Counts...)
	}
	if counts == nil {
		return wordings[s[0].Kind]
	}
	slices.Sort(counts)
	noun := s[0].about.Noun
	return fmt.Sprintf(wordings[s[0].Kind], noun.AnyOf(slices.Compact(counts)...), noun.Count(1))
}

// maxNamed is the most subjects that a line names.
const maxNamed = 3

// line puts what some warnings are about before the text that they share.
func (s Set) line(all []Subject, shared string) string {
	var own []Subject
	for _, group := range dimension.Group(s, item.label) {
		own = append(own, s[group[0]].about)
	}
	switch {
	case own[0].Label == "":
		return shared
	case s[0].isPredicate && len(own) == 1:
		return own[0].Label + " " + shared
	case s[0].isPredicate:
		return describe(own, all) + ": each " + shared
	default:
		return describe(own, all) + ": " + shared
	}
}

// describe names some subjects briefly, by what tells them from all the others.
func describe(own, all []Subject) string {
	switch len(own) {
	case 1:
		return own[0].Label
	case len(all):
		return "every series"
	}
	ownNames, shared := dimension.Differences(dimensionsOf(own))
	_, common := dimension.Differences(dimensionsOf(all))
	shared = shared.Where(func(d dimension.Dimension) bool { return !slices.Contains(common, d) })
	holders := slices.DeleteFunc(slices.Clone(all), func(other Subject) bool {
		return slices.ContainsFunc(shared, func(d dimension.Dimension) bool { return !slices.Contains(other.Dimensions, d) })
	})
	if len(shared) > 0 && len(holders) == len(own) {
		return "every series of " + shared.String()
	}
	var names []string
	for i, subject := range own[:min(len(own), maxNamed)] {
		names = append(names, cmp.Or(ownNames[i].String(), subject.Label))
	}
	list := strings.Join(names, "; ")
	if len(own) > maxNamed {
		list += fmt.Sprintf(" and %d more", len(own)-maxNamed)
	}
	if len(shared) > 0 {
		return fmt.Sprintf("%d series of %s (%s)", len(own), shared, list)
	}
	return list
}

func dimensionsOf(subjects []Subject) (lists []dimension.List) {
	for _, s := range subjects {
		lists = append(lists, s.Dimensions)
	}
	return lists
}
