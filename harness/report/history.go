package report

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/plot/vg"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/document"
	"lpscale/harness/internal/metric"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// historyBuilder builds the document of a history.
type historyBuilder struct {
	analysis.History
	byName map[string]analysis.Entry
}

func newHistoryBuilder(h analysis.History) historyBuilder {
	b := historyBuilder{History: h, byName: map[string]analysis.Entry{}}
	for _, e := range h.Entries {
		b.byName[e.Name] = e
	}
	return b
}

// PrintHistory is PrintChanges, followed by the verdict.
func PrintHistory(out io.Writer, h analysis.History, page string) error {
	b := newHistoryBuilder(h)
	return printWithPage(out, b.document(nil, b.verdict()), page)
}

// PrintChanges lists the steps and the drifts of a history, and gives the path of its page.
func PrintChanges(out io.Writer, h analysis.History, page string) error {
	return printWithPage(out, newHistoryBuilder(h).document(nil), page)
}

func printWithPage(out io.Writer, d document.Document, page string) error {
	document.Add(&d, document.Answer, paragraph("Page: "+page))
	return document.Terminal(out, io.Discard, d.UpTo(document.Answer))
}

// PrintHistoryMarkdown is PrintHistory for the page of a CI job. It includes the warnings.
func PrintHistoryMarkdown(out io.Writer, h analysis.History) error {
	b := newHistoryBuilder(h)
	return document.Markdown(out, b.document(nil, b.verdict()).UpTo(document.Answer))
}

// WriteHistory writes history.html and history.csv into dir, and returns the path of the page.
func WriteHistory(dir string, h analysis.History, plots bool) (page string, err error) {
	b := newHistoryBuilder(h)
	var figures []document.Figure
	if plots {
		if figures, err = b.drawTracks(); err != nil {
			return "", err
		}
	}
	f := Files{Dir: dir, doc: b.document(figures, b.verdict())}
	f.doc.Title = "Scalability history"
	err = f.writeSheets()
	f.doc.Warn(f.Warnings...)
	return filepath.Join(dir, "history.html"), cmp.Or(err, writeFile(dir, "history.html", document.HTML, f.doc))
}

// document returns the history, with its verdict if it is given one.
func (b historyBuilder) document(figures []document.Figure, verdict ...document.Paragraph) (d document.Document) {
	document.Add(&d, document.Answer, append(verdict, paragraph(b.scope()))...)
	document.Add(&d, document.Answer, b.changeTables(mainChanges)...)
	if len(figures) > 0 && len(b.Tracks) > maxTracks {
		document.Add(&d, document.Appendix,
			paragraph(fmt.Sprintf("Only %d series are plotted, the changed ones first.", maxTracks)))
	}
	addFigures(&d, figures)
	for _, t := range b.changeTables(slices.Clone) {
		t.Title += ", at every count"
		t.IsFolded = true
		document.Add(&d, document.Appendix, t)
	}
	document.Add(&d, document.Appendix, b.entryTable())
	document.Add(&d, document.Data, b.sheet())
	d.Warn(b.Warnings...)
	return d
}

func (b historyBuilder) label(name string) string { return b.byName[name].Label() }

func (b historyBuilder) newest() analysis.Entry { return b.Entries[len(b.Entries)-1] }

// scope says how many entries there are, and how many changes were found in them.
func (b historyBuilder) scope() string {
	entries := "1 entry"
	if len(b.Entries) > 1 {
		entries = fmt.Sprintf("%d entries, from %s to %s,", len(b.Entries), b.Entries[0].Label(), b.newest().Label())
	}
	found := "no step and no drift"
	if len(b.Changes) > 0 {
		found = text.Count(len(b.Changes), "change")
	}
	return fmt.Sprintf("The history has %s and shows %s beyond the noise and the tolerance of %s.",
		entries, found, text.Percent(b.Tolerance))
}

