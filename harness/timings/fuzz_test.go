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
	f.Add("# procs size time (ms) state\n1 10 80.0 ok\n2 20 1m2s FAILED\n\n# next\n1 10 4:10 ok\n")
	f.Add("| nodes | ns/day | unit |\n|---|---:|--|\n| 1 | 80 | a |\n| 2 | 141 | a |\n")
	f.Add("JobID|NNodes|Elapsed|State\n1|1|01:20:00|COMPLETED\n1.batch|1|01:20:00|COMPLETED\n")
	f.Add("threads,1,2,4\ntime,4,2,1\ntime2,4,2,1\n")
	f.Add("pkg: a/b\nBenchmarkSum/n=4 100 8000 ns/op\nBenchmarkSum/n=4-2 100 4000 ns/op\n")
	f.Add(`{"results": [{"command": "a 1", "times": [1, 2], "exit_codes": [0, null], "parameters": {"np": "1"}}]}`)
	f.Add("command,mean,stddev,median,user,system,min,max,parameter_np\na 1,1,0,1,0,0,1,1,1\n")
	f.Fuzz(func(t *testing.T, content string) {
		m, runs, err := Columns{}.parse("t.csv", content)
		if err != nil {
			if !fault.IsRequest(err) {
				t.Fatal(err)
			}
			return
		}
		summary := analysis.Summarize(m, runs)
		counted := len(summary.Failed)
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
