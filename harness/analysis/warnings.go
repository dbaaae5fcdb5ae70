package analysis

import (
	"fmt"
	"slices"

	"lpscale/harness/internal/warning"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

func (s Series) noun() text.Noun { return text.Noun(s.Counts) }

func (s Series) subject() warning.Subject {
	return warning.Subject{Label: s.Label(), Dimensions: s.DimensionList, Noun: s.noun()}
}

// warn adds a warning, unless the series has it already.
func (s *Series) warn(w warning.Warning) {
	if slices.Contains(s.Warnings, w.Text) {
		return
	}
	s.Warnings = append(s.Warnings, w.Text)
	if w.Kind != "" {
		s.WarningList = append(s.WarningList, w)
	}
}

// warnf adds a warning that has no kind.
func (s *Series) warnf(format string, args ...any) { s.warn(warning.Newf("", format, args...)) }

// warnAt adds the warning of a kind about some counts, unless there are none.
func (s *Series) warnAt(kind warning.Kind, counts ...int) {
	if len(counts) > 0 {
		s.warn(warning.Of(kind, s.noun(), counts...))
	}
}

// withdraw removes the warnings of a kind.
func (s *Series) withdraw(kind warning.Kind) {
	kept := slices.DeleteFunc(s.warnings(), func(w warning.Warning) bool { return w.Kind == kind })
	s.Warnings, s.WarningList = nil, nil
	for _, w := range kept {
		s.warn(w)
	}
}

// warnings returns the series' warnings as values.
func (s Series) warnings() (all []warning.Warning) {
	for _, sentence := range s.Warnings {
		w := warning.Warning{Text: sentence}
		if i := slices.IndexFunc(s.WarningList, func(w warning.Warning) bool { return w.Text == sentence }); i >= 0 {
			w = s.WarningList[i]
		}
		all = append(all, w)
	}
	return all
}

// restoreKinds recovers the kinds of the warnings that may have to be withdrawn, for a series of the first three
// releases. Those stored only texts, which equal today's but mostly lack the series' noun.
func (s *Series) restoreKinds() {
	candidates := []warning.Warning{warning.Of(warning.FewRepeats, "")}
	for _, p := range s.Points {
		for _, noun := range slices.Compact([]text.Noun{"", s.noun()}) {
			candidates = append(candidates,
				warning.Of(warning.AssumedBase, noun, p.Workers), warning.Of(warning.Superlinear, noun, p.Workers))
		}
	}
	s.WarningList = list.Filter(candidates, func(w warning.Warning) bool { return slices.Contains(s.Warnings, w.Text) })
}

// AllWarnings lists the summary's own warnings, and the warnings of its series and its predictions. Like warnings of
// several series are merged into one.
func (s Summary) AllWarnings() []string {
	var ofSeries, ofPredictions warning.Set
	byLabel := map[string]warning.Subject{}
	for _, series := range s.Series {
		ofSeries.Add(series.subject(), series.warnings()...)
		byLabel[series.Label()] = series.subject()
	}
	subjects := list.Map(s.Series, Series.subject)
	// What the user has asked for and not got comes first.
	refusals := list.Map(s.NotPredicted, func(reason string) string { return "nothing is predicted for " + reason })
	all := slices.Concat(refusals, s.Warnings, s.answerWarnings(), s.contrastWarnings(), s.thresholdWarnings(),
		ofSeries.Merged(subjects))
	for _, p := range s.Predictions {
		subject := byLabel[p.Series]
		if p.IsOfOtherSize() {
			subject = warning.Subject{Label: fmt.Sprint(p.Series, " at the size ", p.Size)}
			subjects = nil
		}
		for _, sentence := range p.Warnings {
			ofPredictions.Add(subject, warning.Warning{Kind: p.kinds[sentence], Text: sentence})
		}
	}
	for _, line := range ofPredictions.Merged(subjects) {
		all = append(all, "the prediction for "+line)
	}
	return all
}
