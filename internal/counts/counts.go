// Package counts fills in the placeholders {workers}, {ranks} and {nodes} of a launcher's or of sbatch's options.
package counts

import (
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/lazy"
)

// Names returns the names of the placeholders.
func Names() []string { return []string{"workers", "ranks", "nodes"} }

// placeholder matches {name}. It also matches {{name}}, which stands for {name} itself, and a shell's ${name}.
var placeholder = lazy.Compile(`\{\{[A-Za-z_]\w*\}\}|\$?\{[A-Za-z_]\w*\}`)

// In lists the names that some words hold in single braces, known or not.
func In(words ...string) []string {
	var names []string
	for _, m := range placeholder().FindAllString(strings.Join(words, " "), -1) {
		if m[0] == '{' && m[1] != '{' {
			names = append(names, m[1:len(m)-1])
		}
	}
	return names
}

// Values are the counts of one run or one job.
type Values struct{ Workers, Ranks, Nodes int }

// Fill returns some words with their placeholders filled in.
func (v Values) Fill(words []string) []string {
	filled := make([]string, len(words))
	for i, word := range words {
		filled[i] = placeholder().ReplaceAllStringFunc(word, func(m string) string {
			inner := m[1 : len(m)-1]
			if k := slices.Index(Names(), inner); k >= 0 {
				return strconv.Itoa([]int{v.Workers, v.Ranks, v.Nodes}[k])
			}
			if strings.HasPrefix(m, "{{") {
				return inner
			}
			return m
		})
	}
	return filled
}
