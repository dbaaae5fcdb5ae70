package report

import (
	"image/color"
	"slices"
	"sort"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"lpscale/internal/text"
)

const (
	chartWidth  = 16 * vg.Centimeter
	chartHeight = 9.5 * vg.Centimeter
	chartMargin = 3 * vg.Millimeter
	legendRow   = 13 // points
	// maxMarkers is roughly how many markers are drawn on a curve with many points.
	maxMarkers = 16
)

// chart is a figure laid out. The legend has a strip of its own below the axes, so that it can
// never cover data.
type chart struct {
	plot   *plot.Plot
	legend plot.Legend
	rows   int
}

func newChart(f figure) (*chart, error) {
	c := &chart{plot: plot.New(), legend: plot.NewLegend()}
	p := c.plot
	p.X.Label.Text, p.Y.Label.Text = f.xLabel, f.yLabel
	if !slices.ContainsFunc(f.curves, func(c curve) bool { return !c.predicted }) && !f.plane {
		p.Y.Label.Text += ", predicted"
	}
	p.X.Label.Padding, p.Y.Label.Padding = 3, 3
	c.legend.Top, c.legend.Left, c.legend.ThumbnailWidth = true, true, 30
	c.legend.TextStyle.Font.Size = 9.5
	c.legend.Padding = legendRow - c.legend.TextStyle.Rectangle("L").Max.Y

	grid := plotter.NewGrid()
	grid.Vertical.Color = color.Gray{Y: 228}
	grid.Horizontal.Color = grid.Vertical.Color
	p.Add(grid)
	var oversubscribed plotter.XYs
	for i, curve := range f.curves {
		if err := c.addCurve(curve, i); err != nil {
			return nil, err
		}
		for _, m := range curve.marks {
			if m.oversubscribed {
				oversubscribed = append(oversubscribed, plotter.XY{X: m.x, Y: m.y})
			}
		}
	}
	if len(oversubscribed) > 0 {
		rings := &plotter.Scatter{
			XYs:        oversubscribed,
			GlyphStyle: draw.GlyphStyle{Color: color.Black, Radius: 6, Shape: draw.RingGlyph{}},
		}
		p.Add(rings)
		c.addLegend("oversubscribed: more busy ranks than cores", rings)
	}
	scaleAxes(p, f)
	if f.ideal != nil {
		ideal := plotter.NewFunction(f.ideal)
		ideal.Samples = 2 // straight, as both axes are linear or both logarithmic
		ideal.LineStyle = draw.LineStyle{Color: color.Gray{Y: 90}, Width: 0.8, Dashes: []vg.Length{1, 2.5}}
		p.Add(ideal)
		c.addLegend("ideal", ideal)
	}
	return c, nil
}

// errorBars adapts the marks that have an interval.
type errorBars []mark

func (e errorBars) Len() int                         { return len(e) }
func (e errorBars) XY(i int) (x, y float64)          { return e[i].x, e[i].y }
func (e errorBars) YError(i int) (low, high float64) { return e[i].y - e[i].low, e[i].high - e[i].y }

func (c *chart) addCurve(curve curve, number int) error {
	line, points, err := plotter.NewLinePoints(errorBars(curve.marks))
	if err != nil {
		return err
	}
	line.LineStyle, points.GlyphStyle = styleOf(number, curve.predicted)
	bars := slices.DeleteFunc(slices.Clone(curve.marks), func(m mark) bool { return m.low >= m.high })
	if len(bars) > 0 {
		plotted, err := plotter.NewYErrorBars(errorBars(bars))
		if err != nil {
			return err
		}
		plotted.Color, plotted.Width, plotted.CapWidth = line.Color, 0.7, 5
		c.plot.Add(plotted)
	}
	every := len(curve.marks) / maxMarkers
	if curve.outline {
		points.XYs, points.Radius = nil, 0
	} else if every > 1 {
		points.XYs = nil
		for i := (number * every / 3) % every; i < len(curve.marks); i += every {
			points.XYs = append(points.XYs, line.XYs[i])
		}
	}
	if curve.level {
		level := plotter.NewFunction(func(float64) float64 { return curve.marks[0].y })
		level.LineStyle, level.Samples = line.LineStyle, 2
		c.plot.Add(level)
	}
	c.plot.Add(line, points)
	c.addLegend(curve.label, line, points)
	return nil
}

// addLegend adds a legend entry, on as many rows as it needs. A very long label is shortened in the
// middle, as its end says whether it is predicted.
func (c *chart) addLegend(label string, thumbnails ...plot.Thumbnailer) {
	const maxRunes = 300
	runes := []rune(text.OneLine(label))
	if len(runes) > maxRunes {
		runes = slices.Concat(runes[:maxRunes/2], []rune("..."), runes[len(runes)-maxRunes/2:])
	}
	for ; len(runes) > 0; thumbnails = nil {
		fit := sort.Search(len(runes), func(n int) bool {
			return c.legend.TextStyle.Width(string(runes[:n+1])) > chartWidth-2*chartMargin-50
		})
		for end := fit; fit < len(runes) && end > fit/2; end-- {
			if runes[end-1] == ' ' {
				fit = end
				break
			}
		}
		c.legend.Add(string(runes[:fit]), thumbnails...)
		c.rows++
		runes = runes[fit:]
	}
}

func (c *chart) legendHeight() vg.Length { return vg.Length(c.rows*legendRow) + chartMargin }

func (c *chart) size() (width, height vg.Length) { return chartWidth, chartHeight + c.legendHeight() }

func (c *chart) draw(canvas draw.Canvas) {
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	c.plot.Draw(draw.Crop(canvas, chartMargin, -chartMargin, c.legendHeight()+chartMargin, -chartMargin))
	c.legend.Draw(draw.Crop(canvas, 2*chartMargin, 0, 0, -chartHeight))
}
