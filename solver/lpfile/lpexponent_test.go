package lpfile

import (
	"fmt"
	"strings"
	"testing"
)

func TestAConstantThatCouldBeATermIsNamed(t *testing.T) {
	for sums, want := range map[string]string{
		"2e1 + 3e2\nst\n e1 + e2 <= 4":  `p.lp:2: "2e1" is read as a number`,
		"E2\nst\n x + 1.5E2 <= 400":     "write 1.5 E2 if",
		"2 e1 + 3e2\nst\n e1 <= 4":      "[] <nil>",
		"2e1 e1 + 20\nst\n e1 <= 4e1\n": "[] <nil>",
	} {
		_, warnings, err := Options{}.parseLP("p.lp", "Maximize\n "+sums+"\nEnd")
		if got := fmt.Sprint(warnings, err); !strings.Contains(got, want) {
			t.Errorf("%q gives %s", sums, got)
		}
	}
}
