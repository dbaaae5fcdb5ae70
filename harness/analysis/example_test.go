package analysis_test

import (
	"fmt"

	"lpscale/harness/analysis"
	"lpscale/harness/store"
)

func ExampleSummarize() {
	runs := store.Runs{Records: map[string]*store.Record{}}
	for workers, seconds := range map[int]float64{1: 12, 4: 3.1, 16: 3, 64: 5} {
		r := &store.Record{Key: "mine", Workers: workers, Repeat: 1, Status: store.OK, Seconds: seconds}
		runs.Records[r.ID()] = r
	}
	b := analysis.Summarize(runs.Everything("example"), runs).Series[0].Boundary
	fmt.Println(b.Workers, b.Speedup, b.Knee)
	// Output: 16 4 4
}
