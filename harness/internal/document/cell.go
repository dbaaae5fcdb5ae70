package document

import (
	"slices"
	"strconv"

	"lpscale/internal/text"
)

// Cell is one value of a table: some text, or a number with the formatter of its type. The zero Cell is empty.
type Cell struct {
	// format is nil for text, which is then held in before.
	format        func(float64) string
	value         float64
	before, after string
	marks         []Mark
}

// Mark is a symbol after a cell, and the note that a table with such a cell gets. The symbol may be empty.
type Mark struct{ Symbol, Note string }

// Text returns a cell of words.
func Text(s string) Cell { return Cell{before: s} }

// Bool returns a cell of true or false.
func Bool(b bool) Cell { return Text(strconv.FormatBool(b)) }

// Int returns a cell of a whole number.
func Int(n int) Cell { return Exact(float64(n)) }

// Count returns a cell such as "L=4" or "4 nodes".
func Count(noun text.Noun, n int) Cell {
	return Cell{value: float64(n), format: func(v float64) string { return noun.Count(int(v)) }}
}

// Time returns a cell of a measured time or rate.
func Time(v float64) Cell { return Cell{value: v, format: text.Precise} }

// Rounded returns a cell of a figure that deserves three digits, such as a cost or a prediction.
func Rounded(v float64) Cell { return Cell{value: v, format: text.Significant} }

// Brief is Rounded without zeros at the end, for an error or a model's parameter.
func Brief(v float64) Cell { return Cell{value: v, format: text.Brief} }

// Amount returns a cell of the value of any metric.
func Amount(v float64) Cell { return Cell{value: v, format: text.Amount} }

// Share returns a cell of a share, in percent.
func Share(v float64) Cell { return Cell{value: v, format: text.Percent} }

// Ratio returns a cell of a speedup or another ratio.
func Ratio(v float64) Cell { return Cell{value: v, format: text.Ratio} }

// Exact returns a cell with every digit of a number.
func Exact(v float64) Cell { return Cell{value: v, format: text.Exact} }

// Interval returns a cell such as "1.95–2.10". It is empty if the two ends are equal.
func Interval(low, high Cell) Cell {
	return low.Then("–" + high.String()).If(low.value != high.value)
}

// If returns the cell if a condition holds, and otherwise an empty one.
func (c Cell) If(holds bool) Cell {
	if !holds {
		return Cell{}
	}
	return c
}

// OmitZero returns an empty cell in place of a 0, where that stands for a value which is not known.
func (c Cell) OmitZero() Cell { return c.If(c.value != 0) }

// AtLeast puts ≥ before the cell if it is only a lower bound.
func (c Cell) AtLeast(isBound bool) Cell { return c.bounded("≥ ", isBound) }

// AtMost puts ≤ before the cell if it is only an upper bound.
func (c Cell) AtMost(isBound bool) Cell { return c.bounded("≤ ", isBound) }

func (c Cell) bounded(sign string, isBound bool) Cell {
	if isBound {
		c.before = sign + c.before
	}
	return c
}

// Then puts words, such as a unit, after a cell that is not empty.
func (c Cell) Then(words string) Cell {
	if !c.IsEmpty() {
		c.after += words
	}
	return c
}

// Marked gives a cell that is not empty a mark, if that applies.
func (c Cell) Marked(m Mark, applies bool) Cell {
	if applies && !c.IsEmpty() {
		c.marks = append(slices.Clip(c.marks), m)
		c.after += m.Symbol
	}
	return c
}

// IsEmpty reports whether the cell shows nothing.
func (c Cell) IsEmpty() bool { return c.format == nil && c.before == "" }

// String returns the cell as every format shows it, before escaping.
func (c Cell) String() string {
	if c.format == nil {
		return c.before + c.after
	}
	return c.before + c.format(c.value) + c.after
}
