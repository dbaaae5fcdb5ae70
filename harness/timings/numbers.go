package timings

import (
	"regexp"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// grouped matches a number whose thousands separators cannot be mistaken for a decimal mark.
var grouped = regexp.MustCompile(`^\+?[1-9]\d{0,2}(?:` +
	`(?:[ \x{a0}\x{202f}\x{2009}'’]\d{3})+(?:[.,]\d*)?` + // 1 234,5 or 1'234
	`|(?:,\d{3})+\.\d*` + // 1,234.5
	`|(?:\.\d{3})+,\d*` + // 1.234,5
	`)$`)

// ungroup removes the thousands separators from a number, and reports whether it had any.
func ungroup(cell string) (string, bool) {
	if !grouped.MatchString(cell) {
		return cell, false
	}
	mark := strings.LastIndexAny(cell, ".,")
	var b strings.Builder
	for i, r := range cell {
		if r >= '0' && r <= '9' || i == mark {
			b.WriteRune(r)
		}
	}
	return b.String(), true
}

// readTimes reads the column of times. "1,234" and "1.234" mean what the column's other cells show
// the mark to mean, and are refused where those show nothing or contradict them.
func readTimes(path string, rows []row, separator rune) ([]float64, error) {
	decimal := map[byte]bool{}
	whole := false
	for _, r := range rows {
		cell, wasGrouped := ungroup(r.seconds)
		if i := strings.LastIndexAny(cell, ".,"); i < 0 {
			whole = true
		} else if wasGrouped || !text.CouldGroup(cell, cell[i]) {
			decimal[cell[i]] = true
		}
	}
	// Without evidence the separator tells the locale. Unless that is a comma, a whole number beside
	// "1.234" may as well be a small value beside a grouped one.
	if len(decimal) == 0 {
		decimal['.'] = separator == ',' || !whole
		decimal[','] = separator == ';'
	}
	times := make([]float64, len(rows))
	for k, r := range rows {
		cell, _ := ungroup(r.seconds)
		if i := strings.LastIndexAny(cell, ".,"); i >= 0 && !decimal[cell[i]] {
			return nil, fault.At(path, r.line, "%s is ambiguous, as its mark may set off decimals or thousands; "+
				"write times with a decimal point and no grouping", text.Quote(cell))
		}
		seconds, err := text.Number(strings.Replace(cell, ",", ".", 1))
		if err != nil || seconds < 1e-12 || seconds > 1e15 {
			return nil, fault.At(path, r.line, "%s is not a time; "+
				"write a positive number of seconds, or remove the row of a run that failed", text.Quote(r.seconds))
		}
		times[k] = seconds
	}
	return times, nil
}
