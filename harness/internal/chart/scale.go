package chart

import (
	"cmp"
	"math"
	"slices"
)

// scale maps the values of an axis to the range from 0 to 1.
type scale struct {
	min, max float64
	log      bool
	// counts are the values at which ticks may stand, or nil for round ones.
	counts []float64
}

func (s scale) at(v float64) float64 {
	if s.log {
		return math.Log(max(v, 1e-300)/s.min) / math.Log(s.max/s.min)
	}
	return (v - s.min) / (s.max - s.min)
}

func (s scale) value(share float64) float64 {
	if s.log {
		return s.min * math.Pow(s.max/s.min, share)
	}
	return s.min + share*(s.max-s.min)
}

// padded widens a scale by a share at each end, so that no marker lies on the frame.
func (s scale) padded(share float64) scale {
	if s.log && s.max < 1.001*s.min {
		s.min, s.max = s.min/1.3, s.max*1.3
	} else if !s.log && s.max-s.min <= 1e-9*math.Abs(s.max) {
		half := cmp.Or(math.Abs(s.max)/10, 0.5)
		s.min, s.max = s.min-half, s.max+half
	}
	lo := s.value(-share)
	s.max = s.value(1 + share)
	s.min = lo
	return s
}

// limited applies the ends that an axis states, if they leave a range.
func (s scale) limited(a Axis) scale {
	limited := s
	if a.Min != nil && (*a.Min > 0 || !s.log) {
		limited.min = *a.Min
	}
	if a.Max != nil {
		limited.max = *a.Max
	}
	if limited.min < limited.max {
		return limited
	}
	return s
}

// fitScales returns the axes that hold the curves of some panels of one kind.
func fitScales(panels []Panel) (x, y scale) {
	first := panels[0]
	if first.Bars != nil {
		return scale{max: 1}, scale{max: 100}
	}
	var xs, ys []float64
	var guides []func(float64) float64
	for _, p := range panels {
		for _, c := range p.Curves {
			if c.Guide != nil {
				guides = append(guides, c.Guide)
			}
			for _, m := range c.Marks {
				xs = append(xs, m.X)
				ys = append(append(ys, m.Y), m.Samples...)
				if c.IsBand {
					ys = append(ys, m.Low, m.High)
				} else if m.Low < m.High {
					// A very wide interval may not squeeze the data.
					ys = append(ys, max(m.Low, min(m.Y/3, 2*m.Y)), min(m.High, max(2*m.Y, m.Y/3)))
				}
			}
		}
	}
	slices.Sort(xs)
	xs = slices.Compact(xs)
	x = scale{min: xs[0], max: xs[len(xs)-1]}
	x.log = xs[0] > 0 && (first.X.Scale == Log || first.X.Scale == "" && first.X.Counts && isGeometric(xs))
	if first.X.Counts {
		x.counts = xs
	}

	y = scale{min: slices.Min(ys), max: slices.Max(ys)}
	y.log = y.min > 0 && (first.Y.Scale == Log || first.Y.Scale == LogWithX && x.log ||
		first.Y.Scale == LogIfWide && y.max > 100*y.min)
	top := y.max
	for _, guide := range guides {
		// A guide stays in view, but may not squeeze the data.
		y.max = max(y.max, guide(x.min), min(guide(x.max), 1.25*top))
	}
	fromZero := !y.log && !first.Y.Free && y.min >= 0
	if fromZero {
		y.min = 0
	}
	y = y.padded(0.07)
	if fromZero {
		y.min = 0
	}
	return x.padded(0.045).limited(first.X), y.limited(first.Y)
}

// isGeometric reports whether ascending counts are spread more evenly on a logarithmic axis.
func isGeometric(xs []float64) bool {
	if len(xs) < 3 || xs[len(xs)-1] < 4*xs[0] {
		return false
	}
	unevenness := func(s scale) (sum float64) {
		for i, x := range xs {
			sum += math.Abs(s.at(x) - float64(i)/float64(len(xs)-1))
		}
		return sum
	}
	linear := scale{min: xs[0], max: xs[len(xs)-1]}
	return unevenness(scale{min: linear.min, max: linear.max, log: true}) < unevenness(linear)
}

// IsBlank reports whether the ends that its axes state leave out all of a panel's marks.
func (p Panel) IsBlank() bool {
	holds := func(a Axis, v float64) bool { return (a.Min == nil || v >= *a.Min) && (a.Max == nil || v <= *a.Max) }
	shows := func(c Curve) bool {
		return slices.ContainsFunc(c.Marks, func(m Mark) bool { return holds(p.X, m.X) && holds(p.Y, m.Y) })
	}
	return p.Bars == nil && !slices.ContainsFunc(p.Curves, shows)
}

// IsPositive reports whether all of a panel's marks could stand on a logarithmic y axis.
func (p Panel) IsPositive() bool {
	return !slices.ContainsFunc(p.Curves, func(c Curve) bool {
		return slices.ContainsFunc(c.Marks, func(m Mark) bool { return m.Y <= 0 })
	})
}
