package placeholder

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestOnlySingleBracesAreFilled(t *testing.T) {
	words := []string{"--gpus={ranks}", "{workers}on{nodes}", "{{ranks}}", "${ranks}", "{1,2}", "{other}"}
	want := []string{"--gpus=8", "7on2", "{ranks}", "${ranks}", "{1,2}", "{other}"}
	if got := (Counts{Workers: 7, Ranks: 8, Nodes: 2}).Fill(words); !slices.Equal(got, want) {
		t.Errorf("filled: %q", got)
	}
	if got := Option.Names(words...); !slices.Equal(got, []string{"ranks", "workers", "nodes", "other"}) {
		t.Errorf("names: %q", got)
	}
}

func TestEachScopeHasItsOwnNames(t *testing.T) {
	values := Values{"n": "4", "problem.mps": "a.mps", "drift.rate": "2", "nested": "{n}"}
	for _, test := range []struct{ text, option, command, label string }{
		{text: "{n} {N} {nested}", option: "4 {N} {n}", command: "4 {N} {n}", label: "4 {N} {n}"},
		{text: "${n}$", option: "${n}$", command: "${n}$", label: "$4$"},
		{text: "${{n}}", option: "${n}", command: "${n}", label: "${n}"},
		{text: "{problem.mps}", option: "{problem.mps}", command: "a.mps", label: "a.mps"},
		{text: "{{problem.mps}}", option: "{{problem.mps}}", command: "{problem.mps}", label: "{problem.mps}"},
		{text: "{drift.rate}", option: "{drift.rate}", command: "{drift.rate}", label: "2"},
		{text: "{2} {{2}}", option: "{2} {{2}}", command: "{2} {{2}}", label: "{2} {2}"},
	} {
		for scope, want := range map[Scope]string{Option: test.option, Command: test.command, Label: test.label} {
			if got := scope.Fill(test.text, values); got != want {
				t.Errorf("scope %d fills %q as %q, want %q", scope, test.text, got, want)
			}
		}
	}
	if got := Command.FillKnown("{{n}} {{other}} {n}", values); got != "{n} {{other}} 4" {
		t.Errorf("a template is filled as %q", got)
	}
}

// The expressions state what configurations have been able to rely on in each scope.
func TestEveryShortTextIsReadAsItAlwaysWas(t *testing.T) {
	expressions := map[Scope]*regexp.Regexp{
		Option:  regexp.MustCompile(`\{\{[A-Za-z_]\w*\}\}|\$?\{[A-Za-z_]\w*\}`),
		Command: regexp.MustCompile(`\{\{(?:problem\.)?[A-Za-z_]\w*\}\}|\$?\{(?:problem\.)?[A-Za-z_]\w*\}`),
		Label:   regexp.MustCompile(`\{\{[\w.]+\}\}|\{[A-Za-z_][\w.]*\}`),
	}
	var try func(text string, room int)
	try = func(text string, room int) {
		for scope, expression := range expressions {
			var names []string
			for _, m := range expression.FindAllString(text, -1) {
				if m[0] == '{' && m[1] != '{' {
					names = append(names, strings.Trim(m, "{}"))
				}
			}
			mask := expression.ReplaceAllString(text, "*")
			if !slices.Equal(scope.Names(text), names) || scope.Mask(text, "*") != mask {
				t.Fatalf("scope %d reads %q as %q with the names %q, want %q with %q",
					scope, text, scope.Mask(text, "*"), scope.Names(text), mask, names)
			}
		}
		for _, piece := range []string{"{", "}", "$", "n", "2", ".", "problem."} {
			if room > 0 {
				try(text+piece, room-1)
			}
		}
	}
	try("", 5)
}
