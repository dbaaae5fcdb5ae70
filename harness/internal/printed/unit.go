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
	u, isKnown := metric.ParseUnit(m[1])
	isLabel := u.Base == "s" && u.Factor >= 60 && strings.ContainsAny(m[2], "0123456789") // as in "4.1 min 3.9"
	endsPhrase := slices.Contains([]string{"", ",", ";", ".", ")", "]"}, m[2])
	if !isLabel && (isKnown || u.Per != "" || endsPhrase || metric.Conversion(m[1], wanted) > 0) {
		return s.group, m[1]
	}
	return s.group, ""
}

// checkRate refuses a rate whose unit is a time for each item, as its speedups would be inverted. A simulated time
// for each real one, such as ns/day, is a rate.
func checkRate(name string) error {
	top, per, _ := strings.Cut(strings.Replace(name, " per ", "/", 1), "/")
	if u, _ := metric.ParseUnit(name); u.Base != "s" || per == "" || text.TimeUnit(per) >= 1 {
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
		f.speltUnit = printed
		return v, nil
	}
	if f.unit == "" && f.firstUnit == "" {
		f.firstUnit = f.agreeOn(printed)
	}
	switch factor := metric.Conversion(printed, cmp.Or(f.unit, f.firstUnit)); {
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
		defer func() { _ = os.Remove(draft) }() // a draft that stays behind is never read
		if os.WriteFile(draft, []byte(printed), 0o666) == nil && os.Link(draft, path) != nil {
			if _, err := os.Stat(path); err != nil { // the file system has no links
				_ = os.Rename(draft, path)
			}
		}
	}
	first, _ := os.ReadFile(path) // in a folder that cannot be written, each run keeps its own unit
	return cmp.Or(string(first), printed)
}
