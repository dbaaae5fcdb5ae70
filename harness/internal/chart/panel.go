package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	tickLength = 3 // points, as are the next
	tickGap    = 2
	titleGap   = 4
	// labelGap is the least space between two labels of ticks.
	labelGap = 6
	// maxMarkers is roughly how many markers are drawn on a curve with many points.
	maxMarkers = 24
)

// placed is a panel with its scales and its frame.
type placed struct {
	Panel
	x, y                  scale
	xTicks, yTicks        []float64
	title, xLabel, yLabel block
	// cell is all of the panel, and frame the part that holds the data.
	cell, frame vg.Rectangle
}

// placePanels puts panels in a grid, with frames of one size.
func placePanels(panels []Panel, grid vg.Rectangle, columns int, isShared bool) []placed {
	rows := (len(panels) + columns - 1) / columns
	size := vg.Point{X: grid.Size().X / vg.Length(columns), Y: grid.Size().Y / vg.Length(rows)}
	all := make([]placed, len(panels))
	var top, bottom, left vg.Length
	for i, panel := range panels {
		p := &all[i]
		p.Panel = panel
		p.cell.Min = vg.Point{
			X: grid.Min.X + vg.Length(i%columns)*size.X,
			Y: grid.Max.Y - vg.Length(i/columns+1)*size.Y,
		}
		p.cell.Max = p.cell.Min.Add(size)
		p.title = smallFace.wrap(panel.Title, size.X-3*gap)
		p.title.lines = p.title.lines[:min(len(p.title.lines), maxTitleLines)]
		switch {
		case !isShared:
			p.x, p.y = fitScales(panels[i : i+1])
			p.xLabel = labelFace.wrap(panel.X.Label, 0.7*size.X)
		case i == 0:
			p.x, p.y = fitScales(panels)
		default:
			p.x, p.y = all[0].x, all[0].y
		}
		top = max(top, p.title.height()+min(p.title.height(), titleGap)+gap)
		bottom = max(bottom, p.xLabel.height()+smallFace.lineHeight()+tickLength+tickGap+1)
	}
	height := size.Y - top - bottom
	for i := range all {
		p := &all[i]
		if !isShared {
			p.yLabel = labelFace.wrap(p.Y.Label, height+top)
		}
		p.yTicks = p.y.ticks(height, func(string) vg.Length { return 1.5 * smallFace.lineHeight() })
		for _, v := range p.yTicks {
			left = max(left, p.yLabel.height()+2+smallFace.Width(tickLabel(v))+tickGap+tickLength)
		}
	}
	// A label at the end of the x axis reaches beyond it.
	const right = 9
	for i := range all {
		p := &all[i]
		p.frame = vg.Rectangle{
			Min: p.cell.Min.Add(vg.Point{X: left, Y: bottom}),
			Max: p.cell.Max.Sub(vg.Point{X: right, Y: top}),
		}
		if p.Bars == nil {
			p.xTicks = p.ticksOfX()
		}
	}
	return all
}

// ticksOfX returns the ticks of the x axis. Those of names are evenly spaced, and end with the last.
func (p placed) ticksOfX() (ticks []float64) {
	length := p.frame.Size().X
	if p.X.Names == nil {
		return p.x.ticks(length, func(label string) vg.Length { return smallFace.Width(label) + labelGap })
	}
	var widest vg.Length
	for _, name := range p.X.Names {
		widest = max(widest, smallFace.Width(name))
	}
	// The last label is moved in to stay within the panel, and so needs room for one and a half.
	step := math.Ceil(float64((1.5*widest+labelGap)/length) * (p.x.max - p.x.min))
	for v := p.x.counts[len(p.x.counts)-1]; v >= p.x.counts[0]; v -= max(step, 1) {
		ticks = append(ticks, v)
	}
	return ticks
}

// label returns the text of a tick.
func (a Axis) label(v float64) string {
	if a.Names != nil {
		return a.Names[int(v)-1]
	}
	return tickLabel(v)
}

