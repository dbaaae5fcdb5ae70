package report

import (
	"cmp"
	"slices"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/document"
	"lpscale/harness/internal/figure"
	"lpscale/internal/list"
)

// orderedTable makes a table that the user has asked for.
func (b *builder) orderedTable(spec figure.TableSpec) (t document.Table, warnings []string, err error) {
	rows, err := spec.Arrange(list.Map(b.Series, subjectOf))
	if err != nil {
		return t, nil, err
	}
	t = document.Table{Name: spec.Name, Title: cmp.Or(spec.Title, spec.Name), Header: []string{spec.Rows}}
	for _, row := range rows {
		t.AddRow(document.Text(row.Value))
	}
	var shown []analysis.Series
	for k, c := range spec.Columns {
		series := make([]analysis.Series, len(rows))
		var published []cell
		for i, row := range rows {
			if row.Series[k] >= 0 {
				series[i] = b.Series[row.Series[k]]
			}
			published = append(published, document.Text(c.Published.In(row.Value)))
		}
		shown = append(shown, series...)
		a := answer{name: c.Of, workers: c.Workers}
		label := cmp.Or(c.Label, defaultLabel(a, c.Series, series))
		header, cells := a.column(label, series)
		if i := slices.IndexFunc(series, isUnsolved); i >= 0 {
			header += unsolvedMark(series[i])
		}
		t.AddColumn(header, cells)
		if !slices.ContainsFunc(cells, hasValue) {
			warnings = append(warnings, "the table "+spec.Name+" has no value in its column "+header)
		}
		if c.Published != nil {
			t.AddColumn(cmp.Or(label, titleOf(a, series))+" ("+spec.Source+")", published)
		}
	}
	t.Notes = b.caveats(shown)
	return t, warnings, nil
}

// titleOf names an answer as the first series that has it does.
func titleOf(a answer, series []analysis.Series) string {
	if i := slices.IndexFunc(series, func(s analysis.Series) bool { return !a.cell(s).IsEmpty() }); i >= 0 {
		return a.title(series[i])
	}
	return a.name
}

// defaultLabel tells a column that has series of its own from the others. It is empty for any other column.
func defaultLabel(a answer, own figure.Selection, series []analysis.Series) string {
	if own == nil {
		return ""
	}
	words := list.Map(own, func(c figure.Condition) string { return strings.Join(c.Values, " or ") })
	return strings.Join(words, ", ") + ": " + titleOf(a, series)
}
