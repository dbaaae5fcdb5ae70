package edgewalk

import (
	"math"

	"lpscale/solver/lp"
)

func powerOfTwo(v float64) float64 { return math.Exp2(math.Round(math.Log2(v))) }

// typicalSize returns the power of two nearest to the geometric mean of the finite, nonzero magnitudes, or 1.
func typicalSize(values []float64) float64 {
	var sum, count float64
	for _, v := range values {
		if v != 0 && !math.IsInf(v, 0) {
			_, exponent := math.Frexp(v)
			sum += float64(exponent) - 0.5
			count++
		}
	}
	return math.Exp2(math.Round(sum / max(count, 1)))
}

// scale brings the geometric mean of each row and column towards 1, which undoes any choice of units. A few tiny
// elements can make the others large, so it then bounds the largest of each row, and makes that of each column about 1.
func (m *model) scale() {
	const (
		passes      = 10
		maxExponent = 2
	)
	// These are all logarithms. An element is its own plus its column's, less its row's.
	var elements []float64
	columns := make([]float64, m.structurals)
	rows := make([]float64, m.rows)
	counts := make([]float64, m.rows)
	for _, column := range m.columns {
		for _, e := range column {
			elements = append(elements, math.Log2(math.Abs(e.Value)))
			counts[e.Index]++
		}
	}
	for range passes {
		clear(rows)
		rest := elements
		for j, column := range m.columns {
			for k, e := range column {
				rows[e.Index] += rest[k] + columns[j]
			}
			rest = rest[len(column):]
		}
		for i, count := range counts {
			rows[i] /= max(count, 1)
		}
		rest = elements
		for j, column := range m.columns {
			sum := 0.0
			for k, e := range column {
				sum += rows[e.Index] - rest[k]
			}
			columns[j] = sum / float64(max(len(column), 1))
			rest = rest[len(column):]
		}
	}
	rest := elements
	for j, column := range m.columns {
		for k, e := range column {
			rows[e.Index] = max(rows[e.Index], rest[k]+columns[j]-maxExponent)
		}
		rest = rest[len(column):]
	}
	m.scales = lp.Filled(m.structurals+m.rows, 1)
	rowScales := m.scales[m.structurals:]
	for i, exponent := range rows {
		rowScales[i] = math.Exp2(math.Round(exponent))
	}
	for j, column := range m.columns {
		largest := 0.0
		for _, e := range column {
			largest = max(largest, math.Abs(e.Value)/rowScales[e.Index])
		}
		if largest > 0 {
			m.scales[j] = 1 / powerOfTwo(largest)
		}
		for k, e := range column {
			column[k].Value *= m.scales[j] / rowScales[e.Index]
		}
	}
}