// maxTitleLines keeps a title from taking its panel's place.
const maxTitleLines = 3

func (p placed) point(x, y float64) vg.Point {
	// A value far outside must still give a number that every format can hold.
	clamp := func(share float64) vg.Length { return vg.Length(min(max(share, -100), 100)) }
	size := p.frame.Size()
	return p.frame.Min.Add(vg.Point{X: clamp(p.x.at(x)) * size.X, Y: clamp(p.y.at(y)) * size.Y})
}

func (p placed) draw(c draw.Canvas) {
	f := p.frame
	middle := f.Min.Add(f.Max).Scale(0.5)
	// A title that is wider than the frame keeps within the cell.
	titleX := min(middle.X, p.cell.Max.X-p.title.width()/2)
	p.title.draw(c, vg.Point{X: titleX, Y: f.Max.Y + p.title.height() + titleGap}, text.XCenter)
	p.xLabel.draw(c, vg.Point{X: middle.X, Y: f.Min.Y - tickLength - tickGap - smallFace.lineHeight()}, text.XCenter)
	p.yLabel.drawUpwards(c, vg.Point{X: p.cell.Min.X, Y: middle.Y})
	for _, v := range p.yTicks {
		y := p.point(p.x.min, v).Y
		c.StrokeLine2(gridLine, f.Min.X, y, f.Max.X, y)
		c.StrokeLine2(axisLine, f.Min.X-tickLength, y, f.Min.X, y)
		at := vg.Point{X: f.Min.X - tickLength - tickGap, Y: y + smallFace.lineHeight()/2}
		block{face: smallFace, lines: []string{tickLabel(v)}}.draw(c, at, text.XRight)
	}
	for _, v := range p.xTicks {
		x := p.point(v, p.y.min).X
		c.StrokeLine2(gridLine, x, f.Min.Y, x, f.Max.Y)
		p.drawXTick(c, x, p.X.label(v))
	}

	inside := c
	inside.Rectangle = f
	p.drawBars(c)
	for _, curve := range p.Curves {
		p.drawBand(inside, curve)
	}
	for _, curve := range p.Curves {
		p.drawLine(inside, curve)
	}
	for i, curve := range p.Curves {
		if curve.IsSteps {
			p.drawStepMarkers(inside, curve, i)
		} else {
			p.drawMarks(inside, curve, i)
		}
	}
	c.StrokeLines(axisLine, []vg.Point{{X: f.Min.X, Y: f.Max.Y}, f.Min, {X: f.Max.X, Y: f.Min.Y}})
}

func (p placed) drawXTick(c draw.Canvas, x vg.Length, label string) {
	y := p.frame.Min.Y
	c.StrokeLine2(axisLine, x, y, x, y-tickLength)
	x = min(x, p.cell.Max.X-smallFace.Width(label)/2)
	block{face: smallFace, lines: []string{label}}.draw(c, vg.Point{X: x, Y: y - tickLength - tickGap/2}, text.XCenter)
}

// drawBand shades a curve's band in a light tint of its colour.
func (p placed) drawBand(c draw.Canvas, curve Curve) {
	marks := curve.course()
	if !curve.IsBand || len(marks) < 2 {
		return
	}
	outline := make([]vg.Point, 2*len(marks))
	for i, m := range marks {
		outline[i] = p.point(m.X, m.High)
		outline[len(outline)-1-i] = p.point(m.X, m.Low)
	}
	c.FillPolygon(tint(curve.Style.color(), 6), c.ClipPolygonXY(outline))
}

