package report

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/plot/vg"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/metric"
	"lpscale/internal/atomicfile"
)

type historyPage struct {
	Lead            []string
	Tables, Details []table
	Plots           []picture
	Warnings        []string
}

// maxTracks is the most series and metrics that a history's page plots.
const maxTracks = 40

// WriteHistory writes history.html and history.csv into dir, and returns the path of the page.
func WriteHistory(dir string, h analysis.History, plots bool) (string, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", atomicfile.Explain(dir, err)
	}
	c := newChronicle(h)
	p := historyPage{Lead: []string{c.verdict(), c.scope()}, Tables: c.tables(bySeries), Warnings: h.Warnings}
	for _, t := range c.tables(slices.Clone[[]analysis.Change]) {
		t.Title += ", at every count"
		p.Details = append(p.Details, t)
	}
	p.Details = append(p.Details, c.entryTable())
	if plots {
		drawings, err := c.drawTracks()
		if err != nil {
			return "", err
		}
		p.Plots = picturesOf(drawings)
		if len(h.Tracks) > maxTracks {
			p.Lead = append(p.Lead, fmt.Sprintf("Only %d series are plotted, the changed ones first.", maxTracks))
		}
	}
	files := Files{Dir: dir}
	if err := files.writeSheet("history.csv", c.rows()); err != nil {
		return "", err
	}
	p.Warnings = slices.Concat(p.Warnings, files.Warnings)
	path := filepath.Join(dir, "history.html")
	return path, atomicfile.Stream(path, 0o666, func(w io.Writer) error { return execute(w, "history.html", p) })
}

func (c chronicle) entryTable() table {
	t := table{Title: "Entries", Prose: true, Header: []string{"number", "entry", "date", "subject", "failure"}}
	for i, e := range c.Entries {
		row := []string{strconv.Itoa(i + 1), e.Label(), "", "", e.Failure}
		if e.Commit != nil {
			row[2] = e.Commit.Date.Format(time.DateOnly)
			row[3] = e.Commit.Subject
		}
		t.Rows = append(t.Rows, row)
	}
	return t.dropEmptyColumns()
}

// rows returns those of history.csv: the measured figures of each series at each entry.
func (c chronicle) rows() [][]string {
	rows := [][]string{{
		"entry", "series", "predicted", "metric", "boundary", "peak_speedup", "efficiency", "mean", "unit", "subject",
	}}
	for _, t := range c.Tracks {
		for _, s := range t.States {
			e := c.Entries[s.Entry]
			scaling := make([]string, 3)
			if hasScaling(t) {
				m := s.Measured
				scaling = []string{strconv.Itoa(m.Boundary), fullPrecision(m.Speedup), fullPrecision(m.Efficiency)}
			}
			row := []string{e.Name, t.Series.Label(), strconv.FormatBool(t.Series.Predicted), t.Metric}
			row = append(append(row, scaling...), fullPrecision(s.Measured.Mean), t.Unit, "")
			if e.Commit != nil {
				row[len(row)-1] = e.Commit.Subject
			}
			rows = append(rows, escaped(row, escapeFormula))
		}
	}
	return rows
}

func hasScaling(t analysis.Track) bool { return t.Metric == "" && len(t.Counts) > 1 }

func (c chronicle) drawTracks() ([]drawing, error) {
	tracks := slices.Clone(c.Tracks)
	if len(tracks) > maxTracks {
		calm := func(t analysis.Track) int {
			return -min(slices.IndexFunc(t.States, func(s analysis.State) bool { return s.IsShift }), 0)
		}
		slices.SortStableFunc(tracks, func(a, b analysis.Track) int { return calm(a) - calm(b) })
	}
	var drawings []drawing
	for _, t := range tracks[:min(len(tracks), maxTracks)] {
		f := chart.Figure{Panels: c.panels(t), Width: 22 * vg.Centimeter, Height: 13.5 * vg.Centimeter, Columns: 2}
		if len(f.Panels) == 1 {
			f.Width, f.Height = 0, 0
		}
		svg, err := chart.New(f).SVG()
		if err != nil {
			return nil, err
		}
		drawings = append(drawings, drawing{title: t.Series.Label(), svg: svg, isWide: len(f.Panels) > 1})
	}
	return drawings, nil
}

// panels returns the plots of a track against the entries.
func (c chronicle) panels(t analysis.Track) []chart.Panel {
	x := chart.Axis{Label: "Entry", Scale: chart.Linear, Counts: true}
	for _, e := range c.Entries {
		x.Names = append(x.Names, shortName(e.Label(), 14))
	}
	if c.Entries[0].Commit != nil {
		x.Label = "Commit"
	}
	last := t.Counts[len(t.Counts)-1]
	panel := func(label string, value func(analysis.Figures) float64) chart.Panel {
		// Many entries make a thin trace, which the fitted line must stand out from.
		measured := chart.Curve{Label: "each entry", Style: chart.Style{Dashed: t.Series.Predicted}}
		measured.Style.NoMarkers = len(t.States) > 24
		measured.Style.Faint = measured.Style.NoMarkers
		fitted := chart.Curve{Label: "without the noise", Style: chart.Style{Color: 1, NoMarkers: true}}
		fitted.Style.Dashed = t.Series.Predicted
		for _, s := range t.States {
			measured.Marks = append(measured.Marks, chart.Mark{X: float64(s.Entry + 1), Y: value(s.Measured)})
			m := chart.Mark{X: float64(s.Entry + 1), Y: value(s.Fitted)}
			if s.IsShift {
				m.Notes = chart.Change
			}
			fitted.Marks = append(fitted.Marks, m)
		}
		if t.Series.Predicted {
			label += ", predicted"
		}
		return chart.Panel{X: x, Y: chart.Axis{Label: label}, Curves: []chart.Curve{measured, fitted}}
	}
	name, size := shownUnit(metric.Metric{Name: cmp.Or(t.Metric, resultName(t.Series)), Unit: t.Unit})
	if t.Metric == metric.PeakMemory.Name {
		name, size = shownUnit(metric.PeakMemory)
	}
	mean := panel("Mean "+name, func(f analysis.Figures) float64 { return f.Mean / size })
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
	speedup := "Peak speedup"
	if t.Counts[0] > 1 {
		speedup += " over " + count(t.Series, t.Counts[0])
	}
	return []chart.Panel{
		boundary, panel(speedup, func(f analysis.Figures) float64 { return f.Speedup }), efficiency, mean,
	}
}
