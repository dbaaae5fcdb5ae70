package report

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"lpscale/harness/analysis"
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

// latexRows is the number of rows that fit on a page; a tabular cannot break across two.
const latexRows = 36

var (
	latexSymbols = map[rune]string{
		// ASCII that is markup, forms a ligature, or has another glyph in the default font.
		'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`,
		'|': `\textbar{}`, '<': `\textless{}`, '>': `\textgreater{}`,
		'"': `\texttt{\char34}`, '`': `\texttt{\char18}`, '$': `{\upshape\char36}`,
		'[': `{[}`, ']': `{]}`, '-': `-{}`, '*': `{*}`,
		// Symbols and letters outside ASCII.
		'≥': `$\geq$`, '×': `$\times$`, '·': `$\cdot$`, '–': `--`, '…': `\dots{}`, '−': `$-$`,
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

func writeLaTeX(out io.Writer, s analysis.Summary) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, "%s\n\\section*{%s}\n", latexHead, latex(s.Name))
	paragraph := func(s string) { fmt.Fprintf(w, "\n\\noindent %s\n", latex(s)) }
	for _, t := range allTables(s) {
		if t.Detail {
			fmt.Fprintf(w, "\n\\subsubsection*{%s}\n", latex(t.Title))
		} else {
			fmt.Fprintf(w, "\n\\subsection*{%s}\n", latex(t.Title))
			paragraph(t.Lead)
		}
		for rows := range slices.Chunk(t.Rows, latexRows) {
			if t.Prose {
				for _, row := range rows {
					paragraph(rowAsSentence(t.Header, row))
				}
				continue
			}
			fmt.Fprintf(w, "\n\\begin{center}\n\\begin{tabular}{%s}\n", strings.Repeat("r", len(t.Header)))
			fmt.Fprintf(w, "\\hline\n%s \\\\\n\\hline\n", strings.Join(escaped(t.Header, latex), " & "))
			for _, row := range rows {
				fmt.Fprintf(w, "%s \\\\\n", strings.Join(escaped(row, latex), " & "))
			}
			fmt.Fprint(w, "\\hline\n\\end{tabular}\n\\end{center}\n")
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
