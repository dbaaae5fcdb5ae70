package warning

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/internal/dimension"
	"lpscale/internal/list"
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
	s.Add(about, Newf("", format, args...))
}

// AddPredicate adds a warning whose text continues its subject, as "is not in the baseline" does.
func (s *Set) AddPredicate(about Subject, kind Kind, format string, args ...any) {
	*s = append(*s, item{Warning: Newf(kind, format, args...), about: about, isPredicate: true})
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
	for _, alike := range list.Group(s, func(it item) kind {
		if _, isKnown := templates[it.Kind]; !isKnown {
			return kind{text: it.Text, isGeneral: it.about.Label == ""}
		}
		return kind{name: it.Kind, noun: it.about.Noun, isGeneral: it.about.Label == ""}
	}) {
		byText := list.Group(alike, item.text)
		// The exact texts stay, unless they take more lines than the subject with the most warnings needs alone.
		most := 0
		for _, own := range list.Group(alike, item.label) {
			most = max(most, len(list.Group(own, item.text)))
		}
		if len(byText) > most {
			lines = append(lines, Set(alike).line(all, Set(alike).generalText()))
			continue
		}
		for _, same := range byText {
			lines = append(lines, Set(same).line(all, same[0].Text))
		}
	}
	return lines
}

func (it item) text() string { return it.Text }

func (it item) label() string { return it.about.Label }

// generalText returns a sentence that is true of each of some warnings of one kind.
func (s Set) generalText() string {
	var counts []int
	for _, it := range s {
		counts = append(counts, it.Counts...)
	}
	if counts == nil {
		return templates[s[0].Kind]
	}
	noun := s[0].about.Noun
	return fmt.Sprintf(templates[s[0].Kind], noun.AnyOf(list.Ascending(counts)...), noun.Count(1))
}

// maxNamed is the most subjects that a line names.
const maxNamed = 3

// line puts what some warnings are about before the text that they share.
func (s Set) line(all []Subject, shared string) string {
	own := list.Map(list.Group(s, item.label), func(same []item) Subject { return same[0].about })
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
	labels := func(subjects []Subject) []string {
		return list.Ascending(list.Map(subjects, func(s Subject) string { return s.Label }))
	}
	if len(own) == 1 {
		return own[0].Label
	}
	if slices.Equal(labels(own), labels(all)) {
		return "every series"
	}
	dimensionsOf := func(s Subject) dimension.List { return s.Dimensions }
	ownNames, shared := dimension.Differences(list.Map(own, dimensionsOf))
	_, common := dimension.Differences(list.Map(all, dimensionsOf))
	shared = shared.Where(func(d dimension.Dimension) bool { return !slices.Contains(common, d) })
	holders := list.Filter(all, func(other Subject) bool {
		return len(shared.Where(func(d dimension.Dimension) bool { return !slices.Contains(other.Dimensions, d) })) == 0
	})
	if len(shared) > 0 && slices.Equal(labels(own), labels(holders)) {
		return "every series of " + shared.String()
	}
	var names []string
	for i, subject := range own[:min(len(own), maxNamed)] {
		names = append(names, cmp.Or(ownNames[i].String(), subject.Label))
	}
	named := strings.Join(names, "; ")
	if len(own) > maxNamed {
		named += fmt.Sprintf(" and %d more", len(own)-maxNamed)
	}
	if len(shared) > 0 {
		return fmt.Sprintf("%d series of %s (%s)", len(own), shared, named)
	}
	return named
}
