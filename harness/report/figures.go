package report

import (
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/figure"
	"lpscale/harness/internal/metric"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// plot is a figure with the name of its files, and its title on the page.
type plot struct {
	chart.Figure
	name, heading string
	// warnings say how it falls short of what was ordered.
	warnings []string
	// isUnsolved is set where the caption says that the curves time a fixed number of steps.
	isUnsolved bool
}

// newPlot returns a plot without panels, whose caption gives what all its series share.
func newPlot(shared dimension.List) plot {
	f := chart.Figure{Caption: shared.String(), Multiples: true}
	return plot{Figure: f, isUnsolved: shared.Get(dimension.Goal) != ""}
}

const (
	// maxCurves is the most that can be told apart in one panel, and maxPanels the most in one figure.
	maxCurves = chart.Shapes
	maxPanels = 12
	// maxIdeals is the most ideal lines in a panel.
	maxIdeals = 3
)

// plots returns the ordered plots and the default ones. Unless they are wanted, it only checks the orders.
func (b *builder) plots(ordered []figure.Spec, areWanted bool) (plots []plot, err error) {
	for _, spec := range ordered {
		p, err := b.orderedPlot(spec)
		if err != nil {
			return nil, err
		}
		plots = append(plots, p)
	}
	if !areWanted {
		return nil, nil
	}
	for _, p := range b.defaultPlots() {
		if !slices.ContainsFunc(plots, func(other plot) bool { return strings.EqualFold(other.name, p.name) }) {
			plots = append(plots, p)
		}
	}
	return plots, nil
}

// defaultPlots returns each default plot of the registry that has something to show.
func (b *builder) defaultPlots() []plot {
	styles := stylesOf(b.Series)
	var plots []plot
	for _, k := range figure.Registry {
		switch {
		case !k.IsDefault:
		case k.Form == figure.Bars:
			f := breakdownPlot(b.Series, func(_ analysis.Series, own string) string { return own })
			// Each page is slow to draw, and the tables have the rest.
			f.Panels = f.Panels[:min(len(f.Panels), 2*maxPanels)]
			plots = append(plots, numbered(k.Name, paginate(k.Heading, f))...)
		case k.Form == figure.Profiles:
			for i, f := range b.profileFigures(entrantName) {
				plots = append(plots, plot{Figure: f, name: numberedName(k.Name, i), heading: k.Heading})
			}
		case k.Form == figure.Forecasts:
			plots = append(plots, numbered(k.Name, b.predictionPlots(k.Heading))...)
		case k.Form == figure.Paths:
			plots = append(plots, numbered(k.Name, pursuitPictures(b.Series))...)
		case k.Y == figure.EachPrinted:
			for _, name := range printedNames(b.Series) {
				one := k
				one.Name = k.Name + "-" + strings.ReplaceAll(name, " ", "-")
				one.Y = name
				plots = append(plots, b.curvePages(one, styles)...)
			}
		default:
			plots = append(plots, b.curvePages(k, styles)...)
		}
	}
	return plots
}

// printedNames lists the metrics that some series read from their programs' output, but for the phases. A summary
// may come from anywhere, so it leaves out a name that could not be part of a file's.
func printedNames(series []analysis.Series) []string {
	var names []string
	for _, s := range series {
		for _, m := range s.MetricList {
			if m.IsPrinted() && !m.IsPhase && metric.IsName(m.Name) && !slices.Contains(names, m.Name) {
				names = append(names, m.Name)
			}
		}
	}
	return names
}

// curvePages returns the pages of one kind of plot. Single points alone make no plot.
func (b *builder) curvePages(k figure.Kind, styles seriesStyles) []plot {
	var pages []plot
	for _, v := range b.curvePlots(k) {
		if slices.ContainsFunc(v.curves, func(t seriesCurve) bool { return len(t.Marks) > 1 }) {
			pages = append(pages, paginate(v.heading, v.plot(styles))...)
		}
	}
	return numbered(k.Name, pages)
}

// curveDifferences returns the dimensions that tell each curve from the others, and those that all share.
func curveDifferences(curves []seriesCurve) (own []dimension.List, shared dimension.List) {
	return dimension.Differences(list.Map(curves, func(t seriesCurve) dimension.List {
		return slices.Concat(t.series.DimensionList, t.ownDimensions)
	}))
}

// apply gives each curve its series' style. Where series have several curves, each variant gets a marker.
func (styles seriesStyles) apply(curves []seriesCurve, own []dimension.List) {
	hasSeveral := slices.ContainsFunc(curves, func(t seriesCurve) bool { return t.ownDimensions != nil })
	hasProblems := len(slices.Concat(own...).Of(dimension.Problem)) > 0
	problems := numbering{}
	variants := numbering{}
	for i := range curves {
		style, ok := styles[curves[i].series.Label()]
		problem, variant := split(own[i])
		if !ok {
			style = chart.Style{Color: problems.of(problem.String()), IsPredicted: curves[i].series.Predicted}
		}
		if hasSeveral || !ok {
			style.Shape = variants.of(variant.String())
			style.Fill = style.Color
			if !hasProblems {
				style.Color, style.Fill = style.Shape, style.Shape/chart.Shapes
			}
		}
		curves[i].Style = style
	}
}

// plot draws the curves in one panel if they can be told apart there, and otherwise in one panel for each problem.
func (v curvePlot) plot(styles seriesStyles) plot {
	own, shared := curveDifferences(v.curves)
	styles.apply(v.curves, own)
	common := v.origin()
	v.y.Label = common.Figure(v.y.Label)
	label := func(t seriesCurve, own dimension.List) string {
		return (origin(t.series) && !common).Label(own.String())
	}
	f := newPlot(shared)
	if canShare(v.curves) {
		for i := range v.curves {
			v.curves[i].Label = label(v.curves[i], own[i])
		}
		f.Panels = []chart.Panel{mergeCoinciding(v.panel(v.curves))}
		return f
	}
	var titles []string
	groups := map[string][]seriesCurve{}
	for i, t := range v.curves {
		problem, variant := split(own[i])
		if t.ownDimensions != nil { // a series with several curves has a panel to itself
			problem = own[i].Where(func(d dimension.Dimension) bool { return !slices.Contains(t.ownDimensions, d) })
			variant = t.ownDimensions
		}
		t.Label = label(t, variant)
		title := problem.String()
		if groups[title] == nil {
			titles = append(titles, title)
		}
		groups[title] = append(groups[title], t)
	}
	variants := numbering{}
	for _, title := range titles {
		for curves := range slices.Chunk(groups[title], maxCurves) {
			// The legend is shared, so a panel's title says what its colour would.
			for i := range curves {
				n := variants.of(curves[i].Label)
				curves[i].Style.Color, curves[i].Style.Shape, curves[i].Style.Fill = n, n, n/chart.Shapes
			}
			p := v.panel(curves)
			p.Title = strings.TrimSpace(title + coincidenceNote(p))
			f.Panels = append(f.Panels, p)
		}
	}
	return f
}

// origin is Predicted only if every curve is.
func (v curvePlot) origin() text.Origin {
	return commonOrigin(list.Map(v.curves, func(c seriesCurve) analysis.Series { return c.series }))
}

// canShare reports whether curves are few, and differ by more than their colours.
func canShare(curves []seriesCurve) bool {
	looks := map[chart.Style]bool{}
	for _, t := range curves {
		looks[chart.Style{Shape: t.Style.Shape % chart.Shapes, Fill: t.Style.Fill % chart.Fills,
			IsPredicted: t.Style.IsPredicted}] = true
	}
	return len(curves) <= maxCurves && len(looks) == len(curves)
}

// panel holds some of a plot's curves, with their ideal lines.
func (v curvePlot) panel(curves []seriesCurve) chart.Panel {
	p := chart.Panel{X: v.x, Y: v.y}
	var heights []float64
	var ideals []chart.Curve
	for _, t := range curves {
		p.Curves = append(p.Curves, t.Curve)
		if t.ideal != nil && !slices.Contains(heights, t.ideal(1)) {
			heights = append(heights, t.ideal(1))
			ideals = append(ideals, chart.Curve{Label: "ideal", Guide: t.ideal})
		}
	}
	if len(ideals) > maxIdeals {
		best := slices.Max(heights)
		if v.y.Scale == chart.Log && curves[0].series.Result().Better == metric.Lower {
			best = slices.Min(heights)
		}
		ideals = ideals[slices.Index(heights, best):][:1]
		ideals[0].Label = "best ideal"
	}
	p.Curves = append(p.Curves, ideals...)
	return p
}

// mergeCoinciding draws curves that would hide each other as one, under all their labels.
func mergeCoinciding(p chart.Panel) chart.Panel {
	var curves []chart.Curve
	for _, group := range chart.Coinciding(p) {
		c := p.Curves[group[0]]
		c.Marks = slices.Clone(c.Marks)
		for _, i := range group[1:] {
			c.Label += "; " + p.Curves[i].Label
			for k, m := range p.Curves[i].Marks {
				c.Marks[k].Notes |= m.Notes
			}
		}
		if len(group) > 1 {
			c.Label += " (coincide)"
		}
		curves = append(curves, c)
	}
	p.Curves = curves
	return p
}

// coincidenceNote says, for a panel whose legend is shared, that some of its curves hide others.
func coincidenceNote(p chart.Panel) string {
	if len(chart.Coinciding(p)) == len(p.Curves) {
		return ""
	}
	return " (curves coincide)"
}

// paginate splits a figure that has too many panels, and drops one that has none.
func paginate(heading string, f plot) []plot {
	var pages []plot
	for panels := range slices.Chunk(f.Panels, maxPanels) {
		page := f
		page.heading, page.Panels = heading, panels
		pages = append(pages, page)
	}
	return pages
}

// numbered names the pages of one kind of plot: speedup, speedup-2 and so on.
func numbered(kind string, pages []plot) []plot {
	for i := range pages {
		pages[i].name = numberedName(kind, i)
	}
	return pages
}

func numberedName(kind string, i int) string {
	if i == 0 {
		return kind
	}
	return fmt.Sprint(kind, "-", i+1)
}
