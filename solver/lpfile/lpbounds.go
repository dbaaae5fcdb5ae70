package lpfile

import (
	"errors"
	"math"
	"slices"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// bound passes one statement of the section Bounds.
func (p *lpParser) bound() error {
	var col int
	subject := func() (err error) {
		col, err = p.variable()
		return err
	}
	var v interval
	var err error
	if p.token.kind == nameToken && p.peek().is("free") {
		v = interval{lo: math.Inf(-1), hi: math.Inf(1), hasLo: true, hasHi: true}
		if err = subject(); err == nil {
			p.advance()
		}
	} else {
		v, err = p.related(subject)
	}
	if err != nil {
		return err
	}
	c := &p.columns[col]
	if v.hasLo && c.hasLo && !math.IsInf(c.lo, 0) || v.hasHi && !math.IsInf(c.hi, 0) {
		p.noteRepeat(p.names.list[col], "has two bounds on one side, of which the last counts")
	}
	if v.hasLo {
		c.lo, c.hasLo = v.lo, true
	}
	if v.hasHi {
		c.hi = v.hi
	}
	return nil
}

// declaration passes the name of an integer, binary or semi-continuous variable.
func (p *lpParser) declaration() error {
	if !p.Relax {
		return errors.New("this section declares integer or semi-continuous variables, " + relaxAdvice)
	}
	col, err := p.variable()
	if err != nil {
		return err
	}
	c := &p.columns[col]
	c.isBinary = c.isBinary || p.section == binarySection
	c.isSemicontinuous = c.isSemicontinuous || p.section == semicontinuousSection
	return nil
}

// finishBounds sets the problem's bounds once the whole file has been read, and returns warnings about them.
func (p *lpParser) finishBounds(file string) []string {
	p.out.Lo = make([]float64, len(p.columns))
	p.out.Hi = make([]float64, len(p.columns))
	var unused, crossed, formulas, lookalikes []int
	for j, c := range p.columns {
		if c.isBinary {
			c.lo, c.hi = max(c.lo, 0), min(c.hi, 1)
		}
		if c.isSemicontinuous { // the variable may also be 0
			c.lo, c.hi = min(c.lo, 0), max(c.hi, 0)
		}
		p.out.Lo[j], p.out.Hi[j] = c.lo, c.hi
		if c.lastSum == 0 {
			unused = append(unused, j)
		}
		if looksLikeFormula(p.names.list[j]) {
			formulas = append(formulas, j)
		}
		if falseOperator(p.names.list[j]) != 0 {
			lookalikes = append(lookalikes, j)
		}
		if c.hi < 0 && !c.hasLo {
			crossed = append(crossed, j)
		}
	}
	warning := func(columns []int, what string) []string {
		if len(columns) == 0 {
			return nil
		}
		first := columns[0]
		return []string{fault.At(file, p.columns[first].line, "%s (%s in all) %s",
			text.Quote(p.names.list[first]), text.Count(len(columns), "such variable"), what).Error()}
	}
	return slices.Concat(
		warning(unused, "is in no row and has no cost; if it is misspelt, correct it"),
		warning(formulas, "is read as the name of a variable, as the format has no parentheses and no division; "+
			"if it is a formula, multiply it out"),
		warning(lookalikes, "is read as one name, with a character that is invisible or only looks like an operator; "+
			"if it is a formula, write it with +, - and spaces"),
		warning(crossed, "has a negative upper bound and the default lower bound 0, so the problem is infeasible; "+
			"write -inf <= before its name in Bounds if it has no lower limit"),
	)
}

// looksLikeFormula reports whether a legal name is more likely a part of one, as "(x" or "x/2" is.
func looksLikeFormula(name string) bool {
	_, divisor, _ := strings.Cut(name, "/")
	return strings.Count(name, "(") != strings.Count(name, ")") || name[0] == '(' || name[0] == '/' ||
		divisor != "" && strings.Trim(divisor, "0123456789.") == ""
}
