package printed

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/internal/metric"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// unit is a multiple of some base, which may be divided by another, as MB/s is. Units with equal bases convert.
type unit struct {
	base, per string
	factor    float64
}

var prefixes = map[string]float64{
	"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "P": 1e15,
	"Ki": 1 << 10, "Mi": 1 << 20, "Gi": 1 << 30, "Ti": 1 << 40, "Pi": 1 << 50,
	"kilo": 1e3, "mega": 1e6, "giga": 1e9, "tera": 1e12,
}

// knownUnits are keyed by their symbols, or by their names in lower case and in the singular.
var knownUnits = map[string]unit{
	"B":     {base: "byte", factor: 1},
	"byte":  {base: "byte", factor: 1},
	"bit":   {base: "byte", factor: 0.125},
	"b":     {base: "bit or byte", factor: 1}, // programs write Mb for either
	"bps":   {base: "byte", per: "s", factor: 0.125},
	"Bps":   {base: "byte", per: "s", factor: 1},
	"flop":  {base: "flop", per: "s", factor: 1},
	"J":     {base: "joule", factor: 1},
	"mJ":    {base: "joule", factor: 1e-3},
	"joule": {base: "joule", factor: 1},
	"Wh":    {base: "joule", factor: 3600},
	"W":     {base: "joule", per: "s", factor: 1},
	"mW":    {base: "joule", per: "s", factor: 1e-3},
	"watt":  {base: "joule", per: "s", factor: 1},
	"Hz":    {base: "hertz", factor: 1},
	"%":     {base: "percent", factor: 1},
}

var prefixed = lazy.Compile(`^(kilo|mega|giga|tera|[KMGTP]i|[kKMGTP]) ?(.+)$`)

// caseMatters matches the symbols that mean something else in another letter case, as Mb and mHz do.
var caseMatters = lazy.Compile(`\b((?i:[kmgtp]?i?b(ps)?)\b|m[A-Z])`)

func singular(word string) string { return strings.TrimSuffix(strings.ToLower(word), "s") }

