package report

import (
	"errors"
	"io"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/chart"
	"lpscale/harness/internal/document"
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
		b := newBuilder(s)
		for _, p := range b.defaultPlots() {
			chart.New(p.Figure)
		}
		d := b.document(nil, nil)
		err = errors.Join(writeJSON(io.Discard, s), document.CSV(io.Discard, b.summarySheet()),
			document.Markdown(io.Discard, d), document.LaTeX(io.Discard, d), document.HTML(io.Discard, d))
		if err != nil {
			t.Fatal(err)
		}
		if c, err := analysis.Compare(s, s, 0); err == nil && !c.Passed && len(s.Failed) == 0 {
			t.Fatalf("%+v", c)
		}
	})
}
