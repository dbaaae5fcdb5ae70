package metric

import (
	"cmp"
	"slices"
	"strings"

	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// Unit is a multiple of some base, which may be divided by another, as MB/s is. Units with equal bases convert.
type Unit struct {
	Base, Per string
	Factor    float64
}

var prefixes = map[string]float64{
	"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "P": 1e15,
	"Ki": 1 << 10, "Mi": 1 << 20, "Gi": 1 << 30, "Ti": 1 << 40, "Pi": 1 << 50,
	"kilo": 1e3, "mega": 1e6, "giga": 1e9, "tera": 1e12,
}

// knownUnits are keyed by their symbols, or by their names in lower case and in the singular.
var knownUnits = map[string]Unit{
	"B":     {Base: "byte", Factor: 1},
	"byte":  {Base: "byte", Factor: 1},
	"bit":   {Base: "byte", Factor: 0.125},
	"b":     {Base: "bit or byte", Factor: 1}, // programs write Mb for either
	"bps":   {Base: "byte", Per: "s", Factor: 0.125},
	"Bps":   {Base: "byte", Per: "s", Factor: 1},
	"flop":  {Base: "flop", Per: "s", Factor: 1},
	"J":     {Base: "joule", Factor: 1},
	"mJ":    {Base: "joule", Factor: 1e-3},
	"joule": {Base: "joule", Factor: 1},
	"Wh":    {Base: "joule", Factor: 3600},
	"W":     {Base: "joule", Per: "s", Factor: 1},
	"mW":    {Base: "joule", Per: "s", Factor: 1e-3},
	"watt":  {Base: "joule", Per: "s", Factor: 1},
	"Hz":    {Base: "hertz", Factor: 1},
	"%":     {Base: "percent", Factor: 1},
}

var prefixed = lazy.Compile(`^(kilo|mega|giga|tera|[KMGTP]i|[kKMGTP]) ?(.+)$`)

// caseMatters matches the symbols that mean something else in another letter case, as Mb and mHz do.
var caseMatters = lazy.Compile(`\b((?i:[kmgtp]?i?b(ps)?)\b|m[A-Z])`)

func singular(word string) string { return strings.TrimSuffix(strings.ToLower(word), "s") }

// ParseUnit reads a unit such as GiB, Mcells/s or "MB per rank". An unknown word is a base of its own.
func ParseUnit(name string) (u Unit, isKnown bool) {
	top, per, _ := strings.Cut(strings.Replace(name, " per ", "/", 1), "/")
	lookUp := func(word string) Unit { return cmp.Or(knownUnits[word], knownUnits[singular(word)]) }
	u = lookUp(top)
	isKnown = u.Factor > 0
	switch m := prefixed().FindStringSubmatch(top); {
	case isKnown:
	case top == "s" || len(top) > 1 && top != "Ms" && text.TimeUnit(top) > 0:
		// The divisor stays a word, so that ns/day is not converted into its inverse, hours/ns.
		return Unit{Base: "s", Per: divisor(per), Factor: text.TimeUnit(top)}, true
	case m != nil && lookUp(m[2]).Factor > 0:
		u = lookUp(m[2])
		isKnown = true
		u.Factor *= prefixes[m[1]]
	case m != nil && len(m[1]) == 1 && len(m[2]) > 1:
		u = Unit{Base: singular(m[2]), Factor: prefixes[m[1]]}
	default:
		u = Unit{Base: singular(top), Factor: 1}
	}
	if seconds := text.TimeUnit(per); seconds > 0 {
		u.Per = "s"
		u.Factor /= seconds
		if u.Base == knownUnits["b"].Base { // in a bandwidth, b is a bit
			u.Base = "byte"
			u.Factor /= 8
		}
	} else if per != "" {
		u.Per = divisor(per)
	}
	return u, isKnown
}

// divisor returns the word by which the divisors of two units are compared.
func divisor(word string) string {
	if caseMatters().MatchString(word) {
		return word
	}
	return singular(word)
}

// Conversion returns what turns a number in one unit into one in another, or 0 if nothing does.
func Conversion(from, to string) float64 {
	a, isKnown := ParseUnit(from)
	b, _ := ParseUnit(to)
	// "MB" may be short for "MB per rank", but not for MB/s.
	isShort := (a.Per == "" || b.Per == "") && a.Per+b.Per != "s"
	first, rest, _ := strings.Cut(to, " ")
	switch {
	case a.Base == b.Base && (a.Per == b.Per || isShort):
		return a.Factor / b.Factor
	case strings.EqualFold(from, to) && !caseMatters().MatchString(from+" "+to),
		!isKnown && slices.Contains(strings.Fields(rest), from):
		return 1
	case rest != "" && !strings.HasPrefix(rest, "per "): // the rest may be a remark, as in "MB (peak)"
		return Conversion(from, first)
	default:
		return 0
	}
}

// IsSameUnit reports whether two printed units differ at most in their spelling.
func IsSameUnit(a, b string) bool { return Conversion(a, b) == 1 }