// parseUnit reads a unit such as GiB, Mcells/s or "MB per rank". An unknown word is a base of its own.
func parseUnit(name string) (u unit, isKnown bool) {
	top, per, _ := strings.Cut(strings.Replace(name, " per ", "/", 1), "/")
	lookUp := func(word string) unit { return cmp.Or(knownUnits[word], knownUnits[singular(word)]) }
	u = lookUp(top)
	isKnown = u.factor > 0
	switch m := prefixed().FindStringSubmatch(top); {
	case isKnown:
	case top == "s" || len(top) > 1 && top != "Ms" && text.TimeUnit(top) > 0:
		// The divisor stays a word, so that ns/day is not converted into its inverse, hours/ns.
		return unit{base: "s", per: divisor(per), factor: text.TimeUnit(top)}, true
	case m != nil && lookUp(m[2]).factor > 0:
		u = lookUp(m[2])
		isKnown = true
		u.factor *= prefixes[m[1]]
	case m != nil && len(m[1]) == 1 && len(m[2]) > 1:
		u = unit{base: singular(m[2]), factor: prefixes[m[1]]}
	default:
		u = unit{base: singular(top), factor: 1}
	}
	if seconds := text.TimeUnit(per); seconds > 0 {
		u.per = "s"
		u.factor /= seconds
		if u.base == knownUnits["b"].base { // in a bandwidth, b is a bit
			u.base = "byte"
			u.factor /= 8
		}
	} else if per != "" {
		u.per = divisor(per)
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

// conversion returns what turns a number in one unit into one in another, or 0 if nothing does.
func conversion(from, to string) float64 {
	a, isKnown := parseUnit(from)
	b, _ := parseUnit(to)
	// "MB" may be short for "MB per rank", but not for MB/s.
	isShort := (a.per == "" || b.per == "") && a.per+b.per != "s"
	first, rest, _ := strings.Cut(to, " ")
	switch {
	case a.base == b.base && (a.per == b.per || isShort):
		return a.factor / b.factor
	case strings.EqualFold(from, to) && !caseMatters().MatchString(from+" "+to),
		!isKnown && slices.Contains(strings.Fields(rest), from):
		return 1
	case rest != "" && !strings.HasPrefix(rest, "per "): // the rest may be a remark, as in "MB (peak)"
		return conversion(from, first)
	default:
		return 0
	}
}

var (
	// unitWord matches a word after a number, and the sign or the start of what follows that word.
	unitWord = lazy.Compile(`^[ \t\x{a0}]*[(\[]?(%|(?:[kKMGT] )?\pL+(?:(?:/| per )\pL+)?)[ \t]*(.?)`)
	// numberAndUnit matches a group that has taken both.
	numberAndUnit = lazy.Compile(`^(.*\d) ?(%|\pL{2,}(?:/\pL+)?|\pL/\pL+|[BJWs])$`)
	// remark matches words that end a line and are no units.
	remark = lazy.Compile(`(?i)^(total|overall|each|ok|done|used|peak|avg|average|mean|max|elapsed)$`)
)

// splitUnit returns the number of a span and its unit, if it has one. A word that is no known unit, and has no divisor,
// counts as a unit only at the end of a phrase, or if it is the wanted unit but for a prefix.
func splitUnit(s span, wanted string) (number, name string) {
	if m := numberAndUnit().FindStringSubmatch(s.group); m != nil {
		s.group, s.after = m[1], m[2]+s.after
		if whole := unitWord().FindStringSubmatch(s.after); whole != nil {
			return s.group, whole[1]
		}
	}
	m := unitWord().FindStringSubmatch(s.after)
	if m == nil || strings.ContainsAny(m[2], "=:_") || remark().MatchString(m[1]) || s.isMinimum() {
		return s.group, ""
	}
	u, isKnown := parseUnit(m[1])
	isLabel := u.base == "s" && u.factor >= 60 && strings.ContainsAny(m[2], "0123456789") // as in "4.1 min 3.9"
	endsPhrase := slices.Contains([]string{"", ",", ";", ".", ")", "]"}, m[2])
	if !isLabel && (isKnown || u.per != "" || endsPhrase || conversion(m[1], wanted) > 0) {
		return s.group, m[1]
	}
	return s.group, ""
}

// checkRate refuses a rate whose unit is a time for each item, as its speedups would be inverted. A simulated time
// for each real one, such as ns/day, is a rate.
func checkRate(name string) error {
	top, per, _ := strings.Cut(strings.Replace(name, " per ", "/", 1), "/")
	if u, _ := parseUnit(name); u.base != "s" || per == "" || text.TimeUnit(per) >= 1 {
		return nil
	}
	return fmt.Errorf(`%s is a time for each item, where less is better, and cannot be converted to a rate; `+
		`write seconds in place of rate, end its pattern with "([\d.]+) ?%s", and set unit: %s`,
		text.Quote(name), name, top)
}

// convert returns a rate or a metric in the entry's unit. If the entry has none, that is the first unit which was
// printed for it in any run of the folder.
func (f *finding) convert(v float64, printed string) (float64, error) {
	if err := checkRate(cmp.Or(printed, f.unit)); err != nil && f.Name == metric.Rate.Name {
		return 0, err
	}
	if printed == "" {
		return v, nil
	}
	pattern := string(f.reading.pattern)
	spelt := escapes().ReplaceAllString(strings.ReplaceAll(pattern, `\/`, "/"), " ")
	isSpelt := !strings.ContainsAny(pattern[strings.LastIndex(pattern, "(")+1:], "|[?") &&
		strings.Contains(spelt[strings.Index(spelt, "(")+1:], printed)
	if f.unit == "" && isSpelt {
		return v, nil
	}
	if f.unit == "" && f.firstUnit == "" {
		f.firstUnit = f.agreeOn(printed)
	}
	switch factor := conversion(printed, cmp.Or(f.unit, f.firstUnit)); {
	case factor > 0:
		return v * factor, nil
	case f.unit == "":
		return 0, fmt.Errorf("the program printed the %s in %s, and earlier in %s; have it print one unit, "+
			"or end the pattern in %s with the unit that is meant", f.noun, text.Quote(printed),
			text.Quote(f.firstUnit), f.key)
	case isSpelt: // the entry has a name of its own for the unit
		return v, nil
	default:
		return 0, fmt.Errorf("the program printed the %s in %s, which cannot be converted to %s; correct unit, "+
			"or end the pattern in %s with that word if it is no other unit", f.noun, text.Quote(printed),
			text.Quote(f.unit), f.key)
	}
}

// agreeOn returns the unit that the first run printed. A file beside the logs holds it for all jobs.
func (f *finding) agreeOn(printed string) string {
	id := crc32.ChecksumIEEE([]byte(f.key + string(f.reading.pattern)))
	path := filepath.Join(f.logs, fmt.Sprintf("unit-%08x.txt", id))
	if _, err := os.Stat(path); err != nil {
		// A link appears with its contents, and never replaces that of another job.
		draft := path + "." + rand.Text()
		defer os.Remove(draft)
		if os.WriteFile(draft, []byte(printed), 0o666) == nil && os.Link(draft, path) != nil {
			if _, err := os.Stat(path); err != nil { // the file system has no links
				_ = os.Rename(draft, path)
			}
		}
	}
	first, _ := os.ReadFile(path) // in a folder that cannot be written, each run keeps its own unit
	return cmp.Or(string(first), printed)
}
