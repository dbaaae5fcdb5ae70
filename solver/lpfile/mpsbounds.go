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
	hasValue := slices.Contains([]string{"UP", "LO", "FX", "LI", "UI", "SC"}, kind)
	switch {
	case !p.Relax && slices.Contains([]string{"BV", "LI", "UI", "SC"}, kind):
		return fmt.Errorf("the bound type %s declares an integer or semi-continuous variable, %s",
			kind, relaxAdvice)
	case !hasValue && !slices.Contains([]string{"FR", "MI", "PL", "BV"}, kind):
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
	col, isKnown := p.columnNames.find(name)
	// These are lines with a field missing, or lines of free form that happen to fit the fixed columns.
	if !isKnown && (len(rest) == 1 && name == p.currentSets().last || strings.Contains(name, " ") && !p.hasSpaces) {
		return fmt.Errorf("column %s is not in COLUMNS; declare it there, in the same letter case", text.Quote(name))
	}
	if !p.inFirstSet(strings.Join(rest[:len(rest)-1], "")) {
		return nil
	}
	if !isKnown {
		col = p.addColumn(name)
		p.columns[col].bareLine = int32(p.line)
	}
	c := &p.columns[col]
	old := *c
	err := c.setBound(kind, value, int32(p.line))
	if c.replacesBoundOf(old) && hasValue && !p.hasSecondBound {
		p.hasSecondBound = true
		p.warnf("%s has two bounds on one side, of which the last counts; "+
			"if two columns share this name, give each its own", text.Quote(name))
	}
	return err
}

// replacesBoundOf reports whether a finite bound that the file gave the column has changed.
func (c *mpsColumn) replacesBoundOf(old mpsColumn) bool {
	return old.hasLo && !math.IsInf(old.lo, 0) && c.lo != old.lo || !math.IsInf(old.hi, 0) && c.hi != old.hi
}

// warnOfBareColumns warns of columns that appear only in BOUNDS. Modelling tools write unused variables so, but a
// misspelt name looks the same.
func (p *mpsParser) warnOfBareColumns() {
	first, count := 0, 0
	for j, c := range slices.Backward(p.columns) {
		if c.bareLine != 0 {
			first = j
			count++
		}
	}
	if count > 0 {
		p.line = int(p.columns[first].bareLine)
		p.warnf("%s is not in COLUMNS, so it is a variable with no cost and in no row (%s in all); "+
			"if it is misspelt, correct it", text.Quote(p.columnNames.list[first]), text.Count(count, "such column"))
	}
}

func (p *mpsParser) isColumn(name string) bool { return p.columnNames.has(name) }

func (c *mpsColumn) setBound(kind string, value float64, line int32) error {
	switch kind {
	case "UP", "UI":
		c.hi, c.upLine = value, line
	case "SC":
		c.hi, c.isSemicontinuous = value, true
		if value == 0 { // writers put 0 for no upper bound
			c.hi = math.Inf(1)
		}
	case "PL":
		c.hi = math.Inf(1)
	case "LO", "LI":
		c.lo = value
	case "MI":
		c.lo = math.Inf(-1)
	case "FX":
		c.lo, c.hi = value, value
	case "FR":
		c.lo = math.Inf(-1)
		c.hi = math.Inf(1)
	case "BV":
		c.lo, c.hi = 0, 1
	}
	c.hasLo = c.hasLo || !slices.Contains([]string{"UP", "UI", "SC", "PL"}, kind)
	c.hasHi = c.hasHi || !slices.Contains([]string{"LO", "LI", "MI"}, kind)
	if math.IsInf(c.lo, 1) || math.IsInf(c.hi, -1) {
		return errors.New("no number satisfies this infinite bound; write one below 1e20 in size")
	}
	return nil
}

// bounds returns the bounds of all columns, once the whole file has been read.
func (p *mpsParser) bounds() (lo, hi []float64) {
	lo = make([]float64, len(p.columns))
	hi = make([]float64, len(p.columns))
	var numFreed, numBinary, numOpen int
	for j, c := range p.columns {
		switch {
		case c.isSemicontinuous: // the variable may also be 0
			c.lo, c.hi = min(c.lo, 0), max(c.hi, 0)
		case c.isMarked && !c.hasHi && !c.hasLo:
			c.hi = 1
			numBinary++
		case c.isMarked && !c.hasHi:
			numOpen++
		case c.hi < 0 && !c.hasLo:
			c.lo = math.Inf(-1)
			if numFreed == 0 {
				p.line = int(c.upLine)
			}
			numFreed++
		}
		lo[j], hi[j] = c.lo, c.hi
	}
	if numFreed > 0 {
		p.warnf("a negative UP bound with no lower bound makes the lower one −∞ (%s); "+
			"add an LO or MI bound to say what is meant", text.Count(numFreed, "column"))
	}
	p.line = 0
	if numBinary > 0 {
		p.warnf("an integer column with no bounds is binary, so its relaxation lies in [0, 1] (%s); "+
			"add a PL bound if it has no upper limit", text.Count(numBinary, "column"))
	}
	if numOpen > 0 {
		p.warnf("an integer column with only a lower bound has no upper limit (%s), though GLPK would keep 1; "+
			"add an UP or PL bound to say what is meant", text.Count(numOpen, "column"))
	}
	return lo, hi
}
