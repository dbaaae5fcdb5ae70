package printed

import (
	"fmt"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

func TestAPointIsReadAsSolversWriteIt(t *testing.T) {
	for content, want := range map[string]string{
		"1.5\r\n0\r\n-2\r\n":      "[1.5 0 -2]",
		"# x\n[1.5D+00, 0, -2e0]": "[1.5 0 -2]",
		"%%MatrixMarket matrix array real general\n3 1\n1.5\n0\n-2\n":                    "[1.5 0 -2]",
		"%%MatrixMarket matrix coordinate real general\n4 1 3\n3 1 -2\n1 1 1.5\n4 1 9\n": "[1.5 0 -2]",
		"Optimal - objective value -4\n      0 X1   1.5   7\n      2 X3    -2   0\n":     "[1.5 0 -2]",
		"# Columns 3\nX1 1.5\nX2 0\nX3 -2\n# Rows 1\nR1 4\n# Dual\nX1 7\nX2 8\nX3 9\n":   "[1.5 0 -2]",
		"   1 X1   B   1.5   0\n   2 X2   NL   0   0   3\n   3 X3   B   -2\n":            "[1.5 0 -2]",
		"1.5\nzero\n":  `:2: "zero" is no number`,
		"X1 1\nX4 2\n": ":2: the problem has no variable X4",
		"X1\n":         ":1: X1 has no value",
	} {
		x, err := Point(testenv.WriteFile(t, t.TempDir(), "x", content), 3)
		if got := fmt.Sprint(x, err); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}
}
