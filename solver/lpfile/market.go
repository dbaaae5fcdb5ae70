package lpfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/text"
	"lpscale/solver/lp"
)

// market is one Matrix Market file.
type market struct {
	rows, cols int
	entries    []lp.Entry
}

// marketParser parses a file line by line. Without a banner, the size line determines the layout:
// three numbers for coordinates, two for a dense array.
type marketParser struct {
	market
	line     int
	layout   string
	declared int // entries; −1 before the size line
	finite   bool
	seen     map[[2]int32]int32
}

// parseMarket parses one file. Where finite is set, infinite values are an error.
func parseMarket(name, content string, finite bool) (market, error) {
	p := marketParser{declared: -1, finite: finite, seen: map[[2]int32]int32{}}
	for line := range strings.Lines(content) {
		p.line++
		data, comment, _ := strings.Cut(line, "%")
		var err error
		switch fields := strings.Fields(data); {
		case len(fields) == 0 && p.declared < 0:
			err = p.banner(strings.Fields(strings.ToLower(comment)))
		case len(fields) == 0:
		case p.declared < 0:
			err = p.size(fields)
		default:
			err = p.entry(fields)
		}
		if err != nil {
			return market{}, fault.At(name, p.line, "%w", err)
		}
	}
	switch {
	case p.declared < 0:
		return market{}, fault.At(name, 0, "has no size line; it should start with the numbers of rows and columns")
	case len(p.entries) < p.declared:
		return market{}, fault.At(name, p.line, "ends after %d of its %d entries; "+
			"it is cut short, so fetch it again or correct its size line", len(p.entries), p.declared)
	}
	return p.market, nil
}

func (p *marketParser) banner(words []string) error {
	if len(words) == 0 || strings.TrimLeft(words[0], "%") != "matrixmarket" {
		return nil
	}
	if len(words) < 5 || words[1] != "matrix" || words[2] != "coordinate" && words[2] != "array" ||
		!slices.Contains([]string{"real", "integer", "double"}, words[3]) || words[4] != "general" {
		kind := text.Quote(strings.Join(words[1:], " "))
		return fmt.Errorf("cannot read a %s file; "+
			"save it as a coordinate or array matrix, real or integer, general", kind)
	}
	p.layout = words[2]
	return nil
}

func (p *marketParser) size(fields []string) error {
	layout := map[int]string{2: "array", 3: "coordinate"}[len(fields)]
	if layout == "" || p.layout != "" && p.layout != layout {
		return errors.New(`the size line should be "rows columns entries", or "rows columns" for an array; ` +
			"start comments with %")
	}
	sizes := make([]int, len(fields))
	for k, f := range fields {
		var err error
		if sizes[k], err = strconv.Atoi(f); err != nil || sizes[k] < 0 {
			return fmt.Errorf("%s is not a size; write a whole number, and start comments with %%", text.Quote(f))
		}
	}
	p.layout, p.rows, p.cols = layout, sizes[0], sizes[1]
	if max(p.rows, p.cols) > maxDimension {
		return fmt.Errorf("declares %d×%d, above the limit of %d rows or columns; "+
			"correct the size line or use a smaller problem", p.rows, p.cols, maxDimension)
	}
	p.declared = p.rows * p.cols
	if layout == "coordinate" {
		p.declared = sizes[2]
	}
	return nil
}

func (p *marketParser) entry(fields []string) error {
	k := len(p.entries)
	if k == p.declared {
		return fmt.Errorf("has more than the %d entries that it declares; correct its size line", p.declared)
	}
	var e lp.Entry
	switch {
	case p.layout == "array" && len(fields) == 1:
		e.Row, e.Col = k%p.rows, k/p.rows
	case p.layout == "array":
		return fmt.Errorf("has %d fields; write one value a line", len(fields))
	case len(fields) != 3:
		return fmt.Errorf(`has %d fields; write "row column value"`, len(fields))
	default:
		row, rowErr := strconv.Atoi(fields[0])
		col, colErr := strconv.Atoi(fields[1])
		if rowErr != nil || colErr != nil || row < 1 || row > p.rows || col < 1 || col > p.cols {
			return fmt.Errorf("%s is not a position in a %d×%d matrix; count rows and columns from 1",
				text.Quote(fields[0]+" "+fields[1]), p.rows, p.cols)
		}
		position := [2]int32{int32(row), int32(col)}
		if first := p.seen[position]; first > 0 {
			return fmt.Errorf("row %d, column %d was already given on line %d; keep one of them", row, col, first)
		}
		p.seen[position] = int32(p.line)
		e.Row, e.Col = row-1, col-1
	}
	value, err := text.Number(fields[len(fields)-1])
	if err != nil {
		return err
	}
	e.Value = roundToInf(value, mtxInfinity)
	if p.finite && math.IsInf(e.Value, 0) {
		return errors.New("the value is infinite; only bounds may be, so write a finite number")
	}
	p.entries = append(p.entries, e)
	return nil
}
