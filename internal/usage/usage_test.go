package usage

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

func TestEachStartOfAJobCountsOnceWithWhatIsBestKnown(t *testing.T) {
	dir := t.TempDir()
	for _, s := range []Allocation{
		{Job: "1", Start: 100, Seconds: 50, Nodes: 2},
		{Job: "1", Start: 100, Seconds: 40, Nodes: 2}, // a late writer knows less
		{Job: "1", Start: 400, Seconds: 99, Nodes: 2}, // the job was requeued, and suspended for a while
		{Job: "1", Start: 400, Seconds: 30, Nodes: 2, IsFinal: true},
		{Job: "1", Start: 400, Seconds: 100, Nodes: 2},
		{Job: "2", Start: 500, Seconds: 10, Nodes: 1},
		{Job: "2", Start: 503, Seconds: 17, Nodes: 1}, // by the job's own clock
		{Job: "2", Start: 900, Seconds: 1000, Nodes: 1, Site: "other"},
	} {
		testenv.Must(t, s.Save(dir))
	}
	testenv.WriteFile(t, filepath.Join(dir, Folder), "3-1.json", `{"job": "3", "sta`)
	allocations, damaged := Load(dir, "")
	got := 3600 * Total(allocations)
	if math.Abs(got-(2*50+2*30+20)) > 1e-9 || len(allocations) != 3 || len(damaged) != 1 {
		t.Errorf("%v node-seconds in %+v, and %q are damaged", got, allocations, damaged)
	}
}

func TestALargeBudgetHasNoExponent(t *testing.T) {
	if got := Describe(1, 2e6); !strings.HasSuffix(got, "Of the budget of 2000000, 1999999 remain.") {
		t.Error(got)
	}
}
