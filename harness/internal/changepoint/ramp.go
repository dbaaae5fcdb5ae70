package changepoint

// Ramp is a line from the index Start to the index End, which is level before and after them.
type Ramp struct {
	Start, End int

	// center is the mean of its heights over a segment, and spread the sum of their squared distances from that.
	center, spread float64
}

// newRamp returns a ramp within the segment of the indices from one up to another. Its height is the index itself
// where it rises.
func newRamp(from, to, start, end int) Ramp {
	before, along, after := float64(start-from), float64(end-start+1), float64(to-1-end)
	low, high := float64(start), float64(end)
	middle := (low + high) / 2
	r := Ramp{Start: start, End: end, center: (before*low + along*middle + after*high) / float64(to-from)}
	squared := func(height float64) float64 { return (height - r.center) * (height - r.center) }
	r.spread = before*squared(low) + spreadOf(along) + along*squared(middle) + after*squared(high)
	return r
}

// offset returns the ramp's height at an index, above its mean.
func (r Ramp) offset(i int) float64 { return float64(min(max(i, r.Start), r.End)) - r.center }

// endsPenalty is by how much a ramp must lower the squared residuals to be worth the two parameters of its ends.
const endsPenalty = 4

// gains returns by how much a ramp lowers a segment's squared residuals of the level, and those of the shape.
func (s sums) gains(from, to int, r Ramp) (gains [2]float64) {
	for k, total := range s.values[to] {
		moment := float64(r.Start)*(s.values[r.Start][k]-s.values[from][k]) +
			s.moments[r.End+1][k] - s.moments[r.Start][k] + float64(r.End)*(total-s.values[r.End+1][k]) -
			r.center*(total-s.values[from][k])
		gains[min(k, 1)] += moment * moment / r.spread
	}
	return gains
}

// sloped adds up the values of the parts that are sloped.
func sloped(values [2]float64, isSloped [2]bool) (sum float64) {
	for i, v := range values {
		if isSloped[i] {
			sum += v
		}
	}
	return sum
}

// ramped returns a segment with the ramp that fits it best. That is the whole segment, unless a shorter one is clearly
// better.
func (s sums) ramped(from, to int, isSloped [2]bool) Segment {
	segment := Segment{From: from, To: to, isSloped: isSloped, Ramp: newRamp(from, to, from, to-1)}
	if !segment.IsSloped() {
		return segment
	}
	most := sloped(s.gains(from, to, segment.Ramp), isSloped) + endsPenalty
	for start := from; start < to; start++ {
		for end := start + minLine - 1; end < to; end++ {
			r := newRamp(from, to, start, end)
			if gain := sloped(s.gains(from, to, r), isSloped); gain > most {
				segment.Ramp, most = r, gain
			}
		}
	}
	return segment
}

// residuals returns the squared residuals of a segment.
func (s sums) residuals(segment Segment) float64 {
	flat, _ := s.costs(segment.From, segment.To)
	if !segment.IsSloped() {
		return flat
	}
	return flat - sloped(s.gains(segment.From, segment.To, segment.Ramp), segment.isSloped)
}

// join returns one ramp over two neighbouring segments, and whether that fits clearly better than they do. line has the
// penalties of a line in the level and in the shape.
func (s sums) join(first, second Segment, line [2]float64) (joined Segment, isBetter bool) {
	if second.To-first.From < minLine {
		return joined, false
	}
	joined = s.ramped(first.From, second.To, [2]bool{true, true})
	apart := s.residuals(first) + s.residuals(second) + sloped(line, first.isSloped) + sloped(line, second.isSloped)
	isBetter = s.residuals(joined)+endsPenalty < apart
	gains := s.gains(joined.From, joined.To, joined.Ramp)
	joined.isSloped = [2]bool{gains[0] > line[0], gains[1] > line[1]}
	return joined, isBetter && joined.IsSloped()
}
