package report

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// palette is dark enough for print, and safe for the common kinds of colour blindness. Colour is
// never the only cue: every curve of a figure has a marker of its own.
var palette = []color.RGBA{
	{R: 0x00, G: 0x44, B: 0x88, A: 0xff}, // blue
	{R: 0xd5, G: 0x5e, B: 0x00, A: 0xff}, // orange
	{R: 0x00, G: 0x8a, B: 0x66, A: 0xff}, // green
	{R: 0x11, G: 0x11, B: 0x11, A: 0xff}, // black
	{R: 0xb8, G: 0x5c, B: 0x9a, A: 0xff}, // purple
	{R: 0x99, G: 0x77, B: 0x00, A: 0xff}, // ochre
}

// marker is a regular polygon, or a star where inner is below 1.
type marker struct {
	corners     int
	turn, inner float64
	hollow      bool
}

var markers = []marker{
	{corners: 24, inner: 1},             // disc
	{corners: 4, turn: 0.125, inner: 1}, // square
	{corners: 3, inner: 1},              // triangle
	{corners: 4, inner: 1},              // diamond
	{corners: 3, turn: 0.5, inner: 1},   // inverted triangle
	{corners: 10, inner: 0.45},          // star
}

// DrawGlyph implements draw.GlyphDrawer.
func (m marker) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	corners := make([]vg.Point, m.corners, m.corners+2)
	for i := range corners {
		radius := float64(style.Radius)
		if m.corners > 10 {
			radius *= 0.8 // a disc looks larger than a polygon of the same radius
		} else if i%2 == 1 {
			radius *= m.inner
		}
		sin, cos := math.Sincos(2 * math.Pi * (m.turn + float64(i)/float64(m.corners)))
		corners[i] = at.Add(vg.Point{X: vg.Length(radius * sin), Y: vg.Length(radius * cos)})
	}
	fill := style.Color
	if m.hollow {
		fill = color.White
	}
	c.FillPolygon(fill, corners)
	c.StrokeLines(draw.LineStyle{Color: style.Color, Width: 0.8}, append(corners, corners[:2]...))
}

// styleOf returns the line and marker styles of a figure's n-th curve. Only predictions are dashed.
func styleOf(n int, predicted bool) (draw.LineStyle, draw.GlyphStyle) {
	line := draw.LineStyle{Color: palette[n%len(palette)], Width: 1.2}
	if predicted {
		line.Dashes = []vg.Length{5, 3}
	}
	shape := markers[(n+n/len(markers))%len(markers)]
	shape.hollow = n >= len(markers)
	return line, draw.GlyphStyle{Color: line.Color, Radius: 3.3, Shape: shape}
}
