package report

import (
	"cmp"
	"fmt"
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/store"
)

// figure is a plot as data.
type figure struct {
	name, title    string
	xLabel, yLabel string
	// counts says that x is a worker count or a size, so that ticks are placed at the data.
	counts bool
	logY   bool
	// plane says that both axes are coordinates, which need not start at 0.
	plane bool
	// ideal gives the y of perfect scaling, or is nil.
	ideal  func(x float64) float64
	curves []curve
}

// curve is one entry of the legend.
type curve struct {
	label     string
	predicted bool
	// level draws the one mark's height across the whole figure.
	level bool
	// outline is a line without markers.
	outline bool
	marks   []mark
}

// mark is a data point. low and high are 0 without an interval.
type mark struct {
	x, y, low, high float64
	oversubscribed  bool
}

// maxCurves is the most curves that can be told apart in one figure. More go on further figures.
const maxCurves = 12

// workersFigure returns an empty figure whose x axis is the worker count.
func workersFigure(name, title, yLabel string) figure {
	return figure{name: name, title: title, xLabel: "Workers L", yLabel: yLabel, counts: true}
}

func allFigures(s analysis.Summary) []figure {
	speedup := workersFigure("speedup", "Speedup", "Speedup")
	speedup.ideal = func(l float64) float64 { return l }
	efficiency := workersFigure("efficiency", "Parallel efficiency", "Efficiency (%)")
	efficiency.ideal = func(float64) float64 { return 100 }
	runtime := workersFigure("runtime", "Runtime", "Solve time (s)")
	runtime.logY = true
	if !slices.ContainsFunc(s.Series, func(series analysis.Series) bool { return !series.Weak }) {
		speedup.yLabel, efficiency.yLabel = "Scaled speedup", "Weak efficiency (%)"
	}
	for _, series := range s.Series {
		if len(series.Points) == 0 {
			continue
		}
		times := overWorkers(series, timeMark)
		times.level = series.IsSequential()
		runtime.curves = append(runtime.curves, times)
		if series.IsSequential() {
			continue
		}
		speedup.curves = append(speedup.curves, overWorkers(series, func(p analysis.Point) mark {
			return mark{y: p.Speedup, low: p.SpeedupLow, high: p.SpeedupHigh}
		}))
		efficiency.curves = append(efficiency.curves, overWorkers(series, func(p analysis.Point) mark {
			share := 100 / float64(p.Workers)
			return mark{y: 100 * p.Efficiency, low: share * p.SpeedupLow, high: share * p.SpeedupHigh}
		}))
	}
	whole := []figure{speedup, efficiency, runtime, sizeFigure(s), phaseFigure(s, speedup)}
	whole = append(whole, trackingFigures(s)...)
	var figures []figure
	for _, f := range whole {
		figures = append(figures, f.pages()...)
	}
	return figures
}

func timeMark(p analysis.Point) mark {
	return mark{y: p.Seconds, low: p.SecondsLow, high: p.SecondsHigh, oversubscribed: p.Oversubscribed}
}

func overWorkers(s analysis.Series, of func(analysis.Point) mark) curve {
	c := curve{label: s.Label(), predicted: s.Predicted}
	for _, p := range s.Points {
		m := of(p)
		m.x, m.oversubscribed = float64(p.Workers), p.Oversubscribed
		c.marks = append(c.marks, m)
	}
	return c
}

// phaseFigure returns a figure like f with a speedup curve for each phase that a solver reports.
func phaseFigure(s analysis.Summary, f figure) figure {
	f.name, f.title, f.curves = "speedup-phases", "Speedup of each part of the solve", nil
	for _, series := range s.Series {
		for i := 0; len(series.Points) > 0 && i < len(series.Points[0].Phases); i++ {
			c := overWorkers(series, func(p analysis.Point) mark {
				if i >= len(p.Phases) {
					return mark{}
				}
				return mark{y: p.Phases[i].Speedup}
			})
			c.label = series.Points[0].Phases[i].Name + ": " + c.label
			c.marks = slices.DeleteFunc(c.marks, func(m mark) bool { return m.y <= 0 })
			if len(c.marks) > 0 {
				f.curves = append(f.curves, c)
			}
		}
	}
	return f
}

// sizeFigure returns a figure with a curve for each worker count of each family that was run at
// several sizes.
func sizeFigure(s analysis.Summary) figure {
	f := figure{
		name:   "runtime-size",
		title:  "Runtime against problem size",
		xLabel: "Problem size n",
		yLabel: "Solve time (s)",
		counts: true,
		logY:   true,
	}
	type line struct {
		family  store.Identity
		source  string
		workers int
	}
	curveIndex := map[line]int{}
	for _, series := range s.Series {
		family := series.Identity
		family.Problem, family.Size = family.Family, 0
		for _, p := range series.Points {
			key := line{family: family, source: series.Source, workers: p.Workers}
			if _, ok := curveIndex[key]; !ok {
				curveIndex[key] = len(f.curves)
				label := analysis.Series{Identity: family, Source: series.Source}.Label()
				label = fmt.Sprintf("L=%d: %s", p.Workers, label)
				f.curves = append(f.curves, curve{label: label, predicted: series.Predicted})
			}
			if family.Family != "" {
				m := timeMark(p)
				m.x = float64(series.Size)
				f.curves[curveIndex[key]].marks = append(f.curves[curveIndex[key]].marks, m)
			}
		}
	}
	f.curves = slices.DeleteFunc(f.curves, func(c curve) bool { return len(c.marks) < 2 })
	for _, c := range f.curves {
		slices.SortFunc(c.marks, func(a, b mark) int { return cmp.Compare(a.x, b.x) })
	}
	return f
}

// pages splits a figure that has too many curves, and drops one that has none.
func (f figure) pages() []figure {
	var pages []figure
	for curves := range slices.Chunk(f.curves, maxCurves) {
		page := f
		page.name = pageName(f.name, len(pages))
		page.curves = curves
		pages = append(pages, page)
	}
	return pages
}

// pageName names the figures of one kind, counted from 0.
func pageName(kind string, number int) string {
	if number == 0 {
		return kind
	}
	return fmt.Sprintf("%s-%d", kind, number+1)
}
