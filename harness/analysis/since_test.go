package analysis_test

import (
	"strconv"
	"strings"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/internal/testenv"
)

func TestAHistoryIsJudgedOnlyAgainstAMeasuredEntry(t *testing.T) {
	// An entry is measured (m), was not built (b), or has only failed runs (f).
	for _, test := range []struct{ entries, since, wantSince, wantFix string }{
		{entries: "bbmm", wantSince: "2"},
		{entries: "fmm", wantSince: "1"},
		{entries: "mbm", wantSince: "0"},
		{entries: "bbmm", since: "0", wantSince: "0", wantFix: "--since 2"},
		{entries: "fmm", since: "0", wantSince: "0", wantFix: "--since 1"},
		{entries: "mmbm", since: "2", wantSince: "2", wantFix: "--since 1"},
		{entries: "mmbb", since: "2", wantSince: "2", wantFix: "--since 1"},
		{entries: "mmb", since: "2", wantSince: "2", wantFix: "--since 1"},
	} {
		var entries []analysis.Entry
		for i, kind := range test.entries {
			e := analysis.Entry{Name: strconv.Itoa(i), Failure: "prepare failed"}
			if kind != 'b' {
				e = onlyEntry(t, e.Name, solving(8, func(s *analysis.Series) {
					if kind == 'f' {
						s.Points = nil
					}
				}))
			}
			entries = append(entries, e)
		}
		h, err := timeGate.History(entries, test.since)
		testenv.Must(t, err)
		passes := test.wantFix == ""
		if h.Since != test.wantSince || h.Passed != passes || !strings.Contains(h.Unjudged, test.wantFix) {
			t.Errorf("%+v: got since %s, passed %t and %q", test, h.Since, h.Passed, h.Unjudged)
		}
	}
}
