package chart

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// pdfCanvas draws text beyond ASCII as outlines, as vgpdf takes each byte for a character.
type pdfCanvas struct{ *vgpdf.Canvas }

func (c pdfCanvas) FillString(face font.Face, at vg.Point, s string) {
	if !strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII }) {
		c.Canvas.FillString(face, at, s)
		return
	}
	for i, r := range s {
		start := at.Add(vg.Point{X: face.Width(s[:i]+string(r)) - face.Width(string(r))})
		if path := outline(face, r, start); len(path) > 0 {
			c.Fill(path)
		}
	}
}

// outline returns the outline of a character at a point of its baseline, or nothing if it has none.
func outline(face font.Face, r rune, at vg.Point) vg.Path {
	const em = 1024
	index, _ := face.Face.GlyphIndex(nil, r) // 0 is the font's sign for a missing one
	segments, _ := face.Face.LoadGlyph(nil, index, fixed.I(em), nil)
	scale := face.Font.Size / vg.Length(fixed.I(em))
	var path vg.Path
	var pen vg.Point
	for _, segment := range segments {
		var p [3]vg.Point
		for i, arg := range segment.Args {
			p[i] = at.Add(vg.Point{X: vg.Length(arg.X) * scale, Y: -vg.Length(arg.Y) * scale})
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
			pen = p[0]
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
			pen = p[0]
		case sfnt.SegmentOpQuadTo: // a PDF has only cubic curves
			path.CubeTo(pen.Add(p[0].Sub(pen).Scale(2.0/3)), p[1].Add(p[0].Sub(p[1]).Scale(2.0/3)), p[1])
			pen = p[1]
		default:
			path.CubeTo(p[0], p[1], p[2])
			pen = p[2]
		}
	}
	return path
}

// Unprintable returns the texts of a figure that have a character which the font lacks.
func (f Figure) Unprintable() []string {
	texts := []string{f.Title, f.Caption}
	for _, p := range f.Panels {
		texts = append(texts, p.Title, p.X.Label, p.Y.Label)
		for _, c := range p.Curves {
			texts = append(texts, c.Label)
		}
	}
	face := font.DefaultCache.Lookup(smallFace.Font, smallFace.Font.Size).Face
	isMissing := func(r rune) bool {
		index, _ := face.GlyphIndex(nil, r) // 0 for any that it cannot give
		return index == 0 && r > unicode.MaxASCII
	}
	return slices.DeleteFunc(texts, func(s string) bool { return !strings.ContainsFunc(s, isMissing) })
}
