package report

import (
	"io"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/internal/fault"
)

// A summary that is accepted can be written in every text format, and passes a check against itself.
func FuzzSummary(f *testing.F) {
	f.Add(`{"format": 1, "series": [{"problem": "p", "solver": "s", "backend": "sim", "predicted": true,
		"boundary": {"workers": 2, "low": 1, "high": 2, "reached": true, "knee": 1},
		"yardstick": {"seconds": 1, "beaten_at": 2},
		"fits": [{"model": "m"}],
		"points": [
			{"workers": 1, "seconds": 2, "speedup": 1, "efficiency": 1,
				"phases": [{"name": "a", "seconds": 1}], "breakdown": {"master": 1}},
			{"workers": 2, "seconds": 1, "speedup": 2, "speedup_low": 1, "speedup_high": 3, "efficiency": 1,
				"tracking": {"trail": [{"x": [1]}]}}]}]}`)
	f.Fuzz(func(t *testing.T, content string) {
		s, err := analysis.ParseSummary("summary.json", content)
		if err != nil {
			if !fault.IsRequest(err) {
				t.Fatal(err)
			}
			return
		}
		for _, p := range defaultPlots(s) {
			chart.New(p.Figure)
		}
		writers := []func(io.Writer, analysis.Summary) error{writeJSON, writeCSV, writeMarkdown, writeLaTeX}
		for _, write := range writers {
			if err := write(io.Discard, s); err != nil {
				t.Fatal(err)
			}
		}
		if c, err := analysis.Compare(s, s, 0); err == nil && !c.Passed && len(s.Failed) == 0 {
			t.Fatalf("%+v", c)
		}
	})
}
