package timings

import (
	"slices"
	"strings"

	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// This file says whether a name or a unit belongs to a time or to a rate. Where the two disagree, the unit decides.

// direction is what a unit says of its numbers.
type direction int

const (
	unsaid direction = iota
	ofTime
	ofRate
	// eitherWay is the direction of a unit such as s/day, in which either part may be the simulated time.
	eitherWay
)

// directionOf reads the words on each side of "per", as in ms/op, ops/ms and ns/day.
func directionOf(name string) direction {
	all := words(name)
	per := slices.Index(all, "per")
	if per < 1 || per+1 == len(all) {
		return unsaid
	}
	const microsecond = 1e-6 // no run is timed in less, unless it is for each operation
	top := all[per-1]
	above := unitWord(top)
	below := unitWord(all[per+1])
	switch {
	case timeWord().MatchString(top), above > 0 && below == 0, above > microsecond && below <= microsecond:
		return ofTime // "time/s" is in seconds, and days/ns is of the wall clock
	case above > microsecond:
		return eitherWay
	case below >= 1, below > 0 && above == 0 && (strings.HasSuffix(top, "s") || rateWord().MatchString(top)):
		return ofRate
	default:
		return unsaid
	}
}

// unitWord returns the seconds of a word that can only be a unit of time, or else 0.
func unitWord(word string) float64 {
	if word == "d" || word == "m" {
		return 0
	}
	return text.TimeUnit(word)
}

// isRate reports whether a name or a unit belongs to a throughput.
func isRate(name string) bool {
	if d := directionOf(name); d != unsaid {
		return d != ofTime
	}
	if _, unit := splitUnit(name); unit > 0 && hasWord(name, vagueWord) {
		return false
	}
	return name == "×" || hasWord(name, rateWord) && !hasWord(name, timeWord) && !hasWord(name, notTime)
}

// isVague reports whether a rate's name would suit a time as well.
func isVague(name string) bool {
	isSpecific := func(word string) bool { return rateWord().MatchString(word) && !vagueWord().MatchString(word) }
	d := directionOf(name)
	return d == eitherWay || d == unsaid && name != "×" && !slices.ContainsFunc(words(name), isSpecific)
}

// secondsOf returns the seconds of a unit such as ms or ms/op, or 0 if it is no unit of time.
func secondsOf(unit string) float64 {
	if unit == "" || text.TimeUnit(unit) > 0 || directionOf(unit) != ofTime {
		return text.TimeUnit(unit)
	}
	_, seconds := splitUnit(unit)
	return seconds
}

// rateUnit returns the part of a rate's name that says its unit.
func rateUnit(name string) string {
	if m := bracketed().FindStringSubmatch(enumerator().ReplaceAllString(name, "$1")); m != nil && m[1] != "" {
		return m[1]
	}
	return name
}

var gluedUnit = lazy.Compile(`^((?:wall|elapsed|run|solve)?time|elapsed|duration)(?:in)?(\pL+)$`)

// splitUnit returns a name's words without its unit of time, and the seconds of that, or 0 if it has none.
func splitUnit(name string) (rest []string, unit float64) {
	all := words(name)
	if m := gluedUnit().FindStringSubmatch(joined(name)); m != nil && text.TimeUnit(m[2]) > 0 && len(all) == 1 {
		return m[1:2], text.TimeUnit(m[2])
	}
	for i, w := range all {
		isLast := i == len(all)-1
		// A first word is a unit only on its own or before per, and a single letter only at the end.
		isUnit := unitWord(w) > 0 && (i > 0 && (len(w) > 1 || isLast) ||
			len(all) == 1 && len(w) > 1 && w != "min" || !isLast && all[i+1] == "per")
		isMinimum := w == "min" && !isLast && unitWord(all[i+1]) > 0 // as in time_min[s]
		if !isUnit || isMinimum || unit > 0 {
			rest = append(rest, w)
			continue
		}
		unit = text.TimeUnit(w)
		if i > 0 && (all[i-1] == "in" || all[i-1] == "per") {
			rest = rest[:len(rest)-1]
		}
	}
	return rest, unit
}
