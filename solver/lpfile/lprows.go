package lpfile

import (
	"errors"
	"math"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/text"
	"lpscale/solver/lp"
)

// skipLabel passes the name of a row and its colon, if the row has one.
func (p *lpParser) skipLabel() {
	if p.token.kind != nameToken && p.token.kind != numberToken || p.atSectionEnd() {
		return
	}
	s := p.scanner
	after := s.next()
	if p.token.kind == numberToken && after.kind == nameToken && !after.startsLine { // a label such as 2a
		after = s.next()
	}
	if after.kind == colonToken {
		label := p.token
		p.scanner, p.token = s, after
		p.advance()
		if label.kind != nameToken || p.section != rowsSection {
			return
		}
		if _, isNew := p.labels.add(label.text); !isNew {
			p.noteRepeat(label.text, "names two rows, which both count, and variables may share names too")
		}
	}
}

// sign passes any pluses and minuses, and returns their product.
func (p *lpParser) sign() float64 {
	sign := 1.0
	for ; p.token.kind == signToken; p.advance() {
		if p.token.text == "-" {
			sign = -sign
		}
	}
	return sign
}

// limit passes a number with its sign, which may be infinite.
func (p *lpParser) limit() (float64, error) {
	sign := p.sign()
	if p.token.kind != numberToken && !p.token.is("inf", "infinity") {
		return 0, p.unexpected("a number")
	}
	value, err := text.Number(p.token.text)
	if err != nil {
		return 0, err
	}
	p.advance()
	return sign * roundToInf(value, mpsInfinity), nil
}

// startsWithLimit reports whether a number and a relation come next, as in "2 <= x".
func (p *lpParser) startsWithLimit() bool {
	s, t := p.scanner, p.token
	for t.kind == signToken {
		t = s.next()
	}
	return (t.kind == numberToken || t.is("inf", "infinity")) && s.next().kind == relationToken
}

// sum passes a linear expression. It calls add for each term, which returns the variable's whole coefficient. It
// returns the total of the constants.
func (p *lpParser) sum(add func(col int, value float64) float64) (constant float64, err error) {
	p.sums++
	for isFirst := true; isFirst || p.token.kind == signToken; isFirst = false {
		value := p.sign()
		hasNumber := p.token.kind == numberToken
		if hasNumber {
			number, err := text.Number(p.token.text)
			if err != nil {
				return 0, err
			}
			value *= number
			p.advance()
		}
		var total float64
		if hasNumber && (p.token.kind != nameToken || p.atSectionEnd()) {
			p.constants = append(p.constants, p.last)
			constant += value
			total = constant
		} else {
			col, err := p.variable()
			if err != nil {
				return 0, err
			}
			if err := p.use(col); err != nil {
				return 0, err
			}
			total = add(col, value)
		}
		if math.IsInf(total, 0) {
			return 0, p.behindf("a coefficient is infinite; write a finite number")
		}
	}
	return constant, nil
}

// warnOfExponent warns of the first constant that could also be a coefficient and a variable, as 2e1 could.
func (p *lpParser) warnOfExponent(name string) []string {
	for _, t := range p.constants {
		if at := strings.IndexAny(t.text, "eE"); at > 0 && p.names.has(t.text[at:]) {
			return []string{fault.At(name, t.line, "%s is read as a number, although %s is a variable; "+
				"write %s %s if the variable is meant, and otherwise write the number without an exponent",
				text.Quote(t.text), text.Quote(t.text[at:]), t.text[:at], t.text[at:]).Error()}
		}
	}
	return nil
}

// use notes that the expression being read has a term of a variable. Two terms of one variable add up. But glpsol
// never writes two, unless it has given two variables one name by replacing characters that the format forbids.
func (p *lpParser) use(col int) error {
	c := &p.columns[col]
	if c.lastSum == p.sums && p.isFromGLPK {
		return p.behindf("%s appears twice in one row, so glpsol has given two variables this name; "+
			"use the file that it was converted from, or remove the first line if the terms are meant to add up",
			text.Quote(p.last.text))
	}
	if c.lastSum == p.sums {
		p.noteRepeat(p.last.text, "has two terms in one sum, which are added")
	}
	c.lastSum = p.sums
	return nil
}

