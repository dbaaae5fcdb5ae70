package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/internal/curve"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/forecast"
	"lpscale/harness/internal/warning"
	"lpscale/internal/fault"
	"lpscale/internal/list"
	"lpscale/internal/text"
	"lpscale/solver"
)

// Prediction is a curve that was not measured. It is no series, so it is never compared and never gated. Each of its
// bands is meant to hold the true value 9 times in 10.
type Prediction struct {
	// Series is the label of the series that is continued, or of the family whose size is predicted.
	Series string `json:"series"`
	// Predicted is always true. It is there for programs that take figures from series and predictions alike.
	Predicted bool `json:"predicted"`
	// Size is 0 for a series that has none.
	Size int `json:"size"`
	// From has the labels of the series that the prediction rests on, by ascending size.
	From   []string         `json:"from"`
	Points []PredictedPoint `json:"points"`
	// Recommended is the count to ask for, among the measured and the predicted counts.
	Recommended *PredictedCount `json:"recommended,omitempty"`
	// Boundary is given only for another size, and only if the nearest measured size has reached its own.
	Boundary *PredictedCount `json:"boundary,omitempty"`
	// SelfCheck is nil if there is too little data to hide any.
	SelfCheck *SelfCheck `json:"self_check,omitempty"`
	Warnings  []string   `json:"warnings,omitempty"`

	// kinds has the kind of each of the Warnings.
	kinds map[string]warning.Kind
}

// IsOfOtherSize reports whether the prediction is of a size, and not of further counts of one series.
func (p Prediction) IsOfOtherSize() bool { return len(p.From) > 1 }

// PredictedPoint is the time at one count. For a series that has a Unit, the seconds are the reciprocals of rates.
type PredictedPoint struct {
	Workers     int     `json:"workers"`
	Seconds     float64 `json:"seconds"`
	SecondsLow  float64 `json:"seconds_low"`
	SecondsHigh float64 `json:"seconds_high"`
	// Nodes and the node-hours are 0 where the nodes are not known.
	Nodes         int     `json:"nodes,omitempty"`
	NodeHours     float64 `json:"node_hours,omitempty"`
	NodeHoursLow  float64 `json:"node_hours_low,omitempty"`
	NodeHoursHigh float64 `json:"node_hours_high,omitempty"`
}

// PredictedCount is a worker count with its band, and the time there.
type PredictedCount struct {
	PredictedPoint
	Low  int `json:"low"`
	High int `json:"high"`
	// IsOpen is set where High is the largest count that was considered, so that the band may reach further.
	IsOpen bool `json:"open,omitempty"`
	// IsMeasured is set where the time at this count is a measured one. It has no band then.
	IsMeasured bool `json:"measured,omitempty"`
}

// SelfCheck says how well the method predicts the user's own largest size or counts from the rest of the data.
type SelfCheck struct {
	// Size is the size that was hidden, or 0 if counts were.
	Size int `json:"size,omitempty"`
	// Workers are the counts whose times were predicted, and Covered says how many of those lay within their bands.
	Workers []int `json:"workers"`
	Covered int   `json:"covered"`
	// An error is the larger of the predicted and the true time, divided by the smaller.
	MedianError  float64 `json:"median_error"`
	LargestError float64 `json:"largest_error"`
}

// How far a target may lie beyond the data, as a factor in the count or in the work. The methods were tested up to the
// first of each pair, and refuse beyond the second.
const (
	testedCounts, farthestCounts = 4, 256
	testedWork, farthestWork     = 40, 1e5
)

// Predict adds predictions at some sizes, at some worker counts, or at both. Without sizes it continues each series.
// Without counts it takes those that were measured. It is an error if nothing at all can be predicted.
func (s *Summary) Predict(sizes, workers []int) error {
	s.derived.sizes = list.Ascending(sizes)
	s.derived.workers = list.Ascending(workers)
	s.Predictions, s.NotPredicted = nil, nil
	s.derive(choices{})
	switch {
	case len(sizes) > 0 && s.Studies == nil:
		return fault.Requestf("--predict-size needs at least two series that differ only in their size, and " +
			"there are none; sweep a list of n or size, or give a table such a column of whole numbers")
	case len(sizes)+len(workers) > 0 && s.Predictions == nil:
		reasons := s.NotPredicted[:min(len(s.NotPredicted), 3)]
		return fault.Requestf("nothing can be predicted for %s", strings.Join(reasons, "; nor for "))
	}
	return nil
}

