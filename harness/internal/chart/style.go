package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Style is the look of a curve. Its numbers go round in their tables.
type Style struct {
	Color, Shape, Fill int
	// IsPredicted makes the line dashed.
	IsPredicted bool
	// NoLine leaves only markers, which are then larger. NoMarkers leaves only the line.
	NoLine, NoMarkers bool
	// Faint makes the line thin and light.
	Faint bool
}

// The numbers of shapes and fills that can be told apart.
const (
	Shapes = len(shapes)
	Fills  = 3 // solid, hollow and half
)

// palette is dark enough for print, and safe for the common kinds of colour blindness.
var palette = []color.RGBA{
	{R: 0x00, G: 0x44, B: 0x88, A: 0xff}, // blue
	{R: 0xd5, G: 0x5e, B: 0x00, A: 0xff}, // orange
	{R: 0x00, G: 0x8a, B: 0x66, A: 0xff}, // green
	{R: 0x11, G: 0x11, B: 0x11, A: 0xff}, // black
	{R: 0xb8, G: 0x5c, B: 0x9a, A: 0xff}, // purple
	{R: 0x99, G: 0x77, B: 0x00, A: 0xff}, // ochre
}

// layerColors differ in lightness, from one to the next, and the first four from one another.
var layerColors = []color.RGBA{
	{R: 0xdc, G: 0xe9, B: 0xf5, A: 0xff},
	{R: 0xd5, G: 0x5e, B: 0x00, A: 0xff},
	{R: 0x00, G: 0x2b, B: 0x55, A: 0xff},
	{R: 0x8f, G: 0xcf, B: 0xb5, A: 0xff},
	{R: 0x7a, G: 0x3b, B: 0x69, A: 0xff},
	{R: 0xf0, G: 0xd8, B: 0x60, A: 0xff},
	{R: 0x2f, G: 0x7f, B: 0xc1, A: 0xff},
	{R: 0xff, G: 0xff, B: 0xff, A: 0xff},
	{R: 0x3d, G: 0x5a, B: 0x1e, A: 0xff},
	{R: 0xe8, G: 0xa0, B: 0xb8, A: 0xff},
	{R: 0x11, G: 0x11, B: 0x11, A: 0xff},
	{R: 0x99, G: 0x99, B: 0x99, A: 0xff},
}

var (
	axisLine  = draw.LineStyle{Color: color.Black, Width: 0.6}
	gridLine  = draw.LineStyle{Color: color.Gray{Y: 228}, Width: 0.4}
	guideLine = draw.LineStyle{Color: color.Gray{Y: 90}, Width: 0.8, Dashes: []vg.Length{1, 2.5}}
	noteLine  = draw.LineStyle{Color: color.Black, Width: 0.7}
)

// shape is a regular polygon, or a star where inner is below 1.
type shape struct {
	corners           int
	turn, inner, size float64
}

var (
	disc   = shape{corners: 16, inner: 1, size: 0.8}
	square = shape{corners: 4, turn: 0.125, inner: 1, size: 1}
	shapes = [...]shape{
		disc,
		{corners: 3, inner: 1, size: 1.1}, // triangle
		square,
		{corners: 4, inner: 1, size: 1.05}, // diamond
		{corners: 3, turn: 0.5, inner: 1, size: 1.1}, // inverted triangle
		{corners: 10, inner: 0.45, size: 1.3},        // star
	}
)

// outline returns the corners around a centre, and the first two again, which closes it cleanly.
func (s shape) outline(at vg.Point, radius float64) []vg.Point {
	corners := make([]vg.Point, s.corners, s.corners+2)
	for i := range corners {
		r := radius * s.size
		if i%2 == 1 {
			r *= s.inner
		}
		sin, cos := math.Sincos(2 * math.Pi * (s.turn + float64(i)/float64(s.corners)))
		corners[i] = at.Add(vg.Point{X: vg.Length(r * sin), Y: vg.Length(r * cos)})
	}
	return append(corners, corners[:2]...)
}

func (s Style) color() color.RGBA { return palette[s.Color%len(palette)] }

// tint returns a colour that is so many times as light. It is opaque, so that every format can hold it.
func tint(c color.RGBA, times uint8) color.RGBA {
	for _, part := range []*uint8{&c.R, &c.G, &c.B} {
		*part = 255 - (255-*part)/times
	}
	return c
}

func (s Style) line() draw.LineStyle {
	line := draw.LineStyle{Color: s.color(), Width: 1.1}
	if s.Faint {
		line = draw.LineStyle{Color: tint(s.color(), 2), Width: 0.6}
	}
	if s.IsPredicted {
		line.Dashes = []vg.Length{5, 3}
	}
	return line
}

func (s Style) drawMarker(c draw.Canvas, at vg.Point) {
	radius := 2.8
	if s.NoLine {
		radius = 4.2
	}
	corners := shapes[s.Shape%Shapes].outline(at, radius)
	polygon := corners[:len(corners)-2]
	if s.Fill%Fills == 0 {
		c.FillPolygon(s.color(), polygon)
	} else if !s.NoLine { // a published value must not hide a curve
		c.FillPolygon(color.White, polygon)
	}
	if s.Fill%Fills == 2 {
		left := c
		left.Rectangle = vg.Rectangle{Min: at.Sub(vg.Point{X: 9, Y: 9}), Max: at.Add(vg.Point{Y: 9})}
		c.FillPolygon(s.color(), left.ClipPolygonX(polygon))
	}
	c.StrokeLines(draw.LineStyle{Color: s.color(), Width: 0.8}, corners)
}

// noteKeys are the notes in the order of the legend.
var noteKeys = []struct {
	note  Notes
	label string
}{
	{note: Recommended, label: "recommended"},
	{note: Boundary, label: "boundary"},
	{note: Oversubscribed, label: "oversubscribed"},
	{note: Above, label: "at least"},
	{note: Below, label: "at most"},
	{note: Change, label: "a change begins"},
}

func (n Notes) draw(c draw.Canvas, at vg.Point) {
	from := func(x, y vg.Length) vg.Point { return at.Add(vg.Point{X: x, Y: y}) }
	if n&Recommended != 0 {
		c.StrokeLines(noteLine, square.outline(at, 6.2))
	}
	if n&Boundary != 0 {
		c.StrokeLines(noteLine, disc.outline(at, 7.6))
	}
	if n&Change != 0 {
		c.StrokeLines(noteLine, disc.outline(at, 5))
	}
	if n&Oversubscribed != 0 {
		c.StrokeLines(noteLine, []vg.Point{from(-5, -5), from(5, 5)}, []vg.Point{from(-5, 5), from(5, -5)})
	}
	for _, arrow := range []struct {
		note Notes
		sign vg.Length
	}{{note: Above, sign: 1}, {note: Below, sign: -1}} {
		if n&arrow.note != 0 {
			tip := from(0, 8*arrow.sign)
			c.StrokeLines(noteLine, []vg.Point{at, tip}, []vg.Point{from(-2, 5*arrow.sign), tip, from(2, 5*arrow.sign)})
		}
	}
}
