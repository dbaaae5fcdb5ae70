package lpfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"lpscale/internal/text"
)

// bound reads "type [set] column [value]".
func (p *mpsParser) bound(fields []string) error {
	kind := strings.ToUpper(fields[0])
	rest := fields[1:]
	hasValue := slices.Contains([]string{"UP", "LO", "FX"}, kind)
	switch {
	case slices.Contains([]string{"BV", "LI", "UI", "SC"}, kind):
		return fmt.Errorf("the bound type %s declares an integer or semi-continuous variable, "+
			"and this is an LP tool; use LO and UP to solve the relaxation", kind)
	case !hasValue && !slices.Contains([]string{"FR", "MI", "PL"}, kind):
		return fmt.Errorf("unknown bound type %s; use UP, LO, FX, FR, MI or PL", text.Quote(fields[0]))
	case len(rest) == 0 || len(rest) > 3 || hasValue && len(rest) == 1:
		return errors.New("cannot read this bound; write its type, the set's name, the column and the number")
	}
	value := 0.0
	if hasValue || len(rest) == 3 || len(rest) == 2 && !p.isColumn(rest[1]) && p.isColumn(rest[0]) {
		var err error
		if value, err = text.Number(rest[len(rest)-1]); err != nil {
			return err
		}
		value = roundToInf(value, mpsInfinity)
		rest = rest[:len(rest)-1]
	}
	name := rest[len(rest)-1]
	isNew := !p.isColumn(name)
	// These are lines with a field missing, or lines of free form that happen to fit the fixed columns.
	if isNew && (len(rest) == 1 && name == p.lastSets[p.section] || strings.Contains(name, " ") && !p.hasSpaces) {
		return fmt.Errorf("column %s is not in COLUMNS; declare it there, in the same letter case", text.Quote(name))
	}
	if !p.inFirstSet(strings.Join(rest[:len(rest)-1], "")) {
		return nil
	}
	if isNew {
		col := p.addColumn(name)
		p.columns[col].bareLine = p.line
	}
	return p.columns[p.columnIndex[name]].setBound(kind, value, p.line)
}

// warnOfBareColumns is for those that only BOUNDS has. Modelling tools write unused variables so, but a
// misspelt name looks the same.
func (p *mpsParser) warnOfBareColumns() {
	first := ""
	count := 0
	for name, col := range p.columnIndex {
		if p.columns[col].bareLine == 0 {
			continue
		}
		if count == 0 || col < p.columnIndex[first] {
			first = name
		}
		count++
	}
	if count > 0 {
		p.line = p.columns[p.columnIndex[first]].bareLine
		p.warnf("%s is not in COLUMNS, so it is a variable with no cost and in no row (%s in all); "+
			"if it is misspelt, correct it", text.Quote(first), text.Count(count, "such column"))
	}
}

func (p *mpsParser) isColumn(name string) bool {
	_, ok := p.columnIndex[name]
	return ok
}

func (c *mpsColumn) setBound(kind string, value float64, line int) error {
	switch kind {
	case "UP":
		c.hi, c.upLine = value, line
	case "PL":
		c.hi = math.Inf(1)
	case "LO":
		c.lo, c.hasLo = value, true
	case "MI":
		c.lo = math.Inf(-1)
		c.hasLo = true
	case "FX":
		c.lo, c.hi, c.hasLo = value, value, true
	case "FR":
		c.lo = math.Inf(-1)
		c.hi = math.Inf(1)
		c.hasLo = true
	}
	if math.IsInf(c.lo, 1) || math.IsInf(c.hi, -1) {
		return errors.New("no number satisfies this infinite bound; write one below 1e20 in size")
	}
	return nil
}

// bounds returns the bounds of all columns, once the whole file has been read.
func (p *mpsParser) bounds() (lo, hi []float64) {
	numFreed := 0
	for _, c := range p.columns {
		if c.hi < 0 && !c.hasLo {
			c.lo = math.Inf(-1)
			if numFreed == 0 {
				p.line = c.upLine
			}
			numFreed++
		}
		lo = append(lo, c.lo)
		hi = append(hi, c.hi)
	}
	if numFreed > 0 {
		p.warnf("a negative UP bound with no lower bound makes the lower one −∞ (%s); "+
			"add an LO or MI bound to say what is meant", text.Count(numFreed, "column"))
	}
	return lo, hi
}
