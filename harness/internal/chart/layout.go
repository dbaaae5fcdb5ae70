package chart

import (
	"cmp"
	"image/color"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// defaultWidth leaves the text at 7 points in a column of 8.5 cm.
	defaultWidth = 11 * vg.Centimeter
	// minPanelWidth is the least width of a panel with labels of its own, and minMultipleWidth of one without.
	minPanelWidth    = 5.2 * vg.Centimeter
	minMultipleWidth = 3.1 * vg.Centimeter
	minPanelHeight   = 2.6 * vg.Centimeter

	margin = 5 // points, as are the next
	gap    = 4
	// legendShare is the most of a figure's height that its legend may take.
	legendShare = 0.19
)

// Layout is a figure with a place for everything.
type Layout struct {
	Width, Height vg.Length

	title, caption block
	// xLabel and yLabel are the axis labels that small multiples share.
	xLabel, yLabel block
	legend         legend
	panels         []placed
	// grid is where the panels are.
	grid vg.Rectangle
}

// New lays out a figure. Each of its panels must have a mark or a bar.
func New(f Figure) *Layout {
	f.Panels = withLayerColors(f.Panels)
	l := &Layout{Width: cmp.Or(f.Width, defaultWidth)}
	inner := l.Width - 2*margin
	l.title = titleFace.wrap(f.Title, inner)
	l.caption = smallFace.wrap(f.Caption, inner)
	l.legend = newLegend(f.Panels, inner)

	isShared := f.Multiples && len(f.Panels) > 1
	columns := min(cmp.Or(f.Columns, gridColumns(f.Panels, inner, isShared)), len(f.Panels))
	rows := (len(f.Panels) + columns - 1) / columns
	if isShared {
		l.xLabel = labelFace.wrap(f.Panels[0].X.Label, inner)
	}
	below := l.caption.height() + l.legend.height() + l.xLabel.height() + gap
	above := l.title.height() + min(l.title.height(), gap)
	cell := min(max(0.72*inner/vg.Length(columns), 3.4*vg.Centimeter), 8*vg.Centimeter)
	l.Height = cmp.Or(f.Height, 2*margin+above+below+vg.Length(rows)*cell)
	l.Height = max(l.Height, 2*margin+above+below+vg.Length(rows)*minPanelHeight, l.legend.height()/legendShare)

	l.grid = vg.Rectangle{
		Min: vg.Point{X: margin, Y: margin + below},
		Max: vg.Point{X: l.Width - margin, Y: l.Height - margin - above},
	}
	if isShared {
		l.yLabel = labelFace.wrap(f.Panels[0].Y.Label, l.grid.Size().Y)
		l.grid.Min.X += l.yLabel.height() + 2
	}
	l.panels = placePanels(f.Panels, l.grid, columns, isShared)
	return l
}

// gridColumns returns how many panels stand side by side.
func gridColumns(panels []Panel, width vg.Length, isShared bool) int {
	most := int(width / minPanelWidth)
	if isShared {
		// A title should break only after a comma.
		cell := minMultipleWidth
		for _, p := range panels {
			for part := range strings.SplitAfterSeq(p.Title, ",") {
				cell = max(cell, smallFace.Width(part)+3*gap+labelFace.lineHeight())
			}
		}
		most = max(most, int(width/cell))
	}
	most = max(most, 1)
	rows := (len(panels) + most - 1) / most
	return (len(panels) + rows - 1) / rows
}

// Draw draws the figure on a canvas of its size.
func (l *Layout) Draw(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	center := l.Width / 2
	l.title.draw(c, vg.Point{X: center, Y: l.Height - margin}, text.XCenter)
	for _, p := range l.panels {
		p.draw(c)
	}
	l.yLabel.drawUpwards(c, vg.Point{X: margin, Y: (l.grid.Min.Y + l.grid.Max.Y) / 2})
	y := l.grid.Min.Y
	l.xLabel.draw(c, vg.Point{X: (l.grid.Min.X + l.grid.Max.X) / 2, Y: y}, text.XCenter)
	y -= l.xLabel.height() + gap
	l.legend.draw(c, vg.Point{X: center, Y: y})
	l.caption.draw(c, vg.Point{X: center, Y: y - l.legend.height()}, text.XCenter)
}
