package document

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"lpscale/internal/text"
)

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
