package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"lpscale/harness/internal/dimension"
	"lpscale/internal/list"
)

// SizeStudy is a set of series that differ only in the size of their problem.
type SizeStudy struct {
	// Family stands for them all. It has no size and no points.
	Family Series
	// Key is the name of the dimension that holds the size, such as n.
	Key string
	// Series ascend by size.
	Series []Series
}

// Study is a size study with what it shows. In summary.json it names its series by their labels.
type Study struct {
	SizeStudy `json:"-"`
	Name      string   `json:"family"`
	Dimension string   `json:"dimension"`
	Predicted bool     `json:"predicted"`
	Labels    []string `json:"series"`
	Growth    Growth   `json:"growth"`
}

// studySizes sets Studies.
func (s *Summary) studySizes() {
	s.Studies = nil
	for _, sizes := range SizeStudies(s.Series) {
		s.Studies = append(s.Studies, Study{
			SizeStudy: sizes,
			Name:      sizes.Family.Label(),
			Dimension: sizes.Key,
			Predicted: sizes.Family.Predicted,
			Labels:    list.Map(sizes.Series, Series.Label),
			Growth:    sizes.Growth(),
		})
	}
}

// SizeStudies returns the studies among some series. Each has at least two sizes with a time.
func SizeStudies(series []Series) []SizeStudy {
	isSize := func(d dimension.Dimension) bool { return d.IsSize }
	butSize := func(d dimension.Dimension) bool { return !d.IsSize }
	series = slices.DeleteFunc(slices.Clone(series), func(s Series) bool {
		return s.Size == 0 || s.Weak || len(s.Points) == 0 || !slices.ContainsFunc(s.DimensionList, isSize)
	})
	type kind struct {
		dimensions, unit, counts string
		isPredicted              bool
	}
	var studies []SizeStudy
	for _, group := range list.Group(series, func(s Series) kind {
		id := s.DimensionList.Where(butSize).ID()
		return kind{dimensions: id, unit: s.Unit, counts: s.Counts, isPredicted: s.Predicted}
	}) {
		study := SizeStudy{Series: group}
		slices.SortStableFunc(study.Series, func(a, b Series) int { return a.Size - b.Size })
		study.Series = slices.CompactFunc(study.Series, func(a, b Series) bool { return a.Size == b.Size })
		if len(study.Series) < 2 {
			continue
		}
		first := study.Series[0]
		study.Key = first.DimensionList.Where(isSize)[0].Key
		study.Family = Series{Identity: first.Identity, Source: first.Source}
		study.Family.Problem = cmp.Or(first.Family, first.Problem)
		study.Family.Size = 0
		study.Family.setDimensions(first.DimensionList.Where(butSize))
		studies = append(studies, study)
	}
	return studies
}

// LeastBoundary returns the boundary if it was reached, and otherwise the count that it is known to be at least.
func (s Series) LeastBoundary() int {
	if s.Boundary.Reached {
		return s.Boundary.Workers
	}
	return s.boundaryWithIntervals().Low
}

// LastReal returns the last point, leaving out those past the boundary that are oversubscribed.
func (s Series) LastReal() Point {
	i := len(s.Points) - 1
	for s.Points[i].Oversubscribed && s.Points[i].Workers > s.Boundary.Workers {
		i--
	}
	return s.Points[i]
}

// HasBoundary reports whether the series' boundary means anything. That needs two counts under strong scaling, and a
// base time that is more than a bound.
func (s Series) HasBoundary() bool { return len(s.Points) > 1 && !s.Weak && !s.Points[0].Bound }

// Law is a way in which a boundary may depend on the size n.
type Law string

// The laws.
const (
	Linear      Law = "linear"      // a + rate·n
	Power       Law = "power"       // a·n^rate
	Exponential Law = "exponential" // a·rate^n
)

// FittedLaw is a law with its rate.
type FittedLaw struct {
	Law  Law     `json:"law"`
	Rate float64 `json:"rate"`

	// misfit is the sum of the squared errors, each over its variance.
	misfit float64
}

// Trend says what a size study shows of its boundary.
type Trend string

// The trends.
const (
	TooFewPeaks Trend = "too few peaks" // fewer than MinPeaks sizes have a peak between their counts
	Steady      Trend = "steady"        // any change is within the uncertainty
	Irregular   Trend = "irregular"     // no law fits
	Grows       Trend = "grows"
	Falls       Trend = "falls"
)

// MinPeaks is the fewest boundaries to which a law is fitted.
const MinPeaks = 3

// Growth says how the boundary depends on the size.
type Growth struct {
	Trend Trend `json:"trend"`
	// Sizes are those whose boundaries were fitted.
	Sizes []int `json:"sizes"`
	// Laws has the law that fits best, and then those that the data cannot tell from it.
	Laws []FittedLaw `json:"laws,omitempty"`
}

// locatedPeak is a boundary, with the variance of its logarithm.
type locatedPeak struct {
	size, workers, variance float64
	// low and high are the ends of its interval, and next is the count after that, if there is one.
	low, high, next int
	// isBound is set where the boundary is only known to be at least workers.
	isBound bool
}

