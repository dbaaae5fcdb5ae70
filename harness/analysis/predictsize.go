package analysis

import (
	"errors"
	"fmt"
	"slices"

	"lpscale/harness/internal/curve"
	"lpscale/harness/internal/forecast"
	"lpscale/harness/internal/warning"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// curves returns the study's curves that have enough counts, and the series that they are of.
func (study SizeStudy) curves() (curves []curve.Curve, series []Series) {
	for _, s := range study.Series {
		if c := s.usable(); len(c.Points) >= forecast.MinCounts {
			curves = append(curves, c)
			series = append(series, s)
		}
	}
	return curves, series
}

// predict predicts one size of a study.
func (study SizeStudy) predict(size int, workers []int) (Prediction, error) {
	curves, series := study.curves()
	isTarget := func(s Series) bool { return s.Size == size }
	switch i := slices.IndexFunc(series, isTarget); {
	case i >= 0 && workers == nil:
		return Prediction{}, errors.New("that size has been measured; give another, or add --predict-workers")
	case i >= 0:
		return series[i].extend(workers)
	case len(curves) < forecast.MinSizes:
		return Prediction{}, fmt.Errorf("a prediction needs %d sizes that have times at %d counts each, and there "+
			"are %d; measure more", forecast.MinSizes, forecast.MinCounts, len(curves))
	}
	var anchor *forecast.Run
	if i := slices.IndexFunc(study.Series, isTarget); i >= 0 && len(study.Series[i].usable().Points) > 0 {
		first := study.Series[i].usable().Points[0]
		anchor = &forecast.Run{Workers: float64(first.Count), Seconds: first.Seconds}
	}
	growth := forecast.Grow(curves, size, anchor)
	p := Prediction{Series: study.Family.Label(), Size: size, SelfCheck: checkSizes(curves)}
	if err := p.checkDistance(growth, curves); err != nil {
		return p, err
	}
	p.From = list.Map(series, Series.Label)
	if anchor != nil && !growth.IsAnchored {
		p.warn("", "the run of this size at %s takes %s times the predicted time, and is not used; either it "+
			"was disturbed, or the prediction is too low; measure that size at %d counts to find out",
			study.Family.noun().Count(int(anchor.Workers)),
			text.Ratio(anchor.Seconds/growth.At(anchor.Workers).Seconds), forecast.MinCounts)
	}
	// The nearest size at or above the target, or else the largest, stands for it.
	nearest := slices.IndexFunc(series, func(s Series) bool { return s.Size > size })
	if nearest < 0 {
		nearest = len(series) - 1
	}
	model := series[nearest]
	measured := countsFrom(curves, curves[nearest].Points[0].Count)
	if workers == nil {
		workers = measured
	}
	largest := measured[len(measured)-1]
	if l := workers[len(workers)-1]; l > farthestCounts*largest {
		return p, fmt.Errorf("the count %d is over %d times the largest measured one, which is too far to predict; "+
			"measure nearer to it", l, farthestCounts)
	}
	for _, l := range workers {
		p.Points = append(p.Points, model.predictedPoint(l, growth.At(float64(l))))
	}
	// A larger problem is expected to use more workers, so counts may go as much further as its work does.
	p.warnOfCounts(model.noun(), int(float64(largest)*max(growth.WorkRatio/testedCounts, 1)))
	if p.checkRange() == nil {
		p.Recommended, p.Boundary = model.predictCounts(growth, list.Ascending(slices.Concat(measured, workers)))
	}
	return p, nil
}

// checkDistance refuses a size that is too far from the measured ones, and warns of one that is further than tested.
func (p *Prediction) checkDistance(g forecast.Growth, curves []curve.Curve) error {
	size, smallest, largest := float64(p.Size), float64(curves[0].Size), float64(curves[len(curves)-1].Size)
	isInside := size > smallest && size < largest
	sizeRatio := max(size/largest, smallest/size)
	switch distance := max(g.WorkRatio, 1/g.WorkRatio, sizeRatio); {
	case isInside:
	case !(distance <= farthestWork):
		return errors.New("that size or its work differs from the measured ones by a factor of over 100,000, " +
			"which is too far to predict; measure a size nearer to it")
	case distance > testedWork:
		p.warn(warning.TooFar, "this size or its work differs from the measured ones by a factor of about %.0f, and "+
			"the method has been tested only up to %d; its band may be too narrow that far", distance, testedWork)
	}
	if g.Rate < 0.2 && !g.IsExponential {
		p.warn("", "the method expects a larger size to take more work, and your measured sizes do not show that")
	}
	return nil
}

// countsFrom returns the counts of all curves, from a least one on.
func countsFrom(curves []curve.Curve, least int) []int {
	all := list.Ascending(slices.Concat(list.Map(curves, curve.Curve.Counts)...))
	return list.Filter(all, func(l int) bool { return l >= least })
}