// verdict compares the newest entry with the one that the history is judged from.
func (b historyBuilder) verdict() document.Paragraph {
	guarded := map[analysis.Scope][]string{
		analysis.GateScaling: {"scaling"}, analysis.GateTime: {"time"}, analysis.GateBoth: {"scaling", "time"},
	}[b.Gate]
	newest := "the newest entry, " + b.newest().Label() + ","
	than := " than " + b.label(b.Since) + " in " + strings.Join(slices.Concat(guarded, b.Metrics), " or ") + "."
	hasWorsened := func(change analysis.Change) bool { return change.Regression && change.Current != 0 }
	switch {
	case b.Unjudged != "":
		return document.Paragraph{Verdict: "Not judged", Sentences: []string{b.Unjudged + "."}}
	case !b.Passed && !slices.ContainsFunc(b.Overall, hasWorsened):
		return verdict(false, newest+" has runs that failed or are missing.")
	case !b.Passed:
		return verdict(false, newest+" is worse"+than)
	case b.Since == b.newest().Name:
		return verdict(true, "the newest entry is compared only with itself.")
	case b.Inconclusive:
		return verdict(true, newest+" is no worse"+than, "That is inconclusive: "+mightMiss)
	default:
		return verdict(true, newest+" is no worse"+than)
	}
}

// changeTables returns a table for each step and each drift, and one for the whole history. Each holds the changes
// that choose picks.
func (b historyBuilder) changeTables(choose func([]analysis.Change) []analysis.Change) (tables []document.Table) {
	add := func(title string, changes []analysis.Change) {
		tables = append(tables, changeTable(title, choose(changes), "the newest entry"))
	}
	for _, group := range list.Group(b.Changes, b.title) {
		var changes []analysis.Change
		for _, s := range group {
			changes = append(changes, s.Figures...)
		}
		add(b.title(group[0]), changes)
		tables[len(tables)-1].Notes = append(tables[len(tables)-1].Notes, differenceNotes(group)...)
	}
	add(fmt.Sprintf("In all, from %s to %s", b.label(b.Since), b.newest().Label()), b.Overall)
	return tables
}

// differenceNotes names what else may have caused some shifts.
func differenceNotes(shifts []analysis.Shift) []string {
	all := slices.Concat(list.Map(shifts, func(s analysis.Shift) []string { return s.Differences })...)
	return list.Map(list.Ascending(all), func(d string) string { return "The code may not be the cause: " + d + "." })
}

// title says where a change came, and whether a step may have come with a commit that was not measured.
func (b historyBuilder) title(s analysis.Shift) string {
	if s.Kind == analysis.Drift {
		return "Drift from " + b.label(s.At) + " to " + b.label(s.Until)
	}
	title := "Step at " + b.label(s.At)
	if s.Subject != "" && s.Differences == nil {
		title += ": " + s.Subject
	}
	if s.FollowsGap {
		title += " (or at another commit since " + b.label(s.After) + ")"
	}
	if b.Unjudged != "" && b.byName[b.Since].Failure == "" {
		title += " (if this order is right)"
	}
	return title
}

func (b historyBuilder) entryTable() document.Table {
	t := document.Table{Title: "Entries", Layout: document.Words, IsFolded: true}
	t.Header = []string{"number", "entry", "date", "subject", "failure"}
	for i, e := range b.Entries {
		c := cmp.Or(e.Commit, new(store.Commit))
		t.AddRow(document.Int(i+1), document.Text(e.Label()),
			document.Text(c.Date.Format(time.DateOnly)).If(e.Commit != nil),
			document.Text(c.Subject), document.Text(e.Failure))
	}
	return t.DropEmptyColumns()
}

// sheet returns history.csv, which has the measured figures of each series at each entry.
func (b historyBuilder) sheet() document.Table {
	sheet := document.Table{Name: "history", Header: []string{
		"entry", "series", "predicted", "metric", "boundary", "peak_speedup", "efficiency", "mean", "unit", "subject",
		"boundary_at_last_count",
	}}
	word := document.Text
	for _, t := range b.Tracks {
		for _, s := range t.States {
			e, m := b.Entries[s.Entry], s.Measured
			scales := hasScaling(t)
			sheet.AddRow(word(e.Name), word(t.Series.Label()), document.Bool(t.Series.Predicted), word(t.Metric),
				known(m.Boundary).If(scales), known(m.Speedup).If(scales), known(m.Efficiency).If(scales),
				known(m.Mean), word(t.Unit), word(cmp.Or(e.Commit, new(store.Commit)).Subject),
				document.Bool(m.Boundary == t.Counts[len(t.Counts)-1]).If(scales))
		}
	}
	return sheet
}

