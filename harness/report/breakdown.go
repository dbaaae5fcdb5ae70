package report

import (
	"fmt"
	"slices"
	"strconv"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
)

// share is a named part of a point's time.
type share struct {
	name  string
	value float64
}

// sharesOf splits the time of a point by what its ranks did, or else by its phases. It returns nil if neither is known.
func sharesOf(p analysis.Point) []share {
	if b := p.Breakdown; b != nil {
		return []share{
			{name: "compute", value: b.Compute},
			{name: "imbalance", value: b.Imbalance},
			{name: "communication", value: b.Communication},
			{name: "master", value: b.Master},
		}
	}
	var shares []share
	rest := 1.0
	for _, phase := range p.Phases {
		shares = append(shares, share{name: phase.Name, value: phase.Share})
		rest -= phase.Share
	}
	if rest == 1 {
		return nil
	}
	return append(shares, share{name: "outside the phases", value: max(rest, 0)})
}

// shareNames lists the parts that a series' time has at any count.
func shareNames(s analysis.Series) []string {
	var names []string
	for _, p := range s.Points {
		for _, part := range sharesOf(p) {
			if !slices.Contains(names, part.name) && (part.name != "master" || part.value > 0) {
				names = append(names, part.name)
			}
		}
	}
	return names
}

func shareOf(p analysis.Point, name string) (value float64, ok bool) {
	shares := sharesOf(p)
	if i := slices.IndexFunc(shares, func(part share) bool { return part.name == name }); i >= 0 {
		return shares[i].value, true
	}
	return 0, false
}

func sumOf(phases []analysis.Phase) (seconds float64) {
	for _, phase := range phases {
		seconds += phase.Seconds
	}
	return seconds
}

// breakdownPanel stacks the shares of a series' time at each count.
func breakdownPanel(s analysis.Series) chart.Panel {
	p := chart.Panel{
		X:      countAxis([]analysis.Series{s}),
		Y:      chart.Axis{Label: "Share of the time (%)"},
		Layers: shareNames(s),
	}
	for _, point := range s.Points {
		if sharesOf(point) == nil {
			continue
		}
		if phases := point.Phases; point.Breakdown == nil && sumOf(phases) > 1.05*point.Seconds {
			p.Y.Label = "Share of the phases' sum (%)"
		}
		bar := chart.Bar{Label: strconv.Itoa(point.Workers)}
		for _, name := range p.Layers {
			value, _ := shareOf(point, name)
			bar.Shares = append(bar.Shares, 100*value)
		}
		p.Bars = append(p.Bars, bar)
	}
	return p
}

// breakdownFigure has a panel for each series whose breakdown is known. title names it, given what tells it apart.
func breakdownFigure(series []analysis.Series, title func(s analysis.Series, own string) string) chart.Figure {
	series = only(series, func(s analysis.Series) bool { return len(breakdownPanel(s).Bars) > 1 })
	own, shared := differences(series)
	f := chart.Figure{Caption: shared.String(), Multiples: true}
	isPredicted := !slices.ContainsFunc(series, func(s analysis.Series) bool { return !s.Predicted })
	for i, s := range series {
		p := breakdownPanel(s)
		p.Title = title(s, own[i].String())
		if isPredicted {
			p.Y.Label += ", predicted"
		} else if s.Predicted {
			p.Title += " (predicted)"
		}
		f.Panels = append(f.Panels, p)
	}
	return f
}

// shareColumns has a column for each part of the time, and the serial fraction.
func shareColumns(s analysis.Series, _ unit) []column {
	var columns []column
	for _, name := range shareNames(s) {
		columns = append(columns, column{header: name, cell: func(p analysis.Point) string {
			if value, ok := shareOf(p, name); ok {
				return percent(value)
			}
			return ""
		}})
	}
	return append(columns, column{header: "serial fraction (Karp–Flatt)", cell: func(p analysis.Point) string {
		if p.SerialFraction == nil {
			return ""
		}
		return fmt.Sprintf("%.3g", *p.SerialFraction)
	}})
}
