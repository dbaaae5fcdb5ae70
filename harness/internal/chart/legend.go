package chart

import (
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	keyWidth = 22
	keyGap   = 4
	entryGap = 11
)

// entry is a key and its label. The key is drawn about its centre.
type entry struct {
	label block
	key   func(c draw.Canvas, at vg.Point)
	// width is the width of the key.
	width vg.Length
}

func (e entry) extent() vg.Length { return e.width + keyGap + e.label.width() }

// legend is rows of entries. It has a strip of its own below the panels, so that it can never cover data.
type legend [][]entry

func newLegend(panels []Panel, width vg.Length) legend {
	var curves, keys []entry
	var labels []string
	add := func(list *[]entry, label string, keyWidth vg.Length, key func(draw.Canvas, vg.Point)) {
		if label != "" && !slices.Contains(labels, label) {
			labels = append(labels, label)
			*list = append(*list, entry{label: smallFace.wrap(label, width-keyWidth-keyGap), key: key, width: keyWidth})
		}
	}
	var notes Notes
	for _, p := range panels {
		for _, c := range p.Curves {
			if c.Guide != nil {
				add(&keys, c.Label, 14, func(canvas draw.Canvas, at vg.Point) { strokeKey(canvas, guideLine, at, 14) })
			} else {
				add(&curves, c.Label, keyWidth, c.Style.drawKey)
			}
			for _, m := range c.Marks {
				notes |= m.Notes
			}
		}
		for i, layer := range p.Layers {
			add(&curves, layer, 9, func(c draw.Canvas, at vg.Point) {
				half := vg.Point{X: 4, Y: 4}
				drawLayer(c, p.colors[i], vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)})
			})
		}
	}
	for _, k := range noteKeys {
		if notes&k.note != 0 {
			add(&keys, k.label, 11, k.note.draw)
		}
	}
	// The keys share the curves' row only if all fit in one.
	if together := flow(slices.Concat(curves, keys), width); len(together) <= 1 {
		return together
	}
	return slices.Concat(flow(curves, width), flow(keys, width))
}

// flow puts entries into the fewest rows, and makes those about equally full.
func flow(entries []entry, width vg.Length) legend {
	fill := func(most int) legend {
		var rows legend
		used := width
		for _, e := range entries {
			if used+e.extent() > width || len(rows[len(rows)-1]) == most {
				rows = append(rows, nil)
				used = 0
			}
			rows[len(rows)-1] = append(rows[len(rows)-1], e)
			used += e.extent() + entryGap
		}
		return rows
	}
	rows := fill(len(entries))
	if len(rows) > 1 {
		if even := fill((len(entries) + len(rows) - 1) / len(rows)); len(even) == len(rows) {
			return even
		}
	}
	return rows
}

func strokeKey(c draw.Canvas, line draw.LineStyle, at vg.Point, width vg.Length) {
	c.StrokeLine2(line, at.X-width/2, at.Y, at.X+width/2, at.Y)
}

func (s Style) drawKey(c draw.Canvas, at vg.Point) {
	if !s.NoLine {
		strokeKey(c, s.line(), at, keyWidth)
	}
	if !s.NoMarkers {
		s.drawMarker(c, at)
	}
}

func rowHeight(row []entry) vg.Length {
	var height vg.Length
	for _, e := range row {
		height = max(height, e.label.height())
	}
	return height + 2
}

func (l legend) height() vg.Length {
	var height vg.Length
	for _, row := range l {
		height += rowHeight(row)
	}
	return height
}

// draw hangs the rows from the middle of their top.
func (l legend) draw(c draw.Canvas, top vg.Point) {
	for _, row := range l {
		x := top.X + entryGap/2.0
		for _, e := range row {
			x -= (e.extent() + entryGap) / 2
		}
		for _, e := range row {
			e.key(c, vg.Point{X: x + e.width/2, Y: top.Y - smallFace.lineHeight()/2})
			e.label.draw(c, vg.Point{X: x + e.width + keyGap, Y: top.Y}, text.XLeft)
			x += e.extent() + entryGap
		}
		top.Y -= rowHeight(row)
	}
}