// maxTracks is the most series and metrics that a history's page plots.
const maxTracks = 40

func hasScaling(t analysis.Track) bool { return t.Metric == "" && len(t.Counts) > 1 }

func (b historyBuilder) drawTracks() ([]document.Figure, error) {
	tracks := slices.Clone(b.Tracks)
	if len(tracks) > maxTracks {
		unchanged := func(t analysis.Track) int {
			return -min(slices.IndexFunc(t.States, func(s analysis.State) bool { return s.IsShift }), 0)
		}
		slices.SortStableFunc(tracks, func(a, b analysis.Track) int { return unchanged(a) - unchanged(b) })
	}
	var figures []document.Figure
	for _, t := range tracks[:min(len(tracks), maxTracks)] {
		f := chart.Figure{Panels: b.panels(t), Width: 22 * vg.Centimeter, Height: 13.5 * vg.Centimeter, Columns: 2}
		if len(f.Panels) == 1 {
			f.Width, f.Height = 0, 0
		}
		svg, err := chart.New(f).SVG()
		if err != nil {
			return nil, err
		}
		figures = append(figures, document.Figure{Title: t.Series.Label(), SVG: svg, IsWide: len(f.Panels) > 1})
	}
	return figures, nil
}

// panels returns the plots of a track against the entries.
func (b historyBuilder) panels(t analysis.Track) []chart.Panel {
	x := chart.Axis{Label: "Entry", Scale: chart.Linear, Counts: true}
	for _, e := range b.Entries {
		x.Names = append(x.Names, shortName(e.Label(), 14))
	}
	if b.Entries[0].Commit != nil {
		x.Label = "Commit"
	}
	last := t.Counts[len(t.Counts)-1]
	panel := func(label string, value func(analysis.Figures) float64) chart.Panel {
		// Many entries make a faint line, which the fitted line must stand out from.
		measured := chart.Curve{Label: "each entry", Style: chart.Style{IsPredicted: t.Series.Predicted}}
		measured.Style.NoMarkers = len(t.States) > 24
		measured.Style.Faint = measured.Style.NoMarkers
		fitted := chart.Curve{Label: "without the noise", Style: chart.Style{Color: 1, NoMarkers: true}}
		fitted.Style.IsPredicted = t.Series.Predicted
		for _, s := range t.States {
			measured.Marks = append(measured.Marks, chart.Mark{X: float64(s.Entry + 1), Y: value(s.Measured)})
			m := chart.Mark{X: float64(s.Entry + 1), Y: value(s.Fitted)}
			if s.IsShift {
				m.Notes = chart.Change
			}
			fitted.Marks = append(fitted.Marks, m)
		}
		y := chart.Axis{Label: origin(t.Series).Figure(label)}
		return chart.Panel{X: x, Y: y, Curves: []chart.Curve{measured, fitted}}
	}
	m := metric.Metric{Name: cmp.Or(t.Metric, resultName(t.Series)), Unit: t.Unit}
	_, size := shownUnit(m)
	mean := panel("Mean "+metricLabel(m), func(f analysis.Figures) float64 { return f.Mean / size })
	if !hasScaling(t) {
		return []chart.Panel{mean}
	}
	efficiency := panel("Efficiency at "+count(t.Series, last)+" (%)",
		func(f analysis.Figures) float64 { return 100 * f.Efficiency })
	if t.Series.Weak {
		return []chart.Panel{efficiency, mean}
	}
	boundary := panel("Boundary", func(f analysis.Figures) float64 { return float64(f.Boundary) })
	if slices.ContainsFunc(t.States, func(s analysis.State) bool { return s.Measured.Boundary == last }) {
		boundary.Title = fmt.Sprintf("A boundary at %s, the last count, is a lower bound", count(t.Series, last))
	}
	speedup := panel("Peak speedup"+overCount(noun(t.Series), t.Counts[0]),
		func(f analysis.Figures) float64 { return f.Speedup })
	return []chart.Panel{boundary, speedup, efficiency, mean}
}
