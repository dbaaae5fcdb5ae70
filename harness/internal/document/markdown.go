package document

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"lpscale/internal/list"
	"lpscale/internal/text"
)

var markdownEscaper = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "#", `\#`, "$", `\$`, "~", `\~`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;")

func markdown(s string) string { return markdownEscaper.Replace(text.OneLine(s)) }

// Markdown writes a document in GitHub's dialect.
func Markdown(out io.Writer, d Document) error {
	w := bufio.NewWriter(out)
	gap := ""
	paragraph := func(mark, s string) {
		if s != "" {
			fmt.Fprint(w, gap, mark, markdown(s), "\n")
			gap = "\n"
		}
	}
	paragraph("# ", d.Title)
	blocks := d.blocks()
	for i, block := range blocks {
		switch b := block.(type) {
		case Paragraph:
			mark := ""
			if b.Subject != "" {
				mark = "- **" + markdown(strings.TrimSpace(b.Subject)) + "**: "
			} else if b.Verdict != "" {
				mark = "**" + b.Verdict + ":** "
			}
			paragraph(mark, strings.Join(b.Sentences, " "))
		case Table:
			if b.IsPart {
				paragraph("### ", b.Title)
			} else {
				paragraph("## ", b.Title)
			}
			paragraph("", b.Lead)
			writeMarkdownRows(w, b)
			for _, note := range b.notes() {
				paragraph("", note)
			}
		case Warning:
			if is[Warning](blocks, i-1) {
				gap = ""
			} else {
				paragraph("## ", "Warnings")
			}
			paragraph("- ", string(b))
		}
	}
	return w.Flush()
}

func writeMarkdownRows(w io.Writer, t Table) {
	if len(t.Rows) == 0 {
		return
	}
	rule := "---|"
	if t.Layout == Numbers {
		rule = "---:|"
	}
	fmt.Fprintf(w, "\n| %s |\n", strings.Join(list.Map(t.Header, markdown), " | "))
	fmt.Fprintf(w, "|%s\n", strings.Repeat(rule, len(t.Header)))
	for _, row := range t.words() {
		fmt.Fprintf(w, "| %s |\n", strings.Join(list.Map(row, markdown), " | "))
	}
}
