package report

import (
	"cmp"
	"encoding/csv"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"

	"gonum.org/v1/plot/vg"

	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/figure"
	"lpscale/harness/store"
	"lpscale/internal/atomicfile"
	"lpscale/internal/text"
)

// drawing is a figure that has been written.
type drawing struct {
	name, title string
	svg         []byte
	isWide      bool
}

// writePlots writes each figure in every format, and removes those of an earlier report that this one
// lacks, as they would be mistaken for current ones. It leaves the user's own files.
func writePlots(dir string, plots []plot) ([]drawing, error) {
	if len(plots) > 0 {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return nil, atomicfile.Explain(dir, err)
		}
	}
	drawings := make([]drawing, len(plots))
	errs := make([]error, len(plots))
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	var group sync.WaitGroup
	for i, p := range plots {
		slots <- struct{}{}
		group.Go(func() {
			drawings[i], errs[i] = writePlot(dir, p)
			<-slots
		})
	}
	group.Wait()
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	var names []string
	for _, p := range plots {
		names = append(names, p.name)
	}
	folder := outputFolder{dir: dir, list: ".figures", endings: []string{".svg", ".png", ".pdf", ".csv"}}
	folder.isReserved = figure.DefaultName().MatchString
	return drawings, folder.keepOnly(names)
}

func writePlot(dir string, p plot) (drawing, error) {
	l := chart.New(p.Figure)
	svg, err := l.SVG()
	if err != nil {
		return drawing{}, err
	}
	stem := filepath.Join(dir, p.name)
	err = cmp.Or(
		atomicfile.Write(stem+".svg", svg),
		atomicfile.Stream(stem+".pdf", 0o666, l.WritePDF),
		atomicfile.Stream(stem+".png", 0o666, l.WritePNG),
		atomicfile.Stream(stem+".csv", 0o666, func(w io.Writer) error { return writePlotCSV(w, p.Figure) }),
	)
	return drawing{name: p.name, title: p.heading, svg: svg, isWide: l.Width > 14*vg.Centimeter}, err
}

// writePlotCSV writes a row for each mark of a figure, and for each layer of each bar.
func writePlotCSV(out io.Writer, f chart.Figure) error {
	rows := [][]string{{"panel", "quantity", "series", "x", "y", "low", "high", "predicted", "bound"}}
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	for _, p := range f.Panels {
		add := func(series string, cells ...string) {
			if strings.Contains(f.Caption, store.NotSolved) && !strings.Contains(series, store.NotSolved) {
				series += " (" + store.NotSolved + ")"
			}
			rows = append(rows, append(escaped([]string{p.Title, p.Y.Label, series}, escapeFormula), cells...))
		}
		for _, c := range p.Curves {
			for _, m := range c.Marks {
				isBound := m.Notes&(chart.Above|chart.Below) != 0
				add(cmp.Or(c.Label, f.Caption), number(m.X), number(m.Y), fullPrecision(m.Low), fullPrecision(m.High),
					strconv.FormatBool(c.Style.Dashed), strconv.FormatBool(isBound))
			}
		}
		isPredicted := strings.Contains(p.Title+p.Y.Label, "predicted")
		for _, b := range p.Bars {
			for i, layer := range p.Layers {
				add(layer, b.Label, number(b.Shares[i]), "", "", strconv.FormatBool(isPredicted), "false")
			}
		}
	}
	return csv.NewWriter(out).WriteAll(rows)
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
