package report

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"lpscale/harness/analysis"
)

// latexHead makes the file a document of its own, unless it is \input into one.
const latexHead = `% Compiles alone, or can be \input into a document. Needs no packages.
\expandafter\ifx\expandafter\documentclass\csname @notprerr\endcsname
  \def\lpscaleend{}
\else
  \documentclass{article}
  \addtolength{\textwidth}{4cm}\addtolength{\oddsidemargin}{-2cm}\setlength{\parindent}{0pt}
  \def\lpscaleend{\end{document}}
  \begin{document}
\fi
`

// latexRows is the number of rows that fit on a page; a tabular cannot break across two.
const latexRows = 36

func writeLaTeX(out io.Writer, s analysis.Summary) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, "%s\n\\section*{\\raggedright %s}\n", latexHead, latexProse(s.Name))
	paragraph := func(s string) { writeParagraph(w, s) }
	for _, f := range findings(s) {
		paragraph(f.Subject + ": " + strings.Join(f.Lines, " "))
		fmt.Fprint(w, "\\smallskip\n")
	}
	for _, t := range allTables(s) {
		if t.Part {
			fmt.Fprintf(w, "\n\\subsubsection*{\\raggedright %s}\n", latexProse(t.Title))
		} else {
			fmt.Fprintf(w, "\n\\subsection*{\\raggedright %s}\n", latexProse(t.Title))
		}
		if t.Lead != "" {
			paragraph(t.Lead)
		}
		for rows := range slices.Chunk(t.Rows, latexRows) {
			if t.Prose {
				for _, row := range rows {
					paragraph(rowAsSentence(t.Header, row))
				}
				continue
			}
			writeTabulars(w, t.Header, rows)
		}
		for _, note := range t.Notes {
			paragraph(note)
		}
	}
	if warnings := s.AllWarnings(); len(warnings) > 0 {
		fmt.Fprint(w, "\n\\subsection*{Warnings}\n")
		for _, warning := range warnings {
			paragraph(warning)
		}
	}
	fmt.Fprint(w, "\n\\lpscaleend\n")
	return w.Flush()
}

func writeParagraph(w io.Writer, s string) {
	fmt.Fprintf(w, "\n{\\raggedright\\noindent %s\\par}\n", latexProse(s))
}

// latexWidth is how many characters of a table fit across the text of an article, with the space
// between two columns as latexGap of them.
const latexWidth, latexGap = 72, 2

// writeTabulars writes rows as one table, or as several that each repeat the first column.
func writeTabulars(w io.Writer, header []string, rows [][]string) {
	widths := make([]int, len(header))
	for c := range header {
		for word := range strings.FieldsSeq(header[c]) {
			widths[c] = max(widths[c], len([]rune(word)))
		}
		for _, row := range rows {
			widths[c] = max(widths[c], len([]rune(row[c])))
		}
		widths[c] = min(widths[c], latexWidth/2) + latexGap
	}
	for from := 1; from < len(header); {
		to := from + 1
		for used := widths[0] + widths[from]; to < len(header) && used+widths[to] <= latexWidth; to++ {
			used += widths[to]
		}
		columns := func(row []string) []string { return append([]string{row[0]}, row[from:to]...) }
		var part [][]string
		for _, row := range rows {
			part = append(part, columns(row))
		}
		writeTabular(w, `\small\setlength{\tabcolsep}{4pt}`, columns(header), part, len(part))
		from = to
	}
}

// writeTabular writes one centred table, in a style such as \small. A rule sets off the rows from footer on.
func writeTabular(w io.Writer, style string, header []string, rows [][]string, footer int) {
	line := func(row []string, escape func(string) string) {
		fmt.Fprintf(w, "%s \\\\\n", strings.Join(escaped(row, escape), " & "))
	}
	fmt.Fprintf(w, "\n\\begin{center}%s\n\\begin{tabular}{%s}\n\\hline\n", style, strings.Repeat("r", len(header)))
	line(header, latexHeader)
	fmt.Fprint(w, "\\hline\n")
	for i, row := range rows {
		if i == footer && i > 0 {
			fmt.Fprint(w, "\\hline\n")
		}
		line(row, latexCell)
	}
	fmt.Fprint(w, "\\hline\n\\end{tabular}\n\\end{center}\n")
}

// latexHeader stacks the words of a header.
func latexHeader(s string) string {
	return `\shortstack[r]{\strut ` + strings.Join(escaped(strings.Fields(s), latexCell), `\\\strut `) + "}"
}

// latexCell wraps a cell that is too long for a line.
func latexCell(s string) string {
	if len([]rune(s)) > latexWidth/2 {
		return `\parbox[t]{150pt}{\raggedleft ` + latexProse(s) + "}"
	}
	return latex(s)
}

// rowAsSentence turns a row of long cells, which would run off the page, into a sentence.
func rowAsSentence(header, row []string) string {
	var parts []string
	for i, cell := range row {
		if cell != "" {
			parts = append(parts, header[i]+": "+cell)
		}
	}
	return strings.Join(parts, "; ")
}
