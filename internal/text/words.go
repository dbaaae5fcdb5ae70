package text

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Suggest returns the suggested fix for an unknown word: a known one if that is near, and the list of all.
func Suggest(word string, known []string) string {
	if len(known) == 0 {
		return "none is accepted here, so remove it"
	}
	word = strings.ToLower(truncate(word))
	best, bestDistance := "", 0
	for i, k := range known {
		if d := editDistance(word, k); i == 0 || d < bestDistance {
			best, bestDistance = k, d
		}
	}
	// A typo changes at most one letter in three, or leaves off the end of a word.
	near := bestDistance <= max(1, min(len(word), len(best))/3) || isTransposed(word, best)
	if i := slices.IndexFunc(known, func(k string) bool { return isAbbreviation(word, k) }); !near && i >= 0 {
		best, near = known[i], true
	}
	if !near {
		return "use another (known: " + strings.Join(known, ", ") + ")"
	}
	return fmt.Sprintf("did you mean %q? (known: %s)", best, strings.Join(known, ", "))
}

func isTransposed(a, b string) bool {
	return editDistance(a, b) == 2 &&
		slices.Equal(slices.Sorted(slices.Values([]byte(a))), slices.Sorted(slices.Values([]byte(b))))
}

func isAbbreviation(a, b string) bool {
	return min(len(a), len(b)) >= 3 && (strings.HasPrefix(a, b) || strings.HasPrefix(b, a))
}

// IsNear reports whether word looks like a typo of known.
func IsNear(word, known string) bool {
	return editDistance(strings.ToLower(truncate(word)), known) <= 2
}

func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			distance := min(diagonal, row[j]+1, row[j+1]+1)
			diagonal = row[j+1]
			row[j+1] = distance
		}
	}
	return row[len(b)]
}

func truncate(s string) string {
	const maxBytes = 60
	for i := range s {
		if i >= maxBytes {
			return s[:i] + "…"
		}
	}
	return s
}

// Quote quotes a piece of input for a message, shortened if it is long.
func Quote(s string) string { return strconv.Quote(truncate(s)) }

// OneLine replaces line breaks and other control characters with spaces.
func OneLine(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == '\u2028' || r == '\u2029' {
			return ' '
		}
		return r
	}, s)
}

// Bytes formats an amount of memory.
func Bytes(n float64) string {
	units := []string{"bytes", "KiB", "MiB", "GiB", "TiB"}
	for n >= 1000 && len(units) > 1 {
		n, units = n/1024, units[1:]
	}
	return Brief(n) + " " + units[0]
}

// Count formats a number of things: "1 run", "2 runs".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Shell joins words so that a POSIX shell reads each back unchanged.
func Shell(words ...string) string {
	quoted := make([]string, len(words))
	for i, w := range words {
		if w == "" || strings.ContainsFunc(w, needsQuoting) {
			w = "'" + strings.ReplaceAll(w, "'", `'\''`) + "'"
		}
		quoted[i] = w
	}
	return strings.Join(quoted, " ")
}

// PathArgument returns a path in a form that no command takes for a flag.
func PathArgument(path string) string {
	if strings.HasPrefix(path, "-") {
		return "./" + path
	}
	return path
}

// needsQuoting reports whether a shell might give r a meaning of its own.
func needsQuoting(r rune) bool {
	if r > unicode.MaxASCII {
		return true
	}
	return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_./:=,+@%", r)
}

// Some lists up to most words, and says how many it leaves out: "a, b and 3 more".
func Some(words []string, most int) string {
	if len(words) <= most {
		return strings.Join(words, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(words[:most], ", "), len(words)-most)
}

// Warn prints each warning on a line of its own.
func Warn(w io.Writer, warnings ...string) {
	for _, warning := range warnings {
		fmt.Fprintln(w, "warning:", OneLine(warning))
	}
}
