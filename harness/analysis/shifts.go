package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// shifts lists the steps of a curve history, and the drifts between them. Moves that are each within the tolerance add
// up to a drift for as long as they go the same way.
func (h *History) shifts(c *curveHistory) (shifts []Shift) {
	add := func(kind ShiftKind, from, to int) {
		figures, _ := c.between(from, to)
		if figures == nil {
			return
		}
		at := h.Entries[c.entries[from+1]]
		s := Shift{At: at.Name, After: h.Entries[c.entries[from]].Name, Until: h.Entries[c.entries[to]].Name}
		s.Kind, s.Figures, s.index = kind, figures, c.entries[from+1]
		s.Change = headline(figures)
		s.Regression = anyRegression(figures)
		if s.Baseline != 0 {
			s.Size = s.Current/s.Baseline - 1
		}
		if at.Commit != nil && kind == Step {
			s.Subject = at.Commit.Subject
		}
		s.Differences = c.followed.contrast(c.entries[from], c.entries[to]).
			sentences(h.Entries[c.entries[to]].Label(), h.Entries[c.entries[from]].Label())
		shifts = append(shifts, s)
	}
	// The drift so far leads from one index to another.
	from, to := 0, 0
	finish := func() {
		if from < to {
			add(Drift, from, to)
		}
		from = to
	}
	extend := func(start, end int) {
		if from < to && floats.Dot(c.move(from, to), c.move(start, end)) <= 0 {
			finish()
		}
		if from == to {
			from = start
		}
		to = end
	}
	for _, segment := range c.Segments {
		if cut := segment.From; cut > 0 {
			if figures, _ := c.between(cut-1, cut); figures != nil {
				finish()
				add(Step, cut-1, cut)
			} else {
				extend(cut-1, cut)
			}
		}
		if segment.IsSloped() {
			extend(segment.Start, segment.End)
		}
	}
	finish()
	return shifts
}

// move returns the change of the fitted curve from one index to another.
func (c *curveHistory) move(from, to int) []float64 {
	before, _ := c.At(from)
	after, _ := c.At(to)
	floats.Sub(after, before)
	return after
}

// headline returns the figure that says most of a change: the boundary, or else one that sums up all counts, or else
// the one that has moved most. A regression comes before any other.
func headline(figures []Change) Change {
	ranks := map[Quantity]float64{
		BoundaryMoved: 4, PeakMoved: 3, MeanEfficiencyMoved: 1, MeanTimeMoved: 2, MeanRateMoved: 2, MeanMetricMoved: 2,
	}
	weight := func(c Change) []float64 {
		ratio := max(c.Current, leastValue) / max(c.Baseline, leastValue)
		w := []float64{0, ranks[c.Quantity], math.Abs(math.Log(ratio))}
		if c.Regression {
			w[0] = 1
		}
		return w
	}
	return slices.MaxFunc(figures, func(a, b Change) int { return slices.Compare(weight(a), weight(b)) })
}
