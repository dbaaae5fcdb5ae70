package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
)

// scaleAxes chooses linear or logarithmic axes for the data that p holds, and their ticks.
func scaleAxes(p *plot.Plot, f figure) {
	var xs []float64
	for _, c := range f.curves {
		for _, m := range c.marks {
			xs = append(xs, m.x)
		}
	}
	slices.Sort(xs)
	xs = slices.Compact(xs)
	first, last := xs[0], xs[len(xs)-1]
	// Counts that double would crowd into the corner of a linear axis.
	logX := f.counts && last >= 16*first && xs[(len(xs)-1)/2] < last/4
	if f.counts {
		p.X.Tick.Marker = countTicks(xs, logX)
	}
	switch {
	case logX:
		p.X.Scale = plot.LogScale{}
		p.X.Min, p.X.Max = first/1.1, last*1.1
	case first == last:
		p.X.Min, p.X.Max = first-0.5, last+0.5
	default:
		p.X.Min, p.X.Max = first-(last-first)/50, last+(last-first)/50
	}

	if !f.counts {
		p.X.Tick.Marker = plot.TickerFunc(roundTicks)
	}
	if f.plane {
		margin := cmp.Or((p.Y.Max-p.Y.Min)/30, 1)
		p.Y.Min, p.Y.Max = p.Y.Min-margin, p.Y.Max+margin
		p.Y.Tick.Marker = plot.TickerFunc(roundTicks)
		return
	}
	if f.ideal != nil {
		// The ideal line stays in view, but may not squeeze the data.
		p.Y.Max = max(p.Y.Max, f.ideal(first), min(f.ideal(last), 1.25*p.Y.Max))
	}
	rising := f.ideal != nil && f.ideal(2) > f.ideal(1)
	if f.logY || logX && rising {
		p.Y.Scale = plot.LogScale{}
		p.Y.Min, p.Y.Max = p.Y.Min/1.3, p.Y.Max*1.3
		p.Y.Tick.Marker = plot.TickerFunc(logTicks)
	} else {
		p.Y.Min, p.Y.Max = min(0, p.Y.Min), p.Y.Max*1.05
		p.Y.Tick.Marker = plot.TickerFunc(roundTicks)
	}
}

func tickLabel(v float64) string {
	if v >= 1 && v < 1e7 && v == math.Round(v) {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 6, 64)
}

// countTicks labels the values that were run, leaving out those that would touch a neighbour.
func countTicks(xs []float64, logarithmic bool) plot.ConstantTicks {
	position := func(x float64) float64 {
		if logarithmic {
			return math.Log(x)
		}
		return x
	}
	digit := (position(xs[len(xs)-1]) - position(xs[0])) / 70
	var ticks plot.ConstantTicks
	for _, x := range xs {
		label := tickLabel(x)
		if n := len(ticks); n == 0 || position(x)-position(ticks[n-1].Value) >= digit*float64(len(label)+1) {
			ticks = append(ticks, plot.Tick{Value: x, Label: label})
		}
	}
	return ticks
}

// roundTicks labels multiples of 1, 2 or 5 times a power of ten.
func roundTicks(lo, hi float64) []plot.Tick {
	step := math.Pow(10, math.Floor(math.Log10((hi-lo)/8)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (hi-lo)/step > 8 {
			step *= factor
		}
	}
	var ticks []plot.Tick
	for k := int(math.Ceil(lo / step)); float64(k)*step <= hi && len(ticks) < 20; k++ {
		ticks = append(ticks, plot.Tick{Value: float64(k) * step, Label: tickLabel(float64(k) * step)})
	}
	return ticks
}

// logTicks labels more of each decade the fewer decades there are.
func logTicks(lo, hi float64) []plot.Tick {
	decades := math.Log10(hi / lo)
	if decades < 0.8 {
		return roundTicks(lo, hi)
	}
	multiples := []float64{1}
	if decades < 3.2 {
		multiples = []float64{1, 2, 5}
	}
	var ticks []plot.Tick
	for exponent := math.Floor(math.Log10(lo)); exponent <= math.Log10(hi); exponent += math.Ceil(decades / 10) {
		for _, m := range multiples {
			if v := m * math.Pow(10, exponent); v >= lo && v <= hi {
				ticks = append(ticks, plot.Tick{Value: v, Label: tickLabel(v)})
			}
		}
	}
	return ticks
}