// predict sets Predictions and NotPredicted, if Predict has given the summary targets.
func (s *Summary) predict() {
	sizes, workers := s.derived.sizes, s.derived.workers
	if len(sizes)+len(workers) == 0 {
		return
	}
	s.Predictions = nil
	var refusals warning.Set
	add := func(subject warning.Subject, p Prediction, err error) {
		if err = cmp.Or(err, p.checkRange()); err != nil {
			refusals.Addf(subject, "%v", err)
			return
		}
		p.Predicted = true
		p.warnOfSelfCheck()
		s.Predictions = append(s.Predictions, p)
	}
	if len(sizes) == 0 {
		for _, series := range s.Series {
			p, err := series.extend(workers)
			add(series.subject(), p, err)
		}
	}
	for _, study := range s.Studies {
		for _, size := range sizes {
			p, err := study.predict(size, workers)
			add(warning.Subject{Label: fmt.Sprintf("%s at %s = %d", study.Name, study.Key, size)}, p, err)
		}
	}
	s.NotPredicted = refusals.Merged(nil)
}

// checkRange refuses a prediction whose numbers have overflowed.
func (p Prediction) checkRange() error {
	for _, point := range p.Points {
		if !isPlausibleEstimate(point.SecondsLow, point.Seconds, point.SecondsHigh) {
			return errors.New("the measured times follow no pattern that can be continued; check them for slips")
		}
	}
	return nil
}

func (p *Prediction) warn(kind warning.Kind, format string, args ...any) {
	if p.kinds == nil {
		p.kinds = map[string]warning.Kind{}
	}
	sentence := fmt.Sprintf(format, args...)
	p.Warnings = append(p.Warnings, sentence)
	p.kinds[sentence] = kind
}

func (p *Prediction) warnOfSelfCheck() {
	if c := p.SelfCheck; c != nil && (c.MedianError > 1.5 || 2*c.Covered < len(c.Workers)) {
		p.warn("", "the method did poorly on the part of your data that was hidden from it, so do not rely on the band")
	}
}

// usable returns the times of a series that show the solver.
func (s Series) usable() curve.Curve { return s.curve().Where(curve.Point.IsUsable) }

// extend predicts a series at the counts that it lacks.
func (s Series) extend(workers []int) (Prediction, error) {
	c := s.usable()
	switch {
	case s.Weak:
		return Prediction{}, errors.New("only strong scaling can be predicted; sweep one size at several counts")
	case len(c.Points) < forecast.MinCounts:
		return Prediction{}, fmt.Errorf("a prediction needs times at %d counts that neither timed out nor were "+
			"oversubscribed, and there are %d; measure more counts", forecast.MinCounts, len(c.Points))
	}
	first := c.Points[0].Count
	last := c.Last().Count
	p := Prediction{Series: s.Label(), Size: s.Size, From: []string{s.Label()}, SelfCheck: checkCounts(c)}
	extension := forecast.Extend(c)
	var left []string
	for _, l := range workers {
		at := c.Noun.Count(l)
		switch {
		case slices.Contains(c.Counts(), l):
			left = append(left, at+" has been measured, so it needs no prediction")
		case l < first:
			left = append(left, at+" is below the smallest measured count, so measure it instead")
		case l > farthestCounts*last:
			left = append(left, fmt.Sprintf("%s is over %d times the largest measured count, which is too far "+
				"to predict; measure nearer to it", at, farthestCounts))
		default:
			p.Points = append(p.Points, s.predictedPoint(l, extension.At(float64(l))))
		}
	}
	if p.Points == nil {
		return p, errors.New(strings.Join(left, "; "))
	}
	p.Warnings = left
	p.warnOfCounts(c.Noun, last)
	for _, point := range p.Points {
		if bound, ok := s.Point(point.Workers); ok && bound.Bound && bound.Seconds > point.Seconds {
			p.warn("", "the runs at %s timed out, so they take longer than is predicted", c.Noun.Count(point.Workers))
		}
	}
	p.Recommended = s.recommendAmong(p.Points)
	return p, nil
}

