package printed

import (
	"bytes"
	"fmt"
	"strings"

	"lpscale/harness/internal/metric"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// context is how many bytes on each side of a group are examined.
const context = 40

// span is the text of a pattern's group, and what stands on each side of it.
type span struct {
	before, group, after string
	// isAfterMatched is set if the pattern goes on past the group.
	isAfterMatched bool
}

// spanOf returns the group of a match without spaces, and without the punctuation of a sentence at its end.
func spanOf(m match) span {
	if m.start < 0 {
		return span{}
	}
	start := m.end - len(bytes.TrimLeft(m.text[m.start:m.end], " \t\n"))
	end := start + len(bytes.TrimRight(m.text[start:m.end], " \t\n.,;"))
	return span{
		before:         string(m.text[max(start-context, 0):start]),
		group:          string(m.text[start:end]),
		after:          string(m.text[end:min(end+context, len(m.text))]),
		isAfterMatched: m.matchEnd > m.end,
	}
}

// token returns the whole word in which the group stands.
func (s span) token() string {
	before := s.before[strings.LastIndexAny(s.before, " \t\n=")+1:]
	after, _, _ := strings.Cut(strings.NewReplacer("\t", " ", "\n", " ").Replace(s.after), " ")
	return before + s.group + after
}

var (
	// These match what continues a number after a group, whatever the pattern says.
	moreDigits = lazy.Compile(`^(\.?\d|\.?[eEdD][-+]?\d|['_\x{a0}\x{202f}\x{2009}]\d{3})`)
	moreComma  = lazy.Compile(`^,\d`)
	moreClock  = lazy.Compile(`^(:\d\d|[hm]\d)`)

	// These match the start of a number before a group.
	earlierDigits = lazy.Compile(`(\d\.?|\d\.?[eEdD][-+]?|\d['\x{a0}\x{202f}\x{2009}])$`)
	earlierPoint  = lazy.Compile(`(^|[\s=:(+-])\.$`)
	earlierComma  = lazy.Compile(`\d,$`)
	earlierSign   = lazy.Compile(`(^|[\s=:(])[-\x{2212}]$`)
	earlierClock  = lazy.Compile(`[1-9][\d:]*:$`)
	earlierTerm   = lazy.Compile(`(^|[^\w\[;])0*[1-9]\d*[hm](0+m)?$`)
	clockPart     = lazy.Compile(`^[0-5]\d(\.\d+)?$`)

	// These match the parts of a pattern that show a separator to be meant.
	bounds      = lazy.Compile(`\{\d*,\d*\}`)
	colonBefore = lazy.Compile(`:(\\s[*?]| [*?])?\(([^?]|\?P?<)`)
)

// isCut reports whether the group is only a part of a number. A comma, a colon or a dash may as well separate two
// fields, so it counts as part of a number only if the pattern does not mention it.
func (r reading) isCut(s span) bool {
	return strings.ContainsAny(s.group, "0123456789") && (r.endsInside(s) || r.startsInside(s) || r.lacksTerm(s))
}

var (
	laterTerm   = lazy.Compile(`^,? ?(and )?\d[\d.]*(:\d\d| ?(h|hrs?|hours?|m|mins?|minutes?|s|secs?|seconds?)\b)`)
	laterMillis = lazy.Compile(`^ \d{1,3} ?ms\b`)
	termBefore  = lazy.Compile(`(?:^|\W)0*[1-9]\d* ?(d|days?|h|hours?|m|mins?|minutes?),? (?:and )?$`)
	multiplier  = lazy.Compile(`^([kKMG]\b| ?[×x*] ?10)`)
	escapes     = lazy.Compile(`\\\pL`)
	printedUnit = lazy.Compile(`^[ \t\x{a0}]*[(\[]?(\pL+)([ \t]*[\d=:/]?)`)
)

// lacksTerm reports whether the group leaves out a term of a time such as "1h 5m 3s", or a factor such as that of
// "1.5M". What the pattern spells out is taken as meant.
func (r reading) lacksTerm(s span) bool {
	isMeant := func(word string) bool {
		return strings.Contains(escapes().ReplaceAllString(string(r.pattern), " "), word)
	}
	if m := multiplier().FindString(s.after); m != "" && !isMeant(strings.TrimSpace(m)) {
		return true
	}
	if r.secondsPerUnit == 0 {
		return false
	}
	if m := termBefore().FindStringSubmatch(s.before); m != nil && !isMeant(m[1]+" ") {
		return true
	}
	unit := text.TimeUnit(strings.TrimLeft(s.group, "0123456789. "))
	after := s.after
	if m := printedUnit().FindStringSubmatch(after); unit == 0 && m != nil {
		unit = text.TimeUnit(m[1])
		_, after, _ = strings.Cut(after, m[1])
	}
	isWholeSeconds := unit == 1 && !strings.Contains(s.group, ".")
	return unit >= 60 && laterTerm().MatchString(after) || isWholeSeconds && laterMillis().MatchString(after)
}

var (
	leadingDigits = lazy.Compile(`^[-+]?[1-9]\d{0,2}$`)
	spacedDigits  = lazy.Compile(`^(?: \d{3})+(?:[.,]\d+)? ?(\pL+(?:/\pL+)?)`)
	laterField    = lazy.Compile(`\).*(\\[dSw]|\d)`)
)

// spacedNumber returns the number and unit that the group begins, if spaces may group its digits, as in "1 200 ms".
// A pattern that goes on to match those digits shows them to be another field.
func (r reading) spacedNumber(s span) string {
	m := spacedDigits().FindStringSubmatch(s.after)
	if m == nil || !leadingDigits().MatchString(s.group) || laterField().MatchString(string(r.pattern)) {
		return ""
	}
	if u, isKnown := metric.ParseUnit(m[1]); !isKnown && u.Per == "" {
		return ""
	}
	return s.group + m[0]
}

// checkWhole refuses a group that is only a part of what the program has printed.
func (r reading) checkWhole(s span) error {
	switch spaced := r.spacedNumber(s); {
	case spaced != "":
		return fmt.Errorf(`the program printed %s, which may be one number or two; have it print no spaces `+
			`within a number, or, if they are two, write " \d+" after the group in %s`, text.Quote(spaced), r.key)
	case !r.isCut(s):
		return nil
	case r.secondsPerUnit > 0 && r.lacksTerm(s) && !multiplier().MatchString(s.after):
		return fmt.Errorf(`the pattern in %s takes %s, which is only a part of the number, as the time has `+
			`several terms; have its group take them all, as (.+) does up to the end of the line`,
			r.key, text.Quote(s.group))
	default:
		return fmt.Errorf(`the pattern in %s takes %s, which is only a part of the number in %s; `+
			`have its group take the whole number, as (\S+) does, and write .*? instead of .* before the group`,
			r.key, text.Quote(s.group), text.Quote(s.token()))
	}
}

var (
	bracketedMin   = lazy.Compile(`^\s*[(\[]min\b`)
	otherStatistic = lazy.Compile(`[(\[](max|avg|mean)\b`)
)

// isMinimum reports whether the min after the group names a statistic, as in "3.9 (min), 4.4 (max)".
func (s span) isMinimum() bool {
	return bracketedMin().MatchString(s.after) && otherStatistic().MatchString(s.before+s.after)
}

// unitAfter returns the seconds of the unit of time that follows a bare number, or 0. A word that a number follows,
// as in "4.1 min 3.9 max 4.4", is that number's label.
func unitAfter(s span) float64 {
	m := printedUnit().FindStringSubmatch(s.after)
	if m == nil || len(m[1]) == 1 && m[1] != "s" || strings.ContainsAny(m[2], "=:") || s.isMinimum() ||
		text.TimeUnit(m[1]) >= 60 && strings.ContainsAny(m[2], "0123456789/") {
		return 0
	}
	return text.TimeUnit(m[1])
}

func (r reading) mentionsComma() bool {
	return strings.Contains(bounds().ReplaceAllString(string(r.pattern), ""), ",")
}

func (r reading) endsInside(s span) bool {
	last := s.group[len(s.group)-1]
	switch {
	case s.after == "" || strings.IndexByte(".,:hmeEdD'_0123456789\xc2\xe2", s.after[0]) < 0:
		return false
	case last < '0' || last > '9': // the group ends in a unit, as 1m does in 1m20s
		return s.after[0] >= '0' && s.after[0] <= '9'
	case moreComma().MatchString(s.after):
		isField := r.mentionsComma() && (s.isAfterMatched || strings.HasSuffix(s.before, ","))
		return !isField && (!strings.Contains(s.group, ".") || text.CouldGroup(s.group, '.'))
	case moreClock().MatchString(s.after):
		return r.secondsPerUnit > 0 && !strings.Contains(s.group, ".")
	default:
		return moreDigits().MatchString(s.after)
	}
}

func (r reading) startsInside(s span) bool {
	isTime := r.secondsPerUnit > 0
	switch {
	case s.before == "" || strings.HasSuffix(s.before, " "):
		return false
	case earlierComma().MatchString(s.before):
		return !r.mentionsComma()
	case earlierSign().MatchString(s.before):
		prefix, _, _ := strings.Cut(string(r.pattern), "(")
		return !strings.Contains(prefix, "-")
	case earlierClock().MatchString(s.before):
		return isTime && clockPart().MatchString(s.group) && !colonBefore().MatchString(string(r.pattern))
	case earlierPoint().MatchString(s.before):
		return !strings.Contains(s.group, ".")
	default:
		return earlierDigits().MatchString(s.before) || isTime && earlierTerm().MatchString(s.before)
	}
}
