package chart

import (
	"fmt"
	"strings"
	"testing"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

func TestALegendTakesAtMostAFifth(t *testing.T) {
	for _, width := range []vg.Length{0, 4 * vg.Centimeter, 17 * vg.Centimeter} {
		for _, curves := range []int{1, 6, 30} {
			var p Panel
			for i := range curves {
				label := fmt.Sprint(strings.Repeat("word ", 2*i), i)
				p.Curves = append(p.Curves, Curve{Label: label, Marks: []Mark{{X: 1, Y: 1}, {X: 2, Y: float64(i)}}})
			}
			l := New(Figure{Panels: []Panel{p}, Width: width})
			if share := l.legend.height() / l.Height; share == 0 || share > 0.2 {
				t.Errorf("%d curves in %v points: the legend takes %.2f", curves, width, share)
			}
		}
	}
}

func TestCountsThatDoubleGetALogAxis(t *testing.T) {
	for _, test := range []struct {
		counts []float64
		want   bool
	}{
		{[]float64{1, 2, 4, 8}, true},
		{[]float64{1, 2, 4, 8, 16, 32, 64, 96, 192, 288, 384}, true},
		{[]float64{1, 20, 40, 60, 80}, false},
		{[]float64{152, 168, 189, 211}, false},
		{[]float64{1, 2}, false},
	} {
		if got := isGeometric(test.counts); got != test.want {
			t.Errorf("%v: got %v", test.counts, got)
		}
	}
}

func TestWrappedTextFitsAndIsWhole(t *testing.T) {
	const label = "n = 16, schedule = shuffled, averylongwordwithoutanyspaceinit (predicted)"
	b := smallFace.wrap(label, 100)
	squeeze := strings.NewReplacer(" ", "").Replace
	if b.width() > 100 || b.lines[0] != "n = 16," || squeeze(strings.Join(b.lines, "")) != squeeze(label) {
		t.Errorf("%q", b.lines)
	}
}

func TestLettersBeyondASCIIHaveOutlinesOrAreNamed(t *testing.T) {
	face := font.DefaultCache.Lookup(smallFace.Font, 10)
	for _, r := range "éβЖ×" {
		if len(outline(face, r, vg.Point{})) < 5 {
			t.Errorf("%c has no outline", r)
		}
	}
	if got := (Figure{Title: "Fejér β Жук", Caption: "测试"}).Unprintable(); len(got) != 1 || got[0] != "测试" {
		t.Errorf("%q", got)
	}
}

func TestAShortLogAxisHasTwoTicks(t *testing.T) {
	for _, s := range []scale{{min: 11, max: 95, log: true}, {min: 3.1, max: 70, log: true}} {
		if ticks := s.ticks(45, func(string) vg.Length { return 16 }); len(ticks) < 2 {
			t.Errorf("%v to %v: %v", s.min, s.max, ticks)
		}
	}
}
