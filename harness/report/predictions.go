package report

import (
	"cmp"
	"fmt"
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/document"
	"lpscale/harness/internal/figure"
	"lpscale/internal/text"
)

// prediction is a prediction with the series that it rests on.
type prediction struct {
	analysis.Prediction
	from []analysis.Series
}

func (b *builder) predictions() (all []prediction) {
	for _, p := range b.Predictions {
		f := prediction{Prediction: p}
		for _, label := range p.From {
			if series, ok := b.byLabel[label]; ok {
				f.from = append(f.from, series)
			}
		}
		if f.from != nil && len(f.Points) > 0 {
			all = append(all, f)
		}
	}
	return all
}

// model returns the series whose words and units the prediction takes.
func (f prediction) model() analysis.Series { return f.from[len(f.from)-1] }

// nearest returns the next larger size that was measured, or else the largest.
func (f prediction) nearest() analysis.Series {
	if i := slices.IndexFunc(f.from, func(s analysis.Series) bool { return s.Size > f.Size }); i >= 0 {
		return f.from[i]
	}
	return f.model()
}

// sizeWords names a size, as in "n = 20".
func (f prediction) sizeWords(size int) string {
	key := "size"
	for _, d := range f.model().DimensionList.Where(func(d dimension.Dimension) bool { return d.IsSize }) {
		key = d.Key
	}
	return fmt.Sprint(key, " = ", size)
}

// subject names the series or the size that is predicted.
func (f prediction) subject() string {
	if f.IsOfOtherSize() {
		return f.Series + " at " + f.sizeWords(f.Size)
	}
	return f.Series
}

// results returns a point's time or rate, and the lower and the upper end of its band.
func (f prediction) results(p analysis.PredictedPoint) (value, low, high float64) {
	of := f.model().Result().Cost
	return of(p.Seconds), min(of(p.SecondsLow), of(p.SecondsHigh)), max(of(p.SecondsLow), of(p.SecondsHigh))
}

func band(low, high float64) cell {
	return document.Interval(document.Rounded(low), document.Rounded(high))
}

// countBand gives the band of a count, which is open where it ends at the last count that was considered.
func countBand(c *analysis.PredictedCount) string {
	return fmt.Sprintf("90%% band %d to %s", c.Low, document.Int(c.High).AtLeast(c.IsOpen))
}

// sentences gives the count to ask for, the boundary, and how far to trust them.
func (f prediction) sentences() (lines []string) {
	s := f.model()
	if r := f.Recommended; r != nil {
		value, low, high := f.results(r.PredictedPoint)
		line := fmt.Sprintf("The predicted count to ask for is %s (%s).", count(s, r.Workers), countBand(r))
		if !r.IsMeasured {
			line += fmt.Sprintf(" Its predicted %s is %s %s (%s)",
				resultName(s), text.Significant(value), s.Result().Unit, band(low, high))
			if r.NodeHours > 0 {
				line += fmt.Sprintf(", which costs %s node-hours (%s)",
					text.Significant(r.NodeHours), band(r.NodeHoursLow, r.NodeHoursHigh))
			}
			line += "."
		}
		lines = append(lines, line)
	}
	switch b := f.Boundary; {
	case b != nil:
		lines = append(lines, fmt.Sprintf("The predicted boundary is %s (%s).", count(s, b.Workers), countBand(b)))
	case f.IsOfOtherSize() && !f.nearest().Boundary.Reached:
		lines = append(lines, "No boundary is predicted, as "+f.sizeWords(f.nearest().Size)+" has not reached its own.")
	case f.IsOfOtherSize():
		lines = append(lines, "No boundary is predicted, as the predicted curve has no peak within these counts.")
	case !s.Boundary.Reached:
		lines = append(lines, "No boundary is predicted, as one curve cannot show a peak beyond its counts.")
	}
	return append(lines, f.selfCheck())
}

// selfCheck says how the method did on the user's own data.
func (f prediction) selfCheck() string {
	c := f.SelfCheck
	var hidden string
	switch {
	case c == nil && f.IsOfOtherSize():
		return "The method could not be tried on your own data, which would take a third size."
	case c == nil:
		return "The method could not be tried on your own data, which would take a fourth count."
	case f.IsOfOtherSize():
		hidden = f.sizeWords(c.Size)
	default:
		hidden = "the counts from " + count(f.model(), c.Workers[0])
	}
	return fmt.Sprintf("On your own data with %s hidden, the method was off by %s× in the median and %s× at "+
		"worst, and its band held the true value at %d of %s.", hidden,
		text.Ratio(c.MedianError), text.Ratio(c.LargestError), c.Covered, text.Count(len(c.Workers), "count"))
}

// addPredictions adds a table for each prediction. Where those would crowd the screen, one table gives their answers.
func (b *builder) addPredictions() {
	all := b.predictions()
	level := document.Answer
	if len(all) > 2 || len(all) > 0 && b.hasOverview() {
		b.addTables(document.Answer, predictionOverview(all))
		level = document.Finding
	}
	for _, f := range all {
		t := f.table()
		t.IsFolded = len(all) > maxNarrated
		b.addTables(level, t)
	}
}

