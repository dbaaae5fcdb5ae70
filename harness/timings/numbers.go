package timings

import (
	"math"
	"strconv"
	"strings"

	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// grouped matches a number whose thousands separators cannot be mistaken for a decimal mark.
var grouped = lazy.Compile(`^\+?[1-9]\d{0,2}(?:` +
	`(?:[ \x{a0}\x{202f}\x{2009}'’]\d{3})+(?:[.,]\d*)?` + // 1 234,5 or 1'234
	`|(?:,\d{3})+\.\d*` + // 1,234.5
	`|(?:\.\d{3})+,\d*` + // 1.234,5
	`)$`)

// isDecimal reports whether a cell is digits with at most one point among them. Most are, and need no pattern.
func isDecimal(cell string) bool {
	points := 0
	for i := range len(cell) {
		if cell[i] == '.' {
			points++
		} else if cell[i] < '0' || cell[i] > '9' {
			return false
		}
	}
	return points <= 1 && len(cell) > points
}

// ungroup removes the thousands separators from a number.
func ungroup(cell string) string {
	if isDecimal(cell) || !grouped().MatchString(cell) {
		return cell
	}
	mark := strings.LastIndexAny(cell, ".,")
	var b strings.Builder
	for i, r := range cell {
		if r >= '0' && r <= '9' || i == mark {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// parseCount reads a worker count.
func parseCount(cell string) (int, bool) {
	cell = ungroup(cell)
	if (text.CouldGroup(cell, ',') || text.CouldGroup(cell, '.')) && !strings.HasSuffix(cell, "000") {
		cell = cell[:len(cell)-4] + cell[len(cell)-3:] // as a decimal, "1,024" would be no count
	}
	if digits, ok := strings.CutSuffix(cell, "K"); ok && isDecimal(digits) {
		// sacct writes a multiple of 512 in this way, and any other count in full.
		v, _ := strconv.ParseFloat(digits, 64)
		return int(1024 * v), 2*v == math.Trunc(2*v) && v >= 1 && 1024*v <= maxCount
	}
	v, err := text.Number(cell)
	return int(v), err == nil && v == math.Trunc(v) && v >= 1 && v <= maxCount && !text.CouldGroup(cell, '.')
}

const maxCount = 1_000_000_000

func isCount(cell string) bool {
	_, ok := parseCount(cell)
	return ok
}

// sequentialWord matches what stands in place of the count of a run that is not parallel.
var sequentialWord = lazy.Compile(`(?i)^(0|[01]? ?\(?(serial|sequential|seq\.?|reference|ref\.?)\)?( \(?[01]\)?)?)$`)

func isSequential(cell string) bool { return sequentialWord().MatchString(cell) }

func isCountOrSequential(cell string) bool { return isCount(cell) || isSequential(cell) }

var plainNumber = lazy.Compile(`^[-+−]?[.,]?\d[\d.,]*(?:[eEdD][-+−]?\d+)?$`)

var (
	// remark matches the spread that follows a mean, or a speedup in brackets.
	remark = lazy.Compile(` ±.*| \(([\d.,]+ ?[×x%]|[×x] ?[\d.,]+)\)$`)
	// withUnit matches a number with a unit that text.Duration does not read, as 1.80× or 96 ms/op.
	withUnit = lazy.Compile(`^(\d.*?) ?([×x]|\pL+/[\pL/]+|(?i:[kmgtp]?flops))$`)
)

// splitCell returns the number in a cell, without the separators of thousands that cannot be mistaken, and the unit
// that follows it.
func splitCell(cell string) (number, unit string) {
	if isDecimal(cell) {
		return cell, ""
	}
	cell = remark().ReplaceAllString(cell, "")
	if m := withUnit().FindStringSubmatch(cell); m != nil && plainNumber().MatchString(ungroup(m[1])) {
		cell, unit = m[1], m[2]
		if unit == "x" {
			unit = "×"
		}
	}
	return ungroup(cell), unit
}

func hasUnit(cell string) bool {
	number, unit := splitCell(cell)
	return unit != "" || !isNumber(number)
}

func bare(cell string) string {
	number, _ := splitCell(cell)
	return number
}

func isNumber(cell string) bool {
	cell = bare(cell)
	return isDecimal(cell) || plainNumber().MatchString(cell)
}

// isResult reports whether a cell is a number, or a time with its unit.
func isResult(cell string) bool {
	if isNumber(cell) {
		return true
	}
	_, isDuration := text.Duration(bare(cell))
	_, factor := splitPrefix(cell)
	return isDuration || factor > 0
}

var date = lazy.Compile(`^\d{4}[-/]\d\d?[-/]\d|^\d\d?[./]\d\d?[./]\d\d`)

// decimalMarks returns the marks that set off decimals in some columns. "1,234" and "1.234" mean what the other
// cells show the mark to mean, and nothing where those show nothing or contradict them.
func (s *sheet) decimalMarks(columns []int) map[byte]bool {
	decimal := map[byte]bool{}
	whole := false
	for _, r := range s.Rows {
		for _, c := range columns {
			cell := bare(r.Cell(c))
			wasGrouped := grouped().MatchString(r.Cell(c))
			switch i := strings.LastIndexAny(cell, ".,"); {
			case !isNumber(cell):
			case i < 0:
				whole = true
			case wasGrouped || !text.CouldGroup(cell, cell[i]) && strings.Count(cell, cell[i:i+1]) == 1:
				decimal[cell[i]] = true
			}
		}
	}
	// Without evidence the separator tells the locale. Unless that is one which programs write, a whole number
	// beside "1.234" may as well be a small value beside a grouped one.
	if len(decimal) == 0 {
		decimal['.'] = s.Separator == ',' || s.Separator == ' ' || !whole
		decimal[','] = s.Separator == ';'
	}
	return decimal
}

// splitPrefix returns the digits of a number such as 950k or 1.2M, and what they count. That is 0 for any other cell.
func splitPrefix(cell string) (digits string, factor float64) {
	digits = strings.TrimSpace(strings.TrimRight(cell, "kKMG"))
	if len(digits) == len(cell) || !isNumber(digits) {
		return cell, 0
	}
	return digits, map[string]float64{"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}[strings.TrimSpace(cell[len(digits):])]
}
