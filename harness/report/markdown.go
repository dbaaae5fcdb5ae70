package report

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/internal/text"
)

var markdownEscaper = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "#", `\#`, "$", `\$`, "~", `\~`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;")

func markdown(s string) string { return markdownEscaper.Replace(text.OneLine(s)) }

func writeMarkdown(out io.Writer, s analysis.Summary) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, "# %s\n", markdown(s.Name))
	for _, t := range overviews(s) {
		writeMarkdownTable(w, t)
	}
	for _, f := range findings(s) {
		fmt.Fprintf(w, "\n- **%s**: %s", markdown(strings.TrimSpace(f.Subject)), markdown(strings.Join(f.Lines, " ")))
	}
	fmt.Fprintln(w)
	for _, t := range allTables(s) {
		writeMarkdownTable(w, t)
	}
	if warnings := s.AllWarnings(); len(warnings) > 0 {
		fmt.Fprintf(w, "\n## Warnings\n\n- %s\n", strings.Join(escaped(warnings, markdown), "\n- "))
	}
	return w.Flush()
}

func writeMarkdownTable(w io.Writer, t table) {
	if t.Part {
		fmt.Fprintf(w, "\n### %s\n", markdown(t.Title))
	} else {
		fmt.Fprintf(w, "\n## %s\n", markdown(t.Title))
	}
	if t.Lead != "" {
		fmt.Fprintf(w, "\n%s\n", markdown(t.Lead))
	}
	if len(t.Rows) > 0 {
		rule := "---:|"
		if t.Prose {
			rule = "---|"
		}
		fmt.Fprintf(w, "\n| %s |\n", strings.Join(escaped(t.Header, markdown), " | "))
		fmt.Fprintf(w, "|%s\n", strings.Repeat(rule, len(t.Header)))
	}
	for _, row := range t.Rows {
		fmt.Fprintf(w, "| %s |\n", strings.Join(escaped(row, markdown), " | "))
	}
	for _, note := range t.Notes {
		fmt.Fprintf(w, "\n%s\n", markdown(note))
	}
}
