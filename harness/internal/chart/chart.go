// Package chart lays out and draws figures of one or more panels. It knows nothing of what they show.
// All text is measured, so that none overlaps or is cut, and no cue depends on colour alone.
package chart

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

// Figure is one picture.
type Figure struct {
	// Title stands above the panels and Caption below the legend. Either may be empty.
	Title, Caption string
	Panels         []Panel
	// Multiples says that the panels show the same quantities, so that they share their axes.
	Multiples bool
	// Width and Height are 0 for the defaults.
	Width, Height vg.Length
	// Columns is the number of panels side by side, or 0 for as many as fit.
	Columns int
}

// Panel is a pair of axes with curves, or else with bars.
type Panel struct {
	Title  string
	X, Y   Axis
	Curves []Curve
	Bars   []Bar
	// Layers names the parts of each bar, from the bottom.
	Layers []string
	// IsPredicted says that the bars come from a model. A curve's Style says the same.
	IsPredicted bool
	// colors has the colour of each layer. Layers of one name have one colour throughout a figure.
	colors []int
}

// withLayerColors returns the panels with their colors set.
func withLayerColors(panels []Panel) []Panel {
	panels = slices.Clone(panels)
	var names []string
	for i := range panels {
		p := &panels[i]
		p.colors = nil
		for _, name := range p.Layers {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
			p.colors = append(p.colors, slices.Index(names, name))
		}
	}
	return panels
}

// Scale says whether an axis is linear or logarithmic.
type Scale string

// The scales. Without one, counts that double get a logarithmic axis, and anything else a linear one.
const (
	Linear Scale = "linear"
	Log    Scale = "log"
	// LogWithX is a y axis that is logarithmic where the x axis is.
	LogWithX Scale = "as x"
	// LogIfWide is a y axis that is logarithmic where its values span more than two orders of magnitude.
	LogIfWide Scale = "if wide"
)

// Axis describes the scale, range and label of a panel's x or y axis.
type Axis struct {
	Label string
	Scale Scale
	// Counts puts the ticks at the data.
	Counts bool
	// Names, unless it is nil, has the labels of the ticks at 1, 2 and so on.
	Names []string
	// Free lets a linear y axis start above 0.
	Free bool
	// Min and Max are nil to fit the data.
	Min, Max *float64
}

// Curve is one entry of the legend, which curves of the same label share.
type Curve struct {
	Label string
	Style Style
	Marks []Mark
	// Level draws the one mark's height across the whole panel.
	Level bool
	// IsSteps keeps the line at each mark's height up to the next mark, and puts a few markers along it.
	IsSteps bool
	// IsBand shades the area between the marks' intervals, and keeps all of it in view.
	IsBand bool
	// From, unless it is nil, is where the line and the band start. It is another curve's mark, and is not drawn again.
	From *Mark
	// Guide makes the curve a thin line of this function, which does not widen the axes much.
	Guide func(x float64) float64
}

// course returns the marks that the curve's line goes through.
func (c Curve) course() []Mark {
	if c.From != nil {
		return append([]Mark{*c.From}, c.Marks...)
	}
	return c.Marks
}

// Mark is a data point.
type Mark struct {
	X, Y float64
	// Low and High are 0 without an interval.
	Low, High float64
	// Samples are drawn as dots where there is no interval.
	Samples []float64
	Notes   Notes
}

// Notes are what is drawn around a mark.
type Notes uint8

// The notes.
const (
	Boundary Notes = 1 << iota
	Recommended
	Oversubscribed
	// Above and Below say on which side of the mark the true value lies.
	Above
	Below
	// Change marks where a history changes.
	Change
)

// Bar is a stack of shares that add up to 100.
type Bar struct {
	Label  string
	Shares []float64
}
