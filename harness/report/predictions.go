package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/figure"
	"lpscale/internal/text"
)

// forecast is a prediction with the series that it rests on.
type forecast struct {
	analysis.Prediction
	from []analysis.Series
}

func forecastsOf(s analysis.Summary) (all []forecast) {
	if s.Predictions == nil {
		return nil
	}
	byLabel := newNaming(s.Series).byLabel
	for _, p := range s.Predictions {
		f := forecast{Prediction: p}
		for _, label := range p.From {
			if series, ok := byLabel[label]; ok {
				f.from = append(f.from, series)
			}
		}
		if f.from != nil && len(f.Points) > 0 {
			all = append(all, f)
		}
	}
	return all
}

// model returns the series whose words and units the forecast takes.
func (f forecast) model() analysis.Series { return f.from[len(f.from)-1] }

// nearest returns the next larger size that was measured, or else the largest.
func (f forecast) nearest() analysis.Series {
	if i := slices.IndexFunc(f.from, func(s analysis.Series) bool { return s.Size > f.Size }); i >= 0 {
		return f.from[i]
	}
	return f.model()
}

// sizeWords names a size, as in "n = 20".
func (f forecast) sizeWords(size int) string {
	key := "size"
	for _, d := range f.model().DimensionList.Where(func(d dimension.Dimension) bool { return d.IsSize }) {
		key = d.Key
	}
	return fmt.Sprint(key, " = ", size)
}

func (f forecast) title() string {
	if f.IsOfOtherSize() {
		return "Prediction for " + f.Series + " at " + f.sizeWords(f.Size)
	}
	return "Prediction for " + f.Series
}

// results returns a point's time or rate, and the lower and the upper end of its band.
func (f forecast) results(p analysis.PredictedPoint) (value, low, high float64) {
	of := f.model().Result().Cost
	return of(p.Seconds), min(of(p.SecondsLow), of(p.SecondsHigh)), max(of(p.SecondsLow), of(p.SecondsHigh))
}

func band(low, high float64) string { return text.Significant(low) + "–" + text.Significant(high) }

// countBand gives the band of a count, which is open where it ends at the last count that was considered.
func countBand(c *analysis.PredictedCount) string {
	if c.IsOpen {
		return fmt.Sprintf("90%% band %d to ≥ %d", c.Low, c.High)
	}
	return fmt.Sprintf("90%% band %d to %d", c.Low, c.High)
}

// sentences gives the count to ask for, the boundary, and how far to trust them.
func (f forecast) sentences() (lines []string) {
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
func (f forecast) selfCheck() string {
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
	return fmt.Sprintf("On your own data with %s hidden, the method was off by %.2f× in the median and %.2f× at "+
		"worst, and its band held the true value at %d of %s.", hidden, c.MedianError, c.LargestError, c.Covered,
		text.Count(len(c.Workers), "count"))
}

// predictionFindings returns the sentences of the predictions, if there are few. They also stand below their tables.
func predictionFindings(s analysis.Summary) (all []finding) {
	if forecasts := forecastsOf(s); len(forecasts) <= maxNarrated {
		for _, f := range forecasts {
			all = append(all, finding{Subject: f.title(), Lines: f.sentences()})
		}
	}
	return all
}

func predictionTables(s analysis.Summary) (tables []table) {
	for _, f := range forecastsOf(s) {
		t := table{Title: f.title(), Header: []string{
			countHeader(f.model()), "predicted " + cmp.Or(f.model().Unit, "seconds"), "90% band",
			"nodes", "predicted node-hours", "90% band",
		}}
		for _, p := range f.Points {
			value, low, high := f.results(p)
			row := []string{strconv.Itoa(p.Workers), text.Significant(value), band(low, high), "", "", ""}
			if f.model().Counts != "nodes" {
				row[3] = countOrNone(p.Nodes)
			}
			if p.NodeHours > 0 {
				row[4] = text.Significant(p.NodeHours)
				row[5] = band(p.NodeHoursLow, p.NodeHoursHigh)
			}
			t.Rows = append(t.Rows, row)
		}
		t.Notes = f.sentences()
		tables = append(tables, t.dropEmptyColumns())
	}
	return tables
}

// predictionRows returns the rows of predictions.csv. The column predicted keeps them out of a gate's measurements.
func predictionRows(s analysis.Summary) [][]string {
	rows := [][]string{{
		"series", "size", "predicted", "workers", "seconds", "seconds_low", "seconds_high",
		"nodes", "node_hours", "node_hours_low", "node_hours_high", "rate", "rate_low", "rate_high",
	}}
	for _, f := range forecastsOf(s) {
		for _, p := range f.Points {
			var rate, low, high float64
			if f.model().Unit != "" {
				rate, low, high = f.results(p)
			}
			rows = append(rows, []string{
				escapeFormula(f.Series), countOrNone(f.Size), "true", strconv.Itoa(p.Workers),
				fullPrecision(p.Seconds), fullPrecision(p.SecondsLow), fullPrecision(p.SecondsHigh),
				countOrNone(p.Nodes),
				fullPrecision(p.NodeHours), fullPrecision(p.NodeHoursLow), fullPrecision(p.NodeHoursHigh),
				fullPrecision(rate), fullPrecision(low), fullPrecision(high),
			})
		}
	}
	return rows
}

// maxSources is the most measured sizes that are drawn beside a prediction.
const maxSources = 3

// predictionPlots draws each prediction in a panel with the times that it rests on.
func predictionPlots(heading string, s analysis.Summary) []plot {
	var all chart.Figure
	styles := numbering{}
	styled := func(c chart.Curve, label string, isDashed bool) chart.Curve {
		n := styles.of(label)
		c.Label = label
		c.Style = chart.Style{Color: n, Shape: n, Fill: n / chart.Shapes, Dashed: isDashed}
		return c
	}
	forecasts := forecastsOf(s)
	runtime := measured{Kind: figure.PanelKind(figure.Runtime)}
	for _, f := range forecasts[:min(len(forecasts), 2*maxPanels)] {
		panel := chart.Panel{Title: f.Series, X: countAxis(f.from)}
		panel.Y, _ = runtime.axis(f.from)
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
			c := overCounts(runtime, source).Curve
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
func (f forecast) curve() chart.Curve {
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