func (p placed) drawLine(c draw.Canvas, curve Curve) {
	var points []vg.Point
	style := curve.Style.line()
	switch {
	case curve.Guide != nil:
		style = guideLine
		const samples = 48
		for i := range samples + 1 {
			if x := p.x.value(float64(i) / samples); x > 0 {
				points = append(points, p.point(x, curve.Guide(x)))
			}
		}
	case curve.Level:
		points = []vg.Point{p.point(p.x.min, curve.Marks[0].Y), p.point(p.x.max, curve.Marks[0].Y)}
	case !curve.Style.NoLine:
		for i, m := range curve.course() {
			if curve.IsSteps && i > 0 {
				points = append(points, p.point(m.X, curve.Marks[i-1].Y))
			}
			points = append(points, p.point(m.X, m.Y))
		}
	}
	if len(points) > 1 {
		c.StrokeLines(style, c.ClipLinesXY(points)...)
	}
}

// drawMarks draws the markers of the panel's n-th curve, with their spread and their notes.
func (p placed) drawMarks(c draw.Canvas, curve Curve, n int) {
	thin := draw.LineStyle{Color: curve.Style.color(), Width: 0.6}
	every := len(curve.Marks)/maxMarkers + 1
	for i, m := range curve.Marks {
		at := p.point(m.X, m.Y)
		if !c.Contains(at) {
			continue
		}
		if m.Low < m.High {
			low := p.point(m.X, m.Low)
			high := p.point(m.X, m.High)
			bar := func(y vg.Length) []vg.Point { return []vg.Point{{X: at.X - 2, Y: y}, {X: at.X + 2, Y: y}} }
			c.StrokeLines(thin, c.ClipLinesY([]vg.Point{low, high}, bar(low.Y), bar(high.Y))...)
		} else if len(m.Samples) > 1 {
			for _, y := range m.Samples {
				if dot := p.point(m.X, y); c.Contains(dot) {
					c.FillPolygon(thin.Color, disc.outline(dot, 1.4))
				}
			}
		}
		if !curve.Style.NoMarkers && ((i+n)%every == 0 || m.Notes != 0 || curve.Style.NoLine) {
			curve.Style.drawMarker(c, at)
		}
		m.Notes.draw(c, at)
	}
}

// drawStepMarkers spreads the markers of the panel's n-th curve evenly, each curve's at other places.
func (p placed) drawStepMarkers(c draw.Canvas, curve Curve, n int) {
	const markers = 5
	for k := range markers {
		x := p.x.value((float64(k) + (float64(n)+0.5)/float64(len(p.Curves))) / markers)
		next := slices.IndexFunc(curve.Marks, func(m Mark) bool { return m.X > x })
		if next > 0 && c.Contains(p.point(x, curve.Marks[next-1].Y)) {
			curve.Style.drawMarker(c, p.point(x, curve.Marks[next-1].Y))
		}
	}
}

func (p placed) drawBars(c draw.Canvas) {
	slot := p.frame.Size().X / vg.Length(len(p.Bars))
	var widest vg.Length
	for _, b := range p.Bars {
		widest = max(widest, smallFace.Width(b.Label))
	}
	every := int(math.Ceil(float64((widest + labelGap) / slot)))
	for i, b := range p.Bars {
		x := p.frame.Min.X + (vg.Length(i)+0.5)*slot
		if (len(p.Bars)-1-i)%every == 0 {
			p.drawXTick(c, x, b.Label)
		}
		sum := 0.0
		for layer, share := range b.Shares {
			low := vg.Point{X: x - 0.4*slot, Y: p.point(0, sum).Y}
			sum = min(sum+max(share, 0), 100)
			if high := (vg.Point{X: x + 0.4*slot, Y: p.point(0, sum).Y}); high.Y-low.Y > 0.1 {
				drawLayer(c, p.colors[layer], vg.Rectangle{Min: low, Max: high})
			}
		}
	}
}

func drawLayer(c draw.Canvas, layer int, r vg.Rectangle) {
	c.SetColor(layerColors[layer%len(layerColors)])
	c.Fill(r.Path())
	c.SetLineStyle(draw.LineStyle{Color: guideLine.Color, Width: 0.3})
	c.Stroke(r.Path())
}
