package document

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"lpscale/internal/testenv"
	"lpscale/internal/text"
)

var writers = map[string]func(io.Writer, Document) error{
	"terminal": func(w io.Writer, d Document) error { return Terminal(w, w, d) },
	"markdown": Markdown,
	"latex":    LaTeX,
	"html":     HTML,
	"csv":      func(w io.Writer, d Document) error { return CSV(w, d.Tables(Answer, Data)[0]) },
}

func render(t *testing.T, format string, d Document) string {
	var out strings.Builder
	testenv.Must(t, writers[format](&out, d))
	return out.String()
}

func TestEveryWriterShowsEveryBlockAndKeepsTextAsText(t *testing.T) {
	const hostile = "=<b>&|_\n$"
	d := Document{Title: "title"}
	table := Table{Title: "heading", Header: []string{"name", "time"}, Notes: []string{"note"}}
	table.AddRow(Text(hostile), Time(1.5).AtLeast(true).Marked(Mark{Symbol: "?", Note: "legend"}, true))
	Add(&d, Answer, Paragraph{Verdict: "Passed", Sentences: []string{"verdict."}})
	Add(&d, Appendix, table)
	Add(&d, Data, Table{Title: "digits", Header: []string{"x"}, Rows: [][]Cell{{Exact(0.123456789)}}})
	d.Warn("careful")
	for format, want := range map[string]string{
		"terminal": "=<b>&|_ $  ≥ 1.500?",
		"markdown": `| =&lt;b&gt;&amp;\|\_ \$ | ≥ 1.500? |`,
		"latex":    `=\textless{}b\textgreater{}\&\textbar{}\_ {\upshape\char36} & $\geq$ 1.500?`,
		"html":     "<td>=&lt;b&gt;&amp;|_\n$</td><td>≥ 1.500?</td>",
		"csv":      "'=<b>&|_ $,≥ 1.500?",
	} {
		got := render(t, format, d)
		phrases := []string{want}
		if format != "csv" {
			phrases = append(phrases, "heading", "legend", "note", "Passed:", "verdict.", "careful")
		}
		for _, phrase := range phrases {
			if !strings.Contains(got, phrase) || strings.Contains(got, "digits") {
				t.Errorf("%s lacks %q, or shows a table of data:\n%s", format, phrase, got)
			}
		}
	}
}

func TestCellsSayWhatIsNotKnown(t *testing.T) {
	for _, test := range []struct {
		cell Cell
		want string
	}{
		{Count(text.Nodes, 4), "4 nodes"},
		{Int(0).AtLeast(true).OmitZero().Then(" s"), ""},
		{Interval(Ratio(1.95), Ratio(2.1)), "1.95–2.10"},
		{Interval(Ratio(2), Ratio(2)), ""},
		{Share(0.5).AtMost(true).Marked(Mark{Symbol: "*"}, false), "≤ 50.0%"},
	} {
		if got := test.cell.String(); got != test.want {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}

func TestABriefDocumentFitsItsLinesAndSaysWhatItLacks(t *testing.T) {
	rows := func(title string, n, brief int) Table {
		table := Table{Title: title, Header: []string{"n"}, BriefRows: brief}
		for i := range n {
			table.AddRow(Int(i))
		}
		return table
	}
	var d Document
	Add(&d, Answer, rows("answers", 100, 5))
	Add(&d, Detail, rows("first", 2, 0), rows("second", 20, 0))
	Add(&d, Digest, rows("digest", 2, 0))
	Add(&d, Appendix, rows("appendix", 1, 0))
	for i := range 11 {
		d.Warn(fmt.Sprint("doubt ", i))
	}
	for lines, want := range map[int]string{5: "answers", 30: "answers digest", 60: "answers first second digest"} {
		brief, isCut := d.Brief(lines)
		var titles []string
		for _, table := range brief.Tables(Answer, Data) {
			titles = append(titles, table.Title)
		}
		out := render(t, "terminal", brief)
		saysSo := isCut && strings.Contains(out, "and 95 more rows") && strings.Contains(out, "3 more warnings")
		if strings.Join(titles, " ") != want || !saysSo || strings.Count(out, "\n") > max(lines, 18) {
			t.Errorf("in %d lines, want %s:\n%s", lines, want, out)
		}
	}
	if _, isCut := Of(rows("all", 3, 2)).Brief(40); isCut {
		t.Error("a short document was cut")
	}
}
