package harness

import (
	"strings"
	"testing"
	"time"

	"lpscale/harness/analysis"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

func TestAHistoryPassesOnlyInAKnownOrder(t *testing.T) {
	early := time.Unix(1, 0)
	late := time.Unix(2, 0)
	for name, test := range map[string]struct {
		a, b     store.Commit
		unjudged string
	}{
		"a listed ancestor":        {a: store.Commit{Depth: 9, Date: late}, b: store.Commit{Depth: 3, Ancestors: "a"}},
		"depths and dates agree":   {a: store.Commit{Depth: 3, Date: early}, b: store.Commit{Depth: 9, Date: late}},
		"dates of a shallow clone": {a: store.Commit{Date: early}, b: store.Commit{Date: late}},
		"a distant ancestor":       {a: store.Commit{Count: 3}, b: store.Commit{Count: 900, Ancestors: "c"}},
		"another branch": {
			a: store.Commit{Count: 3}, b: store.Commit{Count: 4, Ancestors: "c"}, unjudged: "another branch",
		},
		"depths and dates disagree": {
			a: store.Commit{Depth: 9, Date: early}, b: store.Commit{Depth: 3, Date: late}, unjudged: "full clone",
		},
		"tied depths": {
			a: store.Commit{Depth: 3, Date: early}, b: store.Commit{Depth: 3, Date: late}, unjudged: "full clone",
		},
		"tied dates of a shallow clone": {unjudged: "full clone"},
	} {
		s := newStudy(t)
		test.a.Hash, test.b.Hash = "a", "b"
		s.committed("a.json", fiveRepeats(2), test.a)
		s.committed("b.json", fiveRepeats(2), test.b)
		h := historian(analysis.GateScaling)
		h.NoPlots = true
		got, err := s.history(h, "b.json", "a.json")
		testenv.Must(t, err)
		if test.unjudged == "" && outline(got) != "[a b] true" ||
			test.unjudged != "" && (got.Passed || !strings.Contains(got.Unjudged, test.unjudged)) {
			t.Errorf("%s: got %s and %q", name, outline(got), got.Unjudged)
		}
	}
}

func TestATableIsNotComparedWithItself(t *testing.T) {
	const rows = ",workers,seconds\nabc1234,1,8\nabc1234,2,4\ndef5678,1,8\ndef5678,2,4\n"
	h := historian(analysis.GateScaling)
	h.NoPlots = true
	for column, passes := range map[string]bool{"commit": true, "build_id": false, "solver": false, "version": false} {
		got, err := newStudy(t, "t.csv", column+rows).history(h, "t.csv")
		if err != nil || got.Passed != passes || (got.Unjudged == "") != passes {
			t.Errorf("%s: got %s and %v", column, outline(got), err)
		}
	}
}
