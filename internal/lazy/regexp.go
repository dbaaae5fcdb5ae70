// Package lazy puts off the compiling of regular expressions. Compiling all of the program's at its start would
// take longer than solving a small problem, and every rank would pay for it.
package lazy

import (
	"regexp"
	"sync"
	"testing"
)

// Regexp returns its expression, compiled at the first call.
type Regexp func() *regexp.Regexp

// Compile is regexp.MustCompile, put off. A test compiles at once, so that it finds a wrong expression.
func Compile(expression string) Regexp {
	compiled := sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
	if testing.Testing() {
		compiled()
	}
	return compiled
}