// predictionOverview has a row for each prediction, with its result at the largest count that was asked for.
func predictionOverview(all []prediction) document.Table {
	t := document.Table{Layout: document.Overview, BriefRows: briefRows}
	t.Title = text.Predicted.Title(text.Count(len(all), "prediction"))
	t.Header = []string{"series", "ask for", "boundary", "at", "result", "90% band"}
	for _, f := range all {
		s := f.model()
		banded := func(c *analysis.PredictedCount) cell {
			if c == nil {
				return cell{}
			}
			return document.Count(noun(s), c.Workers).Then(" (" + countBand(c) + ")")
		}
		last := f.Points[len(f.Points)-1]
		value, low, high := f.results(last)
		t.AddRow(document.Text(f.subject()), banded(f.Recommended), banded(f.Boundary),
			document.Count(noun(s), last.Workers), document.Rounded(value).Then(" "+s.Result().Unit), band(low, high))
	}
	return t.DropEmptyColumns()
}

// table has a row for each predicted count.
func (f prediction) table() document.Table {
	s := f.model()
	t := document.Table{Title: "Prediction for " + f.subject(), Notes: f.sentences(), Header: []string{
		noun(s).Header(), text.Predicted.Noun(cmp.Or(s.Unit, "seconds")), "90% band",
		"nodes", text.Predicted.Noun("node-hours"), "90% band",
	}}
	for _, p := range f.Points {
		value, low, high := f.results(p)
		t.AddRow(document.Int(p.Workers), document.Rounded(value), band(low, high),
			known(p.Nodes).If(noun(s) != text.Nodes),
			document.Rounded(p.NodeHours).OmitZero(), band(p.NodeHoursLow, p.NodeHoursHigh))
	}
	return t.DropEmptyColumns()
}

// predictionSheet returns predictions.csv. Its column predicted keeps the rows out of a gate's measurements.
func (b *builder) predictionSheet() document.Table {
	t := document.Table{Name: "predictions", Header: []string{
		"series", "size", "predicted", "workers", "seconds", "seconds_low", "seconds_high",
		"nodes", "node_hours", "node_hours_low", "node_hours_high", "rate", "rate_low", "rate_high",
	}}
	for _, f := range b.predictions() {
		for _, p := range f.Points {
			var rate, low, high float64
			if f.model().Unit != "" {
				rate, low, high = f.results(p)
			}
			t.AddRow(document.Text(f.Series), known(f.Size), document.Bool(true), known(p.Workers),
				known(p.Seconds), known(p.SecondsLow), known(p.SecondsHigh),
				known(p.Nodes), known(p.NodeHours), known(p.NodeHoursLow), known(p.NodeHoursHigh),
				known(rate), known(low), known(high))
		}
	}
	return t
}

// maxSources is the most measured sizes that are drawn beside a prediction.
const maxSources = 3

// predictionPlots draws each prediction in a panel with the times that it rests on.
func (b *builder) predictionPlots(heading string) []plot {
	var all plot
	styles := numbering{}
	styled := func(c chart.Curve, label string, isDashed bool) chart.Curve {
		n := styles.of(label)
		c.Label = label
		c.Style = chart.Style{Color: n, Shape: n, Fill: n / chart.Shapes, IsPredicted: isDashed}
		return c
	}
	predictions := b.predictions()
	times := measured{Kind: figure.PanelKind(figure.Runtime)}
	for _, f := range predictions[:min(len(predictions), 2*maxPanels)] {
		panel := chart.Panel{Title: f.Series, X: countAxis(f.from)}
		panel.Y, _ = times.axis(f.from)
		name := func(size int, kind string) string {
			if f.IsOfOtherSize() {
				return f.sizeWords(size) + ", " + kind
			}
			return kind
		}
		for _, source := range f.from[max(len(f.from)-maxSources, 0):] {
			kind := "measured"
			if source.Predicted {
				kind = "predicted by the simulator"
			}
			c := overCounts(times, source).Curve
			for i := range c.Marks {
				c.Marks[i].Notes &^= chart.Recommended
			}
			panel.Curves = append(panel.Curves, styled(c, name(source.Size, kind), source.Predicted))
		}
		panel.Curves = append(panel.Curves, styled(f.curve(), name(f.Size, "predicted, with its 90% band"), true))
		all.Panels = append(all.Panels, panel)
	}
	return paginate(heading, all)
}

// curve returns the predicted marks. Counts that only continue a series are joined to its last time.
func (f prediction) curve() chart.Curve {
	c := chart.Curve{IsBand: true}
	for _, p := range f.Points {
		m := chart.Mark{X: float64(p.Workers)}
		m.Y, m.Low, m.High = f.results(p)
		c.Marks = append(c.Marks, m)
	}
	s := f.model()
	if last := s.Points[len(s.Points)-1]; !f.IsOfOtherSize() && last.Workers < f.Points[0].Workers && !last.Bound &&
		!last.Oversubscribed {
		y := s.Result().Cost(last.Seconds)
		c.From = &chart.Mark{X: float64(last.Workers), Y: y, Low: y, High: y}
	}
	return c
}
