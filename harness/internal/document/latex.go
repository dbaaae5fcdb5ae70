package document

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"lpscale/internal/list"
	"lpscale/internal/text"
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

const latexFoot = "\n\\lpscaleend\n"

// latexRows is the number of rows that fit on a page; a tabular cannot break across two.
const latexRows = 36

// LaTeX writes a document. A table that is too wide for the page is split into several.
func LaTeX(out io.Writer, d Document) error {
	w := bufio.NewWriter(out)
	heading := func(level, s string) { fmt.Fprintf(w, "\n\\%s*{\\raggedright %s}\n", level, latexProse(s)) }
	fmt.Fprint(w, latexHead)
	heading("section", d.Title)
	blocks := d.blocks()
	for i, block := range blocks {
		switch b := block.(type) {
		case Paragraph:
			writeParagraphs(w, b.String())
			fmt.Fprint(w, "\\smallskip\n")
		case Table:
			if b.IsPart {
				heading("subsubsection", b.Title)
			} else {
				heading("subsection", b.Title)
			}
			writeParagraphs(w, b.Lead)
			for rows := range slices.Chunk(b.words(), latexRows) {
				if b.Layout == Numbers {
					writeTabulars(w, b.Header, rows)
					continue
				}
				for _, row := range rows {
					writeParagraphs(w, rowAsSentence(b.Header, row))
				}
			}
			writeParagraphs(w, b.notes()...)
		case Warning:
			if !is[Warning](blocks, i-1) {
				heading("subsection", "Warnings")
			}
			writeParagraphs(w, string(b))
		}
	}
	fmt.Fprint(w, latexFoot)
	return w.Flush()
}

// LaTeXTable writes one table for a paper. It is set in a smaller font, and keeps its columns together.
func LaTeXTable(out io.Writer, t Table) error {
	w := bufio.NewWriter(out)
	fmt.Fprint(w, latexHead)
	writeParagraphs(w, t.Title)
	// The parts have equal lengths, and each fits on a page.
	const fit = 48
	rows := t.words()
	parts := max((len(rows)+fit-1)/fit, 1)
	for from, length := 0, (len(rows)+parts-1)/parts; from < len(rows); from += length {
		part := rows[from:min(from+length, len(rows))]
		writeTabular(w, `\footnotesize\setlength{\tabcolsep}{3pt}`, t.Header, part, len(rows)-t.Footers-from)
	}
	writeParagraphs(w, t.notes()...)
	fmt.Fprint(w, latexFoot)
	return w.Flush()
}

func writeParagraphs(w io.Writer, paragraphs ...string) {
	for _, s := range paragraphs {
		if s != "" {
			fmt.Fprintf(w, "\n{\\raggedright\\noindent %s\\par}\n", latexProse(s))
		}
	}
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
		writeTabular(w, `\small\setlength{\tabcolsep}{4pt}`, columns(header), list.Map(rows, columns), len(rows))
		from = to
	}
}

// writeTabular writes one centred table, in a style such as \small. A rule sets off the rows from footer on.
func writeTabular(w io.Writer, style string, header []string, rows [][]string, footer int) {
	line := func(row []string, escape func(string) string) {
		fmt.Fprintf(w, "%s \\\\\n", strings.Join(list.Map(row, escape), " & "))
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
	return `\shortstack[r]{\strut ` + strings.Join(list.Map(strings.Fields(s), latexCell), `\\\strut `) + "}"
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

var (
	latexSymbols = map[rune]string{
		// ASCII that is markup, forms a ligature, or has another glyph in the default font.
		'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`,
		'|': `\textbar{}`, '<': `\textless{}`, '>': `\textgreater{}`,
		'"': `\texttt{\char34}`, '`': `\texttt{\char18}`, '$': `{\upshape\char36}`,
		'[': `{[}`, ']': `{]}`, '-': `-{}`, '*': `{*}`,
		// Symbols and letters outside ASCII.
		'≥': `$\geq$`, '≤': `$\leq$`, '×': `$\times$`, '·': `$\cdot$`, '–': `--`, '…': `\dots{}`, '−': `$-$`,
		'ß': `\ss{}`, 'ø': `\o{}`, 'µ': `$\mu$`,
	}
	latexAccents = map[rune]string{
		0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x308: `"`, 0x30a: "r", 0x30c: "v", 0x327: "c",
	}
)

// latex escapes text. A character that plain LaTeX has no glyph for is spelled by its code point.
func latex(s string) string {
	var out strings.Builder
	for _, r := range norm.NFC.String(text.OneLine(s)) {
		parts := []rune(norm.NFD.String(string(r)))
		isAccented := len(parts) == 2 && parts[0] <= unicode.MaxASCII && unicode.IsLetter(parts[0])
		switch {
		case latexSymbols[r] != "":
			out.WriteString(latexSymbols[r])
		case strings.ContainsRune("&%#_{}", r):
			out.WriteString(`\` + string(r))
		case r <= unicode.MaxASCII:
			out.WriteRune(r)
		case isAccented && latexAccents[parts[1]] != "":
			fmt.Fprintf(&out, `\%s{%c}`, latexAccents[parts[1]], parts[0])
		default:
			fmt.Fprintf(&out, "{[}U+%04X{]}", r)
		}
	}
	return out.String()
}

// latexProse escapes text, and lets a long word break, as labels and paths have no spaces.
func latexProse(s string) string {
	const longest = 20
	var parts []string
	word := 0
	start := 0
	s = norm.NFC.String(text.OneLine(s))
	for i, r := range s {
		word++
		if r == ' ' {
			word = 0
		} else if word > longest && !unicode.IsMark(r) {
			parts = append(parts, latex(s[start:i]))
			start, word = i, 0
		}
	}
	return strings.Join(append(parts, latex(s[start:])), `\allowbreak{}`)
}