// warnOfCounts says if the last predicted count is further beyond the measured ones than has been tested.
func (p *Prediction) warnOfCounts(noun text.Noun, measured int) {
	if l := p.Points[len(p.Points)-1].Workers; l > testedCounts*measured {
		p.warn(warning.TooFar, "%s is %s times the largest measured count, and the method has been tested only up to "+
			"%d times; its band may be too narrow that far",
			noun.Count(l), text.Brief(float64(l)/float64(measured)), testedCounts)
	}
}

// predictedPoint returns a point with the cost that it would have where this series ran.
func (s Series) predictedPoint(workers int, e forecast.Estimate) PredictedPoint {
	p := PredictedPoint{Workers: workers, Seconds: e.Seconds, SecondsLow: e.Low, SecondsHigh: e.High}
	p.Nodes = s.nodesAt(workers)
	hours := float64(p.Nodes) / 3600
	if s.Unit == "" {
		p.NodeHours, p.NodeHoursLow, p.NodeHoursHigh = hours*e.Seconds, hours*e.Low, hours*e.High
	}
	return p
}

// nodesAt returns the nodes that a count would take, or 0 if that is not known. It is known if the counts are nodes,
// or if a number of ranks on each node explains the nodes of every measured count.
func (s Series) nodesAt(workers int) int {
	if s.noun() == text.Nodes {
		return workers
	}
	last := s.Points[len(s.Points)-1]
	perNode, _ := strconv.Atoi(s.DimensionList.Of(dimension.Platform).Get("tasks_per_node")) // 0 if it is not set
	if perNode == 0 && last.Nodes > 1 {
		perNode = (s.Layout.Ranks(last.Workers) + last.Nodes - 1) / last.Nodes
	}
	nodes := func(workers int) int { return (s.Layout.Ranks(workers) + perNode - 1) / perNode }
	contradicts := func(p Point) bool { return p.Nodes > 0 && !s.Predicted && p.Nodes != nodes(p.Workers) }
	if perNode <= 0 || s.Layout == solver.Threads || slices.ContainsFunc(s.Points, contradicts) {
		return 0
	}
	return nodes(workers)
}

// checkCounts hides the counts above a quarter of the largest, or as many of them as leave enough to predict from.
func checkCounts(c curve.Curve) *SelfCheck {
	isHidden := func(p curve.Point) bool { return testedCounts*p.Count > c.Last().Count }
	kept := max(slices.IndexFunc(c.Points, isHidden), forecast.MinCounts)
	if kept == len(c.Points) {
		return nil
	}
	return score(c.Points[kept:], 0, forecast.Extend(c.With(c.Points[:kept])).At)
}

// checkSizes hides the largest size.
func checkSizes(curves []curve.Curve) *SelfCheck {
	kept := len(curves) - 1
	if kept < forecast.MinSizes {
		return nil
	}
	return score(curves[kept].Points, curves[kept].Size, forecast.Grow(curves[:kept], curves[kept].Size, nil).At)
}

// score compares predictions with points that they have not seen, which may be of another size. It returns nil if they
// have overflowed.
func score(hidden []curve.Point, size int, predict func(workers float64) forecast.Estimate) *SelfCheck {
	check := &SelfCheck{Size: size}
	var misses []float64
	for _, p := range hidden {
		e := predict(float64(p.Count))
		if !isPlausible(e.Seconds) {
			return nil
		}
		check.Workers = append(check.Workers, p.Count)
		misses = append(misses, e.Error(p.Seconds))
		if e.Holds(p.Seconds) {
			check.Covered++
		}
	}
	check.MedianError = median(misses)
	check.LargestError = slices.Max(misses)
	return check
}
