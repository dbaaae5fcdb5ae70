package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"sort"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	words "lpscale/internal/text"
)

// typeface is plain text of a size. Nothing in it is markup.
type typeface struct{ text.Style }

func newTypeface(size vg.Length) typeface {
	return typeface{text.Style{Color: color.Black, Font: font.From(plot.DefaultFont, size),
		Handler: plot.DefaultTextHandler}}
}

var (
	titleFace = newTypeface(10.5)
	labelFace = newTypeface(10)
	smallFace = newTypeface(9)
)

// lineHeight is the distance from one line to the next.
func (t typeface) lineHeight() vg.Length { return 1.2 * t.Font.Size }

// block is text that has been broken into lines.
type block struct {
	face  typeface
	lines []string
}

// maxRunes is the length above which a text is shortened. It loses its middle, as its end may say
// that it is predicted.
const maxRunes = 140

// wrap breaks a text into lines of at most a width, after a comma, or else a space, where it can.
func (t typeface) wrap(s string, width vg.Length) block {
	runes := []rune(strings.TrimSpace(words.OneLine(s)))
	if len(runes) > maxRunes {
		runes = slices.Concat(runes[:maxRunes/2], []rune("..."), runes[len(runes)-maxRunes/2:])
	}
	b := block{face: t}
	for len(runes) > 0 {
		fit := len(runes)
		if t.Width(string(runes)) > width {
			fit = max(1, sort.Search(fit, func(n int) bool { return t.Width(string(runes[:n+1])) > width }))
			fit = cmp.Or(lastBreak(runes[:fit], ",;"), lastBreak(runes[:fit], " "), fit)
		}
		b.lines = append(b.lines, strings.TrimSpace(string(runes[:fit])))
		runes = runes[fit:]
	}
	return b
}

// lastBreak returns the place after the last of some characters, or 0 if that leaves too short a line.
func lastBreak(line []rune, after string) int {
	for end := len(line); end > len(line)/4; end-- {
		if strings.ContainsRune(after, line[end-1]) {
			return end
		}
	}
	return 0
}

func (b block) height() vg.Length { return vg.Length(len(b.lines)) * b.face.lineHeight() }

func (b block) width() vg.Length {
	var width vg.Length
	for _, line := range b.lines {
		width = max(width, b.face.Width(line))
	}
	return width
}

// draw hangs the block from a point, which align puts at its left, centre or right.
func (b block) draw(c draw.Canvas, top vg.Point, align text.XAlignment) {
	style := b.face.Style
	style.XAlign, style.YAlign = align, text.YTop
	for _, line := range b.lines {
		c.FillText(style, top, line)
		top.Y -= b.face.lineHeight()
	}
}

// drawUpwards draws the block turned to the left, with the middle of its first line's top at a point.
func (b block) drawUpwards(c draw.Canvas, left vg.Point) {
	style := b.face.Style
	style.XAlign, style.YAlign, style.Rotation = text.XCenter, text.YTop, math.Pi/2
	for _, line := range b.lines {
		c.FillText(style, left, line)
		left.X += b.face.lineHeight()
	}
}
