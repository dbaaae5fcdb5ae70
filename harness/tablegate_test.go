package harness_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lpscale/harness"
	"lpscale/harness/analysis"
	"lpscale/internal/testenv"
)

func TestAStrictCheckOfTablesSeesSizesAndFailures(t *testing.T) {
	const rows = "threads,n,time\n1,1000,100\n2,1000,50\n4,1000,25\n"
	write := func(content string) string {
		path := filepath.Join(t.TempDir(), "t.csv")
		testenv.Must(t, os.WriteFile(path, []byte(content), 0o666))
		return path
	}
	checker := harness.Checker{Gate: analysis.Gate{Tolerance: 0.05, Strict: true}}
	for current, passes := range map[string]bool{
		rows:                                   true,
		strings.ReplaceAll(rows, "1000", "10"): false,
		rows + "4,1000,FAILED\n":               false,
		rows + "4,1000,timeout\n":              false,
	} {
		c, err := checker.Check(write(current), write(rows))
		if err != nil || c.Passed != passes {
			t.Errorf("%q: got %+v and %v", current, c, err)
		}
	}
}
