package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/metric"
	"lpscale/internal/text"
)

// sizeTables returns a table for each size study, with a row for each size.
func sizeTables(s analysis.Summary, answers []string) (tables []table) {
	for _, study := range analysis.SizeStudies(s.Series) {
		t := table{Title: "Sizes of " + study.Family.Label(), Header: []string{study.Key}}
		for _, series := range study.Series {
			t.Rows = append(t.Rows, []string{strconv.Itoa(series.Size)})
		}
		for _, name := range answers {
			t.addColumn(answer{name: name}.column("", study.Series))
		}
		t.Notes = caveats(study.Series, true)
		if hasBoundaries(study) {
			t.Notes = append(t.Notes, growthSentence(study))
		}
		tables = append(tables, t.dropEmptyColumns())
	}
	return tables
}

func hasBoundaries(study analysis.SizeStudy) bool {
	return slices.ContainsFunc(study.Series, analysis.Series.HasBoundary)
}

// growthSentence says how the boundary of a study grows with the size.
func growthSentence(study analysis.SizeStudy) string {
	g := study.Growth()
	subject := "the " + markPredicted(study.Family, "boundary")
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
	var ways []string
	for _, law := range g.Laws {
		ways = append(ways, lawWords(law, study))
	}
	if len(ways) == 1 {
		return fmt.Sprintf("%s, %s grows %s.", span, subject, ways[0])
	}
	return fmt.Sprintf("%s, %s grows, but the data cannot tell how: it fits best if it grows %s, and about as well "+
		"if it grows %s.", span, subject, ways[0], strings.Join(ways[1:], ", or "))
}

// lawWords puts a law into words, with its rate for a step of the size that reads well.
func lawWords(l analysis.FittedLaw, study analysis.SizeStudy) string {
	span := float64(study.Series[len(study.Series)-1].Size - study.Series[0].Size)
	step := math.Pow(10, max(math.Floor(math.Log10(span/3)), 0))
	each := fmt.Sprintf("each time %s grows by %.0f", study.Key, step)
	switch l.Law {
	case analysis.Linear:
		return fmt.Sprintf("linearly, by %s %s %s",
			text.Significant(math.Abs(l.Rate)*step), cmp.Or(study.Family.Counts, "workers"), each)
	case analysis.Power:
		return fmt.Sprintf("as a power, %s^%.2f", study.Key, l.Rate)
	default:
		return fmt.Sprintf("exponentially, by a factor of %s %s", text.Significant(math.Pow(l.Rate, step)), each)
	}
}

// growthFindings returns the sentence of each study in which the boundary has a known course.
func growthFindings(s analysis.Summary) (all []finding) {
	for _, study := range analysis.SizeStudies(s.Series) {
		if study.Growth().Trend != analysis.TooFewPeaks && len(all) < maxNarrated {
			all = append(all, finding{Subject: study.Family.Label(), Lines: []string{growthSentence(study)}})
		}
	}
	return all
}

// studyRecord is a size study in summary.json.
type studyRecord struct {
	Family    string          `json:"family"`
	Dimension string          `json:"dimension"`
	Predicted bool            `json:"predicted"`
	Series    []string        `json:"series"`
	Growth    analysis.Growth `json:"growth"`
}

func studyRecords(s analysis.Summary) (records []studyRecord) {
	for _, study := range analysis.SizeStudies(s.Series) {
		r := studyRecord{Family: study.Family.Label(), Dimension: study.Key, Predicted: study.Family.Predicted}
		r.Growth = study.Growth()
		for _, series := range study.Series {
			r.Series = append(r.Series, series.Label())
		}
		records = append(records, r)
	}
	return records
}

// sizeRows returns the rows of sizes.csv, with every digit.
func sizeRows(s analysis.Summary) [][]string {
	rows := [][]string{{
		"family", "size", "predicted", "boundary", "boundary_reached", "boundary_low", "boundary_high",
		"recommended", "base_workers", "best_workers", "speedup", "seconds", "rate", "bound", "iterations", "error",
	}}
	for _, study := range analysis.SizeStudies(s.Series) {
		for _, series := range study.Series {
			b := series.Boundary
			best, _ := series.Point(b.Workers)
			scaling := make([]string, 5)
			var speedup, gap string
			if series.HasBoundary() {
				scaling[0] = strconv.Itoa(series.LeastBoundary())
				scaling[1] = strconv.FormatBool(b.Reached)
				speedup = fullPrecision(shownSpeedup(series, best.Speedup))
			}
			if series.HasBoundary() && b.Reached {
				scaling[2] = countOrNone(b.Low)
				scaling[3] = countOrNone(b.High)
			}
			if series.HasBoundary() && series.Recommended != nil {
				scaling[4] = strconv.Itoa(series.Recommended.Workers)
			}
			if m, ok := best.Metrics[metric.Error.Name]; ok {
				gap = plainNumber(m.Value)
			}
			row := []string{
				escapeFormula(study.Family.Label()), strconv.Itoa(series.Size), strconv.FormatBool(series.Predicted),
			}
			rows = append(rows, append(append(row, scaling...),
				strconv.Itoa(series.Base.Workers), strconv.Itoa(best.Workers), speedup, fullPrecision(best.Seconds),
				fullPrecision(best.Rate), strconv.FormatBool(best.Bound), countOrNone(best.Iterations), gap))
		}
	}
	return rows
}

// boundaryViews returns the boundary and the count to ask for of each study, against the size.
func boundaryViews(heading string, series []analysis.Series) []view {
	v := view{heading: heading, x: sizeAxis, y: countAxis(series)}
	v.y.Counts, v.y.Scale = false, chart.LogIfWide
	for _, study := range analysis.SizeStudies(series) {
		named := func(name string) trace {
			return trace{series: study.Family, further: dimension.List{dimension.Name(dimension.Method, "count", name)}}
		}
		peaks := named("boundary")
		asked := named("recommended")
		for _, s := range only(study.Series, analysis.Series.HasBoundary) {
			m := chart.Mark{X: float64(s.Size), Y: float64(s.LeastBoundary()), Notes: chart.Above}
			if s.Boundary.Reached {
				m.Low, m.High, m.Notes = float64(s.Boundary.Low), float64(s.Boundary.High), 0
			}
			if peaksAtBase(s) {
				m.Notes = chart.Below
			}
			peaks.Marks = append(peaks.Marks, m)
			if s.Recommended != nil {
				asked.Marks = append(asked.Marks, chart.Mark{X: m.X, Y: float64(s.Recommended.Workers)})
			}
		}
		if len(peaks.Marks) > 1 && len(asked.Marks) > 0 {
			v.traces = append(v.traces, peaks, asked)
		}
	}
	if v.traces == nil {
		return nil
	}
	return []view{v}
}
