package report

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/document"
	"lpscale/harness/internal/metric"
)

// maxTracks is the most series and metrics that a history's page plots.
const maxTracks = 40

func hasScaling(t analysis.Track) bool { return t.Metric == "" && len(t.Counts) > 1 }

func (b historyBuilder) drawTracks() ([]document.Figure, error) {
	tracks := slices.Clone(b.Tracks)
	if len(tracks) > maxTracks {
		unchanged := func(t analysis.Track) int {
			return -min(slices.IndexFunc(t.States, func(s analysis.State) bool { return s.IsShift }), 0)
		}
		slices.SortStableFunc(tracks, func(a, b analysis.Track) int { return unchanged(a) - unchanged(b) })
	}
	var figures []document.Figure
	for _, t := range tracks[:min(len(tracks), maxTracks)] {
		f := chart.Figure{Panels: b.panels(t), Width: 22 * vg.Centimeter, Height: 13.5 * vg.Centimeter, Columns: 2}
		if len(f.Panels) == 1 {
			f.Width, f.Height = 0, 0
		}
		svg, err := chart.New(f).SVG()
		if err != nil {
			return nil, err
		}
		figures = append(figures, document.Figure{Title: t.Series.Label(), SVG: svg, IsWide: len(f.Panels) > 1})
	}
	return figures, nil
}

// panels returns the plots of a track against the entries.
func (b historyBuilder) panels(t analysis.Track) []chart.Panel {
	x := chart.Axis{Label: "Entry", Scale: chart.Linear, Counts: true}
	for _, e := range b.Entries {
		x.Names = append(x.Names, shortName(e.Label(), 14))
	}
	if b.Entries[0].Commit != nil {
		x.Label = "Commit"
	}
	last := t.Counts[len(t.Counts)-1]
	panel := func(label string, value func(analysis.Figures) float64) chart.Panel {
		// Many entries make a faint line, which the fitted line must stand out from.
		measured := chart.Curve{Label: "each entry", Style: chart.Style{IsPredicted: t.Series.Predicted}}
		measured.Style.NoMarkers = len(t.States) > 24
		measured.Style.Faint = measured.Style.NoMarkers
		fitted := chart.Curve{Label: "without the noise", Style: chart.Style{Color: 1, NoMarkers: true}}
		fitted.Style.IsPredicted = t.Series.Predicted
		for _, s := range t.States {
			measured.Marks = append(measured.Marks, chart.Mark{X: float64(s.Entry + 1), Y: value(s.Measured)})
			m := chart.Mark{X: float64(s.Entry + 1), Y: value(s.Fitted)}
			if s.IsShift {
				m.Notes = chart.Change
			}
			fitted.Marks = append(fitted.Marks, m)
		}
		y := chart.Axis{Label: origin(t.Series).Figure(label)}
		return chart.Panel{X: x, Y: y, Curves: []chart.Curve{measured, fitted}}
	}
	m := metric.Metric{Name: cmp.Or(t.Metric, resultName(t.Series)), Unit: t.Unit}
	_, size := shownUnit(m)
	mean := panel("Mean "+metricLabel(m), func(f analysis.Figures) float64 { return f.Mean / size })
	if !hasScaling(t) {
		return []chart.Panel{mean}
	}
	efficiency := panel("Efficiency at "+count(t.Series, last)+" (%)",
		func(f analysis.Figures) float64 { return 100 * f.Efficiency })
	if t.Series.Weak {
		return []chart.Panel{efficiency, mean}
	}
	boundary := panel("Boundary", func(f analysis.Figures) float64 { return float64(f.Boundary) })
	if slices.ContainsFunc(t.States, func(s analysis.State) bool { return s.Measured.Boundary == last }) {
		boundary.Title = fmt.Sprintf("A boundary at %s, the last count, is a lower bound", count(t.Series, last))
	}
	speedup := panel("Peak speedup"+overCount(noun(t.Series), t.Counts[0]),
		func(f analysis.Figures) float64 { return f.Speedup })
	return []chart.Panel{boundary, speedup, efficiency, mean}
}