// locatePeak takes the true boundary to lie anywhere in the boundary's interval, or up to halfway to the counts beside
// that. It returns false for a peak at the smallest count, which says only that the boundary is no larger.
func (s Series) locatePeak() (locatedPeak, bool) {
	b := s.boundaryWithIntervals()
	at := func(workers int) int {
		return slices.IndexFunc(s.Points, func(p Point) bool { return p.Workers == workers })
	}
	logCount := func(i int) float64 { return math.Log(float64(s.Points[min(max(i, 0), len(s.Points)-1)].Workers)) }
	workers := s.LeastBoundary()
	low := at(workers)
	high := at(workers)
	if b.Reached {
		low = at(b.Low)
		high = at(b.High)
	}
	width := (logCount(high) + logCount(high+1) - logCount(low) - logCount(low-1)) / 2
	p := locatedPeak{size: float64(s.Size), workers: float64(workers), isBound: !b.Reached}
	p.low, p.high = b.Low, b.High
	p.next = s.Points[min(high+1, len(s.Points)-1)].Workers
	p.variance = max(width*width/12, 0.02*0.02)
	return p, workers > s.Points[0].Workers
}

// clearExcess is by how much one misfit must exceed another for a clear difference. It is two standard errors, squared.
const clearExcess = 4

// Growth fits each law to the boundaries that were reached. A boundary that was not reached counts against any law
// that puts it lower.
func (study SizeStudy) Growth() Growth {
	g := Growth{Trend: TooFewPeaks, Sizes: []int{}}
	var peaks []locatedPeak
	for _, s := range study.Series {
		if !s.HasBoundary() {
			continue
		}
		if p, ok := s.locatePeak(); ok {
			peaks = append(peaks, p)
			if !p.isBound {
				g.Sizes = append(g.Sizes, s.Size)
			}
		}
	}
	if len(g.Sizes) < MinPeaks {
		return g
	}
	laws := []FittedLaw{fitLaw(Linear, peaks), fitLaw(Power, peaks), fitLaw(Exponential, peaks)}
	isRising := laws[1].Rate > 0
	// A power near 1 is a straight line too.
	if math.Abs(laws[1].Rate-1) < 0.15 && laws[0].misfit < laws[1].misfit+clearExcess {
		laws[0].misfit = min(laws[0].misfit, laws[1].misfit)
		laws = slices.Delete(laws, 1, 2)
	}
	slices.SortStableFunc(laws, func(a, b FittedLaw) int { return cmp.Compare(a.misfit, b.misfit) })
	best := laws[0]
	// Where the boundaries scatter more than their variances say, the scatter sets the yardstick.
	df := float64(len(g.Sizes) - 2)
	scatter := max(best.misfit/df, 1)
	needed := clearExcess * scatter
	if scatter > 2 {
		needed = math.Pow(studentT(tail, df), 2) * scatter
	}
	switch isChanging := fitLaw("", peaks).misfit-best.misfit > needed || movesOneWay(peaks, isRising); {
	case !isChanging && scatter > 2:
		g.Trend = Irregular
	case !isChanging:
		g.Trend = Steady
	case !isRising:
		g.Trend = Falls
	default:
		g.Trend = Grows
		g.Laws = slices.DeleteFunc(laws, func(l FittedLaw) bool { return l.misfit-best.misfit > clearExcess*scatter })
	}
	return g
}

// movesOneWay reports whether the boundaries clearly rise, or else fall, whether or not a law fits them. No interval
// may lie wholly on the wrong side of an earlier one. Some two must have a count between them, as two
// neighbouring counts may both be best for one true boundary.
func movesOneWay(peaks []locatedPeak, isRising bool) (moves bool) {
	peaks = slices.Clone(peaks)
	if !isRising {
		slices.Reverse(peaks)
	}
	for i, p := range peaks {
		for _, later := range peaks[i+1:] {
			if !later.isBound && later.high < p.low {
				return false
			}
			moves = moves || !p.isBound && later.low > p.next
		}
	}
	return moves
}

// fitLaw fits a law by weighted least squares on relative errors. Without a law it fits a constant.
func fitLaw(law Law, peaks []locatedPeak) FittedLaw {
	abscissa := func(size float64) float64 {
		if law == Power {
			return math.Log(size)
		}
		return size - peaks[0].size
	}
	var x, y, weights []float64
	for _, p := range peaks {
		switch {
		case p.isBound:
			continue
		case law == Linear:
			y = append(y, p.workers)
			weights = append(weights, 1/(p.variance*p.workers*p.workers))
		default:
			y = append(y, math.Log(p.workers))
			weights = append(weights, 1/p.variance)
		}
		x = append(x, abscissa(p.size))
	}
	// gonum takes weights for frequencies, whose sum must not be near 1.
	floats.Scale(float64(len(weights))/floats.Sum(weights), weights)
	intercept, slope := stat.LinearRegression(x, y, weights, false)
	if law == "" {
		intercept = stat.Mean(y, weights)
		slope = 0
	}
	fitted := FittedLaw{Law: law, Rate: slope}
	if law == Exponential {
		fitted.Rate = math.Exp(slope)
	}
	for _, p := range peaks {
		value := intercept + slope*abscissa(p.size)
		if law == Linear {
			value = math.Log(max(value, 1e-3))
		}
		if miss := math.Log(p.workers) - value; miss > 0 || !p.isBound {
			fitted.misfit += miss * miss / p.variance
		}
	}
	return fitted
}