func (p *lpParser) objective() error {
	p.out.Maximize = p.section == maximizeSection
	p.skipLabel()
	if p.atSectionEnd() {
		return nil
	}
	var err error
	p.out.Offset, err = p.sum(func(col int, value float64) float64 {
		p.out.C[col] += value
		return p.out.C[col]
	})
	if err == nil && !p.atSectionEnd() {
		return p.unexpected("a + or a -, or the line Subject To,")
	}
	return err
}

// addEntry adds a term to the row that is being read, and returns the variable's whole coefficient in that row.
func (p *lpParser) addEntry(col int, value float64) float64 {
	row, c := len(p.out.RowLo), &p.columns[col]
	if c.entry == 0 || p.entries[c.entry-1].Row != row {
		p.entries = push(p.entries, lp.Entry{Row: row, Col: col})
		c.entry = len(p.entries)
	}
	p.entries[c.entry-1].Value += value
	return p.entries[c.entry-1].Value
}

// interval holds the limits of a row or a variable, and which of them the file has given.
type interval struct {
	lo, hi       float64
	hasLo, hasHi bool
}

// narrow applies "subject RELATION value".
func (v *interval) narrow(relation string, value float64) error {
	setsLo, setsHi := relation != "<=", relation != ">="
	switch {
	case setsLo && v.hasLo, setsHi && v.hasHi:
		return errors.New("the two relations do not enclose a range; write it as in 1 <= x + y <= 4")
	case setsLo && math.IsInf(value, 1), setsHi && math.IsInf(value, -1):
		return errors.New("no number satisfies this infinite limit; write one below 1e20 in size")
	}
	if setsLo {
		v.lo, v.hasLo = value, true
	}
	if setsHi {
		v.hi, v.hasHi = value, true
	}
	return nil
}

// related passes a subject with a limit before it, after it or on both sides. The function subject passes the subject.
func (p *lpParser) related(subject func() error) (interval, error) {
	v := interval{lo: math.Inf(-1), hi: math.Inf(1)}
	if p.startsWithLimit() {
		value, err := p.limit()
		if err != nil {
			return v, err
		}
		mirrored := map[string]string{"<=": ">=", ">=": "<=", "=": "="}[p.token.text]
		if err := v.narrow(mirrored, value); err != nil {
			return v, err
		}
		p.advance()
	}
	if err := subject(); err != nil {
		return v, err
	}
	if p.token.kind != relationToken {
		if v.hasLo || v.hasHi {
			return v, nil
		}
		return v, p.unexpected("a relation such as <=")
	}
	relation := p.token.text
	p.advance()
	value, err := p.limit()
	if err != nil {
		return v, err
	}
	if err := v.narrow(relation, value); err != nil {
		return v, p.behindf("%w", err)
	}
	return v, nil
}

func (p *lpParser) row() error {
	p.skipLabel()
	var constant float64
	v, err := p.related(func() (err error) {
		if p.token.kind != relationToken { // some tools write a row that has no terms so
			constant, err = p.sum(p.addEntry)
		}
		return err
	})
	if err != nil {
		return err
	}
	// In "x <= 2 y" or "x <= 2 + y", the y would otherwise start the next row.
	if !p.token.startsLine && (p.token.kind != nameToken || p.peek().kind != colonToken) {
		if p.token.kind == otherToken {
			return p.unexpected("the end of the line")
		}
		return p.behindf("%s follows the right-hand side, which must be one number; "+
			"move the variables to the left, and start each row on a new line", text.Quote(p.token.text))
	}
	v.lo, v.hi = v.lo-constant, v.hi-constant
	if math.IsInf(v.lo, 1) || math.IsInf(v.hi, -1) {
		return p.behindf("the constant of this row is too large; write a smaller one")
	}
	p.out.RowLo = push(p.out.RowLo, v.lo)
	p.out.RowHi = push(p.out.RowHi, v.hi)
	return nil
}
