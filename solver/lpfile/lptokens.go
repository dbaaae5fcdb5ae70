package lpfile

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind int

const (
	endOfFile tokenKind = iota
	// nameToken is a name or a keyword.
	nameToken
	numberToken
	// signToken has the text "+" or "-".
	signToken
	// relationToken has the text "<=", ">=" or "=", however the file spells it.
	relationToken
	colonToken
	// otherToken is a mark that linear programs do not use, such as a bracket.
	otherToken
)

// lpToken is a word or a mark of a file in the CPLEX LP format.
type lpToken struct {
	kind tokenKind
	text string
	line int
	// startsLine is set for the first token of its line.
	startsLine bool
	// indent counts the blanks at the start of the token's line.
	indent int
}

// is reports whether the token is one of the given words, in any letter case.
func (t lpToken) is(words ...string) bool {
	matches := func(word string) bool { return strings.EqualFold(t.text, word) }
	return t.kind == nameToken && slices.ContainsFunc(words, matches)
}

// lpScanner splits a file into tokens. A copy of a scanner can look ahead without moving the original.
type lpScanner struct {
	rest string
	// line counts from 1, and lastLine is the line of the latest token.
	line, lastLine int
	indent         int
}

// marks are the characters that end a name.
const marks = "+-<>=:\\*^\u2212≤≥"

var spellings = []struct {
	spelt, text string
	kind        tokenKind
}{
	{spelt: "->", text: "->", kind: otherToken},
	{spelt: "+", text: "+", kind: signToken},
	{spelt: "-", text: "-", kind: signToken},
	{spelt: "\u2212", text: "-", kind: signToken},
	{spelt: "<=", text: "<=", kind: relationToken},
	{spelt: "=<", text: "<=", kind: relationToken},
	{spelt: "<", text: "<=", kind: relationToken},
	{spelt: "≤", text: "<=", kind: relationToken},
	{spelt: ">=", text: ">=", kind: relationToken},
	{spelt: "=>", text: ">=", kind: relationToken},
	{spelt: ">", text: ">=", kind: relationToken},
	{spelt: "≥", text: ">=", kind: relationToken},
	{spelt: "==", text: "=", kind: relationToken},
	{spelt: "=", text: "=", kind: relationToken},
	{spelt: "::", text: "::", kind: otherToken},
	{spelt: ":", text: ":", kind: colonToken},
	{spelt: "[", text: "[", kind: otherToken},
	{spelt: "]", text: "]", kind: otherToken},
	{spelt: "*", text: "*", kind: otherToken},
	{spelt: "^", text: "^", kind: otherToken},
}

// skipBlanks passes white space and comments. A comment runs from a backslash to the end of its line.
func (s *lpScanner) skipBlanks() {
	for s.rest != "" {
		r, size := utf8.DecodeRuneInString(s.rest)
		switch {
		case r == '\\':
			size = strings.IndexByte(s.rest, '\n')
			if size < 0 {
				size = len(s.rest)
			}
		case r == '\n':
			s.line++
			s.indent = 0
		case !unicode.IsSpace(r):
			return
		case s.line != s.lastLine:
			s.indent++
		}
		s.rest = s.rest[size:]
	}
}

func (s *lpScanner) next() lpToken {
	s.skipBlanks()
	if s.rest == "" {
		return lpToken{kind: endOfFile, line: s.lastLine, startsLine: true}
	}
	t := lpToken{line: s.line, startsLine: s.line != s.lastLine, indent: s.indent}
	s.lastLine = s.line
	if n := numberLength(s.rest); n > 0 {
		t.kind, t.text, s.rest = numberToken, s.rest[:n], s.rest[n:]
		return t
	}
	for _, m := range spellings {
		if m.spelt[0] == s.rest[0] && strings.HasPrefix(s.rest, m.spelt) {
			t.kind, t.text, s.rest = m.kind, m.text, s.rest[len(m.spelt):]
			return t
		}
	}
	n := nameLength(s.rest)
	t.kind, t.text, s.rest = nameToken, s.rest[:n], s.rest[n:]
	return t
}

// nameLength returns the length of the name at the start of s. Modelling tools write indices in brackets, as in
// x[1,-2], so a mark within brackets is part of the name.
func nameLength(s string) int {
	depth := 0
	for at, r := range s {
		switch {
		case r == '[' || r == '(':
			depth++
		case r == ']' || r == ')':
			depth--
		case unicode.IsLetter(r) || isDigit(r):
		case unicode.IsSpace(r), r == '\\':
			return at
		case strings.ContainsRune(marks, r) && (depth <= 0 || r != '-' || !closesSoon(s[at:])):
			return at
		}
	}
	return len(s)
}

// closesSoon reports whether a closing bracket comes before any white space.
func closesSoon(s string) bool {
	at := strings.IndexAny(s[:min(len(s), 256)], "]) \t\n")
	return at >= 0 && (s[at] == ']' || s[at] == ')')
}

// falseOperator returns the first character of a name that looks like an operator or is invisible, or 0.
func falseOperator(name string) rune {
	for _, r := range name {
		if r > unicode.MaxASCII && (unicode.In(r, unicode.Pd, unicode.Sm, unicode.Cf) ||
			strings.ContainsRune("·•²³＊／：➕➖", r)) {
			return r
		}
	}
	return 0
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// numberLength returns the length of the number at the start of s, or 0. A name may follow at once, as in 3x, so an e
// belongs to the number only if digits follow it. Further points and commas are taken too, for the parser to judge.
func numberLength(s string) int {
	skip := func(at int, also string) int {
		for at < len(s) && (isDigit(rune(s[at])) || strings.IndexByte(also, s[at]) >= 0) {
			at++
		}
		return at
	}
	if !isDigit(rune(s[0])) && (s[0] != '.' || skip(1, "") == 1) {
		return 0
	}
	n := skip(0, ".,")
	if n+1 < len(s) && (s[n] == 'e' || s[n] == 'E') {
		digits := n + 1
		if s[digits] == '+' || s[digits] == '-' {
			digits++
		}
		if end := skip(digits, ""); end > digits {
			return skip(end, ".")
		}
	}
	return n
}
