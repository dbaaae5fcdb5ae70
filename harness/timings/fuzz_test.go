package timings

import (
	"encoding/json"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/internal/fault"
)

// Whatever is accepted goes on through the analysis into a summary that reads back.
func FuzzTimings(f *testing.F) {
	f.Add("series,workers,seconds\na,1,8\na,2,4.5\nb,3,1e-3\n")
	f.Add("Title\nL;Time (ms)\n1;1.439,5\n2;\"700,25\"\n4;300\n8;200\n16;150\n32;170\n")
	f.Fuzz(func(t *testing.T, content string) {
		m, runs, err := parse("t.csv", content)
		if err != nil {
			if !fault.IsRequest(err) {
				t.Fatal(err)
			}
			return
		}
		summary := analysis.Summarize(m, runs)
		counted := 0
		for _, s := range summary.Series {
			for _, p := range s.Points {
				counted += p.Runs
			}
		}
		data, err := json.Marshal(summary)
		if err == nil {
			_, err = analysis.ParseSummary("summary.json", string(data))
		}
		if err != nil || counted != len(runs.Records) {
			t.Fatalf("%d of %d runs: %v", counted, len(runs.Records), err)
		}
	})
}
