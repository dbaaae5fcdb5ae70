// Package placeholder finds and fills in names in braces. The grammar has three forms:
//
//	{name}    is replaced by its value
//	{{name}}  stands for the text {name}
//	${name}   is a shell's variable, and is left alone
//
// A name has letters, digits, underscores and dots, and keeps its letter case. Any other text in braces stays as it is.
package placeholder

import (
	"strconv"
	"strings"

	"lpscale/internal/lazy"
)

// Scope is a kind of text. The kinds differ in which dotted names they have, and in whether a shell may read them.
type Scope int

// The scopes.
const (
	// Option is an option of a launcher or of sbatch. Its names have no dots.
	Option Scope = iota
	// Command is a part of a user's command, or a template. A dot may only follow "problem", as in {problem.mps}.
	Command
	// Label is a figure's label. Its names may have any dots, and a dollar sign before one is plain text.
	Label
)

var form = lazy.Compile(`\{\{[\w.]+\}\}|\$?\{[\w.]+\}`)

// match is one of the three forms, as it was written.
type match string

func (m match) name() string     { return strings.Trim(string(m), "${}") }
func (m match) isEscaped() bool  { return m[1] == '{' && m[0] == '{' }
func (m match) isVariable() bool { return m[0] == '$' }

// has reports whether the name of a match is one that the scope can have.
func (s Scope) has(m match) bool {
	name := m.name()
	if s == Command {
		name = strings.TrimPrefix(name, "problem.")
	}
	startsWell := strings.IndexAny(name, ".0123456789") != 0 && name != ""
	if s == Label {
		return startsWell || m.isEscaped()
	}
	return startsWell && !strings.Contains(name, ".")
}

// replace replaces each match that belongs to the scope.
func (s Scope) replace(text string, with func(match) string) string {
	return form().ReplaceAllStringFunc(text, func(written string) string {
		switch m := match(written); {
		case !s.has(m):
			return written
		case s == Label && m.isVariable():
			return "$" + with(m[1:])
		default:
			return with(m)
		}
	})
}

// Names lists the names that some texts hold as {name}, in their order.
func (s Scope) Names(texts ...string) (names []string) {
	s.replace(strings.Join(texts, " "), func(m match) string {
		if !m.isEscaped() && !m.isVariable() {
			names = append(names, m.name())
		}
		return ""
	})
	return names
}

// Mask replaces all three forms with the same text.
func (s Scope) Mask(text, with string) string {
	return s.replace(text, func(match) string { return with })
}

// Values holds the value of each name.
type Values map[string]string

// Fill fills in a text. A name without a value stays, and a value is never searched for further names.
func (s Scope) Fill(text string, values Values) string { return s.fill(text, values, true) }

// FillKnown is Fill for a text in which doubled braces may have a meaning of their own, as in a template. It leaves
// {{name}} alone unless the name has a value.
func (s Scope) FillKnown(text string, values Values) string { return s.fill(text, values, false) }

func (s Scope) fill(text string, values Values, unescapesAll bool) string {
	return s.replace(text, func(m match) string {
		switch value, isKnown := values[m.name()]; {
		case m.isEscaped() && (isKnown || unescapesAll):
			return "{" + m.name() + "}"
		case isKnown && !m.isVariable():
			return value
		default:
			return string(m)
		}
	})
}

// Counts are the values that the options of a launcher or of sbatch may hold.
type Counts struct{ Workers, Ranks, Nodes int }

// CountNames lists the names of the Counts.
var CountNames = []string{"workers", "ranks", "nodes"}

// Fill returns some options with the counts filled in.
func (c Counts) Fill(options []string) (filled []string) {
	values := Values{"workers": strconv.Itoa(c.Workers), "ranks": strconv.Itoa(c.Ranks), "nodes": strconv.Itoa(c.Nodes)}
	for _, option := range options {
		filled = append(filled, Option.Fill(option, values))
	}
	return filled
}
