package document

import (
	"bufio"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html"
	"io"
	"strings"

	"lpscale/internal/list"
)

//go:embed page.css
var pageStyle string

const pageHead = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
%s</style>
<title>%s</title>
</head>
<body>
<h1>%[2]s</h1>
`

const warningNotice = `<p class="notice">Before you quote these numbers, read the <a href="#warnings">warnings</a>.</p>`

// page writes HTML. Its methods escape the text that they are given.
type page struct{ *bufio.Writer }

// HTML writes a document as a page that needs no other file.
func HTML(out io.Writer, d Document) error {
	w := page{Writer: bufio.NewWriter(out)}
	fmt.Fprintf(w, pageHead, pageStyle, html.EscapeString(d.Title))
	blocks := d.blocks()
	if is[Warning](blocks, len(blocks)-1) {
		fmt.Fprintln(w, warningNotice)
	}
	for i := 0; i < len(blocks); i++ {
		switch b := blocks[i].(type) {
		case Heading:
			w.heading(string(b))
		case Paragraph:
			w.paragraph(b)
		case Table:
			var parts []Table
			for ; !b.IsPart && is[Table](blocks, i+1) && blocks[i+1].(Table).IsPart; i++ {
				parts = append(parts, blocks[i+1].(Table))
			}
			w.table(b, parts...)
		case Figure:
			w.inList(!is[Figure](blocks, i-1), `<div class="plots">`)
			w.figure(b)
			w.inList(!is[Figure](blocks, i+1), "</div>")
		case Warning:
			w.inList(!is[Warning](blocks, i-1), "<h2 id=\"warnings\">Warnings</h2>\n<ul>")
			w.element("li", "", string(b))
			w.inList(!is[Warning](blocks, i+1), "</ul>")
		}
	}
	fmt.Fprint(w, "</body>\n</html>\n")
	return w.Flush()
}

// inList writes the markup that opens or closes a list of like blocks, if the block is at that end of the list.
func (w page) inList(isAtEnd bool, markup string) {
	if isAtEnd {
		fmt.Fprintln(w, markup)
	}
}

// element writes an element, unless its content is empty.
func (w page) element(tag, attributes, content string) {
	if content != "" {
		fmt.Fprintf(w, "<%s%s>%s</%[1]s>\n", tag, attributes, html.EscapeString(content))
	}
}

func (w page) heading(s string) {
	w.element("h2", ` id="`+html.EscapeString(strings.ToLower(s))+`"`, s)
}

func (w page) paragraph(p Paragraph) {
	switch {
	case p.Subject != "":
		fmt.Fprint(w, "<dl>")
		w.element("dt", "", p.Subject)
		for _, sentence := range p.Sentences {
			w.element("dd", "", sentence)
		}
		fmt.Fprintln(w, "</dl>")
	case p.IsNotice:
		w.element("p", ` class="notice"`, p.String())
	default:
		w.element("p", "", p.String())
	}
}

func (w page) figure(f Figure) {
	class := ""
	if f.IsWide {
		class = ` class="wide"`
	}
	fmt.Fprintf(w, `<figure%s><figcaption>%s</figcaption><img alt="%[2]s" src="data:image/svg+xml;base64,%s"></figure>`,
		class, html.EscapeString(f.Title), base64.StdEncoding.EncodeToString(f.SVG))
	fmt.Fprintln(w)
}

func (w page) table(t Table, parts ...Table) {
	switch {
	case t.IsFolded:
		fmt.Fprint(w, "<details>")
		defer fmt.Fprintln(w, "</details>")
		w.element("summary", "", t.Title)
	case t.IsPart:
		w.element("h3", "", t.Title)
	default:
		w.element("h2", "", t.Title)
	}
	w.element("p", "", t.Lead)
	if len(t.Rows) > 0 {
		class := map[Layout]string{Words: " prose", Grouped: " prose", Overview: " prose overview"}[t.Layout]
		fmt.Fprintf(w, "<div class=\"scroll%s\"><table>\n<thead>", class)
		w.row(`<th scope="col">`, "</th>", t.Header)
		fmt.Fprintln(w, "</thead><tbody>")
		for _, row := range t.words() {
			w.row("<td>", "</td>", row)
		}
		fmt.Fprintln(w, "</tbody></table></div>")
	}
	for _, note := range t.notes() {
		w.element("p", ` class="note"`, note)
	}
	for _, part := range parts {
		w.table(part)
	}
}

func (w page) row(start, end string, cells []string) {
	fmt.Fprint(w, "<tr>", start, strings.Join(list.Map(cells, html.EscapeString), end+start), end, "</tr>\n")
}
