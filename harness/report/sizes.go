package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/document"
	"lpscale/harness/internal/figure"
	"lpscale/harness/internal/metric"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// addSizeTables adds a table for each size study, with a row for each size.
func (b *builder) addSizeTables() {
	for i, study := range b.Studies {
		t := document.Table{Title: "Sizes of " + study.Name, Header: []string{study.Key}}
		for _, s := range study.Series {
			t.AddRow(document.Int(s.Size))
		}
		for _, name := range []string{figure.Boundary, "recommended", figure.Speedup, "time", "iterations", "error"} {
			t.AddColumn(answer{name: name}.column("", study.Series))
		}
		t.Notes = b.caveats(study.Series)
		if slices.ContainsFunc(study.Series, analysis.Series.HasBoundary) && !b.leadsWithGrowth(i) {
			t.Notes = append(t.Notes, growthSentence(study))
		}
		b.addTables(document.Digest, t.DropEmptyColumns())
	}
}

// growthSentence says how the boundary of a study grows with the size.
func growthSentence(study analysis.Study) string {
	g := study.Growth
	subject := "the " + origin(study.Family).Noun("boundary")
	if g.Trend == analysis.TooFewPeaks {
		return fmt.Sprintf("The data cannot tell how %s grows with %s: that takes %d sizes whose peak is at "+
			"neither the smallest nor the largest count, and there is such a peak at %d of the %d.",
			subject, study.Key, analysis.MinPeaks, len(g.Sizes), len(study.Series))
	}
	span := fmt.Sprintf("From %s = %d to %d", study.Key, g.Sizes[0], g.Sizes[len(g.Sizes)-1])
	switch g.Trend {
	case analysis.Steady:
		return fmt.Sprintf("%s, the data cannot tell whether %s grows: it changes by no more than the noise and the "+
			"gaps between the counts explain.", span, subject)
	case analysis.Irregular:
		return fmt.Sprintf("The data cannot tell how %s grows with %s, as it follows no regular course.",
			subject, study.Key)
	case analysis.Falls:
		return fmt.Sprintf("%s, %s falls as %s grows.", span, subject, study.Key)
	}
	ways := list.Map(g.Laws, func(law analysis.FittedLaw) string { return lawWords(law, study) })
	if len(ways) == 1 {
		return fmt.Sprintf("%s, %s grows %s.", span, subject, ways[0])
	}
	return fmt.Sprintf("%s, %s grows, but the data cannot tell how: it fits best if it grows %s, and about as well "+
		"if it grows %s.", span, subject, ways[0], strings.Join(ways[1:], ", or "))
}

// lawWords puts a law into words, with its rate for a step of the size that reads well.
func lawWords(l analysis.FittedLaw, study analysis.Study) string {
	span := float64(study.Series[len(study.Series)-1].Size - study.Series[0].Size)
	step := math.Pow(10, max(math.Floor(math.Log10(span/3)), 0))
	each := fmt.Sprintf("each time %s grows by %.0f", study.Key, step)
	switch l.Law {
	case analysis.Linear:
		return fmt.Sprintf("linearly, by %s %s %s",
			text.Significant(math.Abs(l.Rate)*step), noun(study.Family).Plural(), each)
	case analysis.Power:
		return fmt.Sprintf("as a power, %s^%.2f", study.Key, l.Rate)
	default:
		return fmt.Sprintf("exponentially, by a factor of %s %s", text.Significant(math.Pow(l.Rate, step)), each)
	}
}

// leadsWithGrowth reports whether the i-th study's sentence stands among the answers, and not under its table.
func (b *builder) leadsWithGrowth(i int) bool {
	return i < maxNarrated && b.Studies[i].Growth.Trend != analysis.TooFewPeaks
}

// addGrowth says of the first few studies how their boundaries grow, if that is known.
func (b *builder) addGrowth() {
	for i, study := range b.Studies {
		if b.leadsWithGrowth(i) {
			b.addFinding(document.Finding, study.Name, growthSentence(study))
		}
	}
}

// sizeSheet returns sizes.csv, which has a row for each size of each study.
func (b *builder) sizeSheet() document.Table {
	t := document.Table{Name: "sizes", Header: []string{
		"family", "size", "predicted", "boundary", "boundary_reached", "boundary_low", "boundary_high",
		"recommended", "base_workers", "best_workers", "speedup", "seconds", "rate", "bound", "iterations", "error",
	}}
	for _, study := range b.Studies {
		for _, s := range study.Series {
			has := s.HasBoundary()
			peak := s.Boundary
			best, _ := s.Point(peak.Workers)
			gap, hasGap := best.Metrics[metric.Error.Name]
			t.AddRow(document.Text(study.Name), document.Int(s.Size), document.Bool(s.Predicted),
				known(s.LeastBoundary()).If(has), document.Bool(peak.Reached).If(has),
				known(peak.Low).If(has && peak.Reached), known(peak.High).If(has && peak.Reached),
				recommendedCell(s).If(has), known(s.Base.Workers), known(best.Workers),
				known(shownSpeedup(s, best.Speedup)).If(has), known(best.Seconds), known(best.Rate),
				document.Bool(best.Bound), known(best.Iterations), document.Exact(gap.Value).If(hasGap))
		}
	}
	return t
}

// boundaryPlots returns the boundary and the count to ask for of each study, against the size.
func (b *builder) boundaryPlots(heading string) []curvePlot {
	v := curvePlot{heading: heading, x: sizeAxis, y: countAxis(b.Series)}
	v.y.Counts, v.y.Scale = false, chart.LogIfWide
	for _, study := range b.Studies {
		named := func(name string) seriesCurve {
			own := dimension.List{dimension.Name(dimension.Method, "count", name)}
			return seriesCurve{series: study.Family, ownDimensions: own}
		}
		peaks := named("boundary")
		asked := named("recommended")
		for _, s := range list.Filter(study.Series, analysis.Series.HasBoundary) {
			m := chart.Mark{X: float64(s.Size), Y: float64(s.LeastBoundary()), Notes: chart.Above}
			if s.Boundary.Reached {
				m.Low, m.High, m.Notes = float64(s.Boundary.Low), float64(s.Boundary.High), 0
			}
			if peaksAtSmallest(s) {
				m.Low, m.High, m.Notes = 0, 0, chart.Below
			}
			peaks.Marks = append(peaks.Marks, m)
			if s.Recommended != nil {
				asked.Marks = append(asked.Marks, chart.Mark{X: m.X, Y: float64(s.Recommended.Workers)})
			}
		}
		if len(peaks.Marks) > 1 && len(asked.Marks) > 0 {
			v.curves = append(v.curves, peaks, asked)
		}
	}
	if v.curves == nil {
		return nil
	}
	return []curvePlot{v}
}
