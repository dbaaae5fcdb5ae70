package analysis

import (
	"fmt"
	"slices"

	"lpscale/internal/fault"
	"lpscale/internal/list"
)

// difference is an aspect in which two series differ.
type difference struct {
	*aspect
	own, other string
	isFatal    bool
}

// sentence words the difference, with the names of the two sides.
func (d difference) sentence(own, other string) string { return own + " " + d.predicate(other) }

// predicate is the sentence without its subject.
func (d difference) predicate(other string) string {
	return fmt.Sprintf("%s, but %s %s, so %s", d.own, other, d.other, d.consequence)
}

// contrast lists the ways in which two series differ. It is empty for two that are alike.
type contrast []difference

// contrastOf is the one test of what may be compared. The gate, histories, bisections, overlays and comparisons refuse
// a fatal difference, and name any other beside their result.
func contrastOf(own, other Series) (c contrast) {
	for _, a := range aspects {
		d := difference{aspect: a, own: a.of(own), other: a.of(other)}
		if d.own != d.other && d.own != "" && d.other != "" && (a.applies == nil || a.applies(own, other)) {
			d.isFatal = a.forbids != nil && a.forbids(own, other)
			c = append(c, d)
		}
	}
	return c
}

// areComparable reports whether two series have no fatal difference.
func areComparable(a, b Series) bool { return contrastOf(a, b).refusal("", "") == nil }

// refusal returns the error for the first fatal difference, with the names of the two sides, or nil if there is none.
func (c contrast) refusal(own, other string) error {
	if i := slices.IndexFunc(c, func(d difference) bool { return d.isFatal }); i >= 0 {
		return fault.Requestf("%s", c[i].sentence(own, other))
	}
	return nil
}

func (c contrast) sentences(own, other string) []string {
	return list.Map(c, func(d difference) string { return d.sentence(own, other) })
}

func (c contrast) has(a *aspect) bool {
	return slices.ContainsFunc(c, func(d difference) bool { return d.aspect == a })
}

func (c contrast) isDoubtful() bool {
	return slices.ContainsFunc(c, func(d difference) bool { return d.isDoubtful })
}

// kindOf is equal for series that contrastOf cannot tell apart.
func kindOf(s Series) string {
	sides := list.Map(aspects, func(a *aspect) string { return a.of(s) })
	return fmt.Sprintf("%q %q %q %t", sides, s.Solver, s.Counts, s.IsSequential())
}

// oneOfEachKind returns the first series of each kind, which spares asking about all pairs.
func oneOfEachKind(series []Series) []Series {
	return list.Map(list.Group(series, kindOf), func(kind []Series) Series { return kind[0] })
}

// comparableGroups splits series into groups in which each may be compared with each. The series keep their order.
func comparableGroups(series []Series) [][]Series {
	// samples has one series of each kind in each group.
	var samples [][]Series
	groupOf := map[string]int{}
	for _, own := range oneOfEachKind(series) {
		i := slices.IndexFunc(samples, func(others []Series) bool {
			return !slices.ContainsFunc(others, func(other Series) bool { return !areComparable(own, other) })
		})
		if i < 0 {
			i = len(samples)
			samples = append(samples, nil)
		}
		samples[i] = append(samples[i], own)
		groupOf[kindOf(own)] = i
	}
	return list.Group(series, func(s Series) int { return groupOf[kindOf(s)] })
}

// contrastWarnings names the differences between series that a report shows side by side. Each aspect is named once,
// with the first pair that differs in it.
func (s Summary) contrastWarnings() (warnings []string) {
	// A report says of each series whether it is predicted, and gives each unit and kind of scaling plots of its own.
	// Problems of other work or contents have other names, and answerWarnings names the clocks.
	isNamed := map[*aspect]bool{
		predictionAspect: true, unitAspect: true, scalingAspect: true, workAspect: true, contentsAspect: true,
		clockAspect: true,
	}
	name := func(series []Series, isWanted func(difference) bool) {
		samples := oneOfEachKind(series)
		for i, own := range samples {
			for _, other := range samples[i+1:] {
				for _, d := range list.Filter(contrastOf(own, other), isWanted) {
					if !isNamed[d.aspect] {
						warnings = append(warnings, d.warning(own.Label(), other.Label()))
					}
					isNamed[d.aspect] = true
				}
			}
		}
	}
	measured := list.Filter(s.Series, hasPoints)
	// Series of any problem share an axis of counts, but only series of the same problem are ranked.
	byNoun := list.Group(measured, func(s Series) string {
		return fmt.Sprint(s.Counts, s.isSweepInNodes(), s.IsSequential())
	})
	name(list.Map(byNoun, func(own []Series) Series { return own[0] }),
		func(d difference) bool { return d.aspect == countAspect })
	contest := func(s Series) string { return fmt.Sprint(s.Predicted, problemOf(s)) }
	for _, rivals := range list.Group(measured, contest) {
		// The series of different tables are not ranked, so their sizes may differ.
		name(rivals, func(d difference) bool { return d.aspect != sizeAspect || rivals[0].Table == "" })
	}
	return warnings
}

// warning words a difference between two series of one report.
func (d difference) warning(own, other string) string {
	if d.isFatal {
		return fmt.Sprintf("%s %s, but %s %s, so they are not compared, and an axis that they share shows each in its "+
			"own count", own, d.own, other, d.other)
	}
	return d.sentence(own, other)
}
