package analysis

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/forecast"
	"lpscale/harness/internal/warning"
	"lpscale/internal/fault"
	"lpscale/internal/text"
	"lpscale/solver"
)

// How far a target may lie beyond the data, as a factor in the count or in the work. The methods were tested up to the
// first of each pair, and refuse beyond the second.
const (
	testedCounts, farthestCounts = 4, 256
	testedWork, farthestWork     = 40, 1e5
)

// Predict adds predictions at some sizes, at some worker counts, or at both. Without sizes it continues each series.
// Without counts it takes those that were measured. It is an error if nothing at all can be predicted.
func (s *Summary) Predict(sizes, workers []int) error {
	sizes = ascending(sizes)
	workers = ascending(workers)
	s.Predictions, s.NotPredicted = nil, nil
	var refusals warning.Set
	add := func(subject warning.Subject, p Prediction, err error) {
		if err == nil {
			err = p.checkRange()
		}
		if err != nil {
			refusals.Addf(subject, "%v", err)
			return
		}
		p.Predicted = true
		p.warnOfSelfCheck()
		s.Predictions = append(s.Predictions, p)
	}
	switch {
	case len(sizes) > 0:
		studies := SizeStudies(s.Series)
		if len(studies) == 0 {
			return fault.Requestf("--predict-size needs at least two series that differ only in their size, and " +
				"there are none; sweep a list of n or size, or give a table such a column of whole numbers")
		}
		for _, study := range studies {
			for _, size := range sizes {
				p, err := study.predict(size, workers)
				add(warning.Subject{Label: fmt.Sprintf("%s at %s = %d", study.Family.Label(), study.Key, size)}, p, err)
			}
		}
	case len(workers) > 0:
		for _, series := range s.Series {
			p, err := series.extend(workers)
			add(series.subject(), p, err)
		}
	default:
		return nil
	}
	var subjects []warning.Subject
	if len(sizes) == 0 {
		subjects = subjectsOf(s.Series)
	}
	s.NotPredicted = refusals.Merged(subjects)
	if s.Predictions == nil {
		reasons := s.NotPredicted[:min(len(s.NotPredicted), 3)]
		return fault.Requestf("nothing can be predicted for %s", strings.Join(reasons, "; nor for "))
	}
	return nil
}

// ascending returns some numbers in order, each once.
func ascending(numbers []int) []int { return slices.Compact(slices.Sorted(slices.Values(numbers))) }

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

// curve returns the times of a series that show the solver. Bounds and oversubscribed counts do not.
func (s Series) curve() forecast.Curve {
	c := forecast.Curve{Size: float64(s.Size)}
	for _, p := range s.Points {
		if !p.Bound && !p.Oversubscribed {
			c.Workers = append(c.Workers, float64(p.Workers))
			c.Seconds = append(c.Seconds, p.Seconds)
		}
	}
	return c
}

// extend predicts a series at the counts that it lacks.
func (s Series) extend(workers []int) (Prediction, error) {
	c := s.curve()
	switch {
	case s.Weak:
		return Prediction{}, errors.New("only strong scaling can be predicted; sweep one size at several counts")
	case len(c.Workers) < forecast.MinCounts:
		return Prediction{}, fmt.Errorf("a prediction needs times at %d counts that neither timed out nor were "+
			"oversubscribed, and there are %d; measure more counts", forecast.MinCounts, len(c.Workers))
	}
	first, last := int(c.Workers[0]), int(c.Workers[len(c.Workers)-1])
	p := Prediction{Series: s.Label(), Size: s.Size, From: []string{s.Label()}, SelfCheck: checkCounts(c)}
	extension := forecast.Extend(c)
	var left []string
	for _, l := range workers {
		switch at := s.noun().Count(l); {
		case slices.Contains(c.Workers, float64(l)):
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
	p.warnOfCounts(s.noun(), last)
	for _, point := range p.Points {
		if bound, ok := s.Point(point.Workers); ok && bound.Bound && bound.Seconds > point.Seconds {
			p.warn("", "the runs at %s timed out, so they take longer than is predicted", s.noun().Count(point.Workers))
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
	if s.Counts == "nodes" {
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
