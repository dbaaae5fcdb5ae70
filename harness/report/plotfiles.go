package report

import (
	"cmp"
	"path/filepath"

	"gonum.org/v1/plot/vg"

	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/document"
	"lpscale/harness/internal/figure"
	"lpscale/internal/atomicfile"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// writePlots writes each figure in every format, and removes those of an earlier report that this one
// lacks, as they would be mistaken for current ones. It leaves the user's own files.
func (f *Files) writePlots(plots []plot) ([]document.Figure, error) {
	f.Warnings = append(f.Warnings, plotWarnings(plots)...)
	plots = list.Filter(plots, func(p plot) bool { return len(p.Panels) > 0 })
	dir := filepath.Join(f.Dir, "plots")
	figures, err := list.MapInParallel(plots, func(p plot) (document.Figure, error) { return writePlot(dir, p) })
	if err != nil {
		return nil, err
	}
	f.Plots = list.Map(plots, func(p plot) string { return p.name })
	folder := outputFolder{dir: dir, list: ".figures", endings: []string{".svg", ".png", ".pdf", ".csv"}}
	folder.isReserved = figure.DefaultName().MatchString
	return figures, folder.keepOnly(f.Plots)
}

func writePlot(dir string, p plot) (document.Figure, error) {
	l := chart.New(p.Figure)
	svg, err := l.SVG()
	if err != nil {
		return document.Figure{}, err
	}
	stem := filepath.Join(dir, p.name)
	err = cmp.Or(
		writeFile(dir, p.name+".csv", document.CSV, p.sheet()),
		atomicfile.Write(stem+".svg", svg),
		atomicfile.Stream(stem+".pdf", 0o666, l.WritePDF),
		atomicfile.Stream(stem+".png", 0o666, l.WritePNG),
	)
	return document.Figure{Title: p.heading, SVG: svg, IsWide: l.Width > 14*vg.Centimeter}, err
}

// sheet has a row for each mark of a plot, and for each layer of each bar.
func (p plot) sheet() document.Table {
	t := document.Table{Header: []string{"panel", "quantity", "series", "x", "y", "low", "high", "predicted", "bound"}}
	for _, panel := range p.Panels {
		add := func(label string, x cell, m chart.Mark, isPredicted bool) {
			if p.isUnsolved && label != "" {
				label += unsolvedSuffix
			}
			t.AddRow(document.Text(panel.Title), document.Text(panel.Y.Label), document.Text(cmp.Or(label, p.Caption)),
				x, document.Exact(m.Y), known(m.Low), known(m.High),
				document.Bool(isPredicted), document.Bool(m.Notes&(chart.Above|chart.Below) != 0))
		}
		for _, c := range panel.Curves {
			for _, m := range c.Marks {
				add(c.Label, document.Exact(m.X), m, c.Style.IsPredicted)
			}
		}
		for _, bar := range panel.Bars {
			for i, layer := range panel.Layers {
				add(layer, document.Text(bar.Label), chart.Mark{Y: bar.Shares[i]}, panel.IsPredicted)
			}
		}
	}
	return t
}

func plotWarnings(plots []plot) []string {
	var warnings, unprintable []string
	for _, p := range plots {
		for _, w := range p.warnings {
			warnings = append(warnings, "the figure "+p.name+" "+w)
		}
		unprintable = append(unprintable, p.Unprintable()...)
	}
	if unprintable != nil {
		warnings = append(warnings, "the figures' font lacks letters of "+text.Quote(unprintable[0])+
			", so only the SVG files and the page show them")
	}
	return warnings
}
