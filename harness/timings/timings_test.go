package timings

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"lpscale/internal/fault"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
)

func parseToString(content string) (string, error) {
	_, runs, err := Columns{}.parse("t.csv", content)
	var words []string
	for _, id := range slices.Sorted(maps.Keys(runs.Records)) {
		r := runs.Records[id]
		words = append(words, fmt.Sprintf("%s %d %.10g", r.Problem, r.Workers, r.Seconds))
	}
	return strings.Join(words, "; "), err
}

func TestOrdinaryFilesParseTheSame(t *testing.T) {
	for _, content := range []string{
		"workers,seconds\n1,1439.5\n2,0.75\n",
		"Run of Tuesday\n\nNP ; Elapsed ;\n1;1439,5;\n;;\n2,0;0,75",
		"sep=;\nL;Time (s);note\n1;1.439,5;a, b\n2;0,750",
		"note\tThreads\truntime\n\t1\t1 439,5\n\t2\t7,5E-01\n",
		"\"nodes\", \"time [ms]\"\n# warm\n1, \"1,439,500.0\"\nnodes,time [ms]\n2, 750\n",
		"procs,time\n1,\"1439,5\"\n2,\"0,75\"\n",
	} {
		if got, err := parseToString(content); got != "t 1 1439.5; t 2 0.75" {
			t.Errorf("%q: %s, %v", content, got, err)
		}
	}
	got, err := parseToString("series;workers;seconds\nb;2;1,234\na;1.024;2,500\nb;2;3,000")
	if got != "b 2 1.234; b 2 3; a 1024 2.5" {
		t.Errorf("%s, %v", got, err)
	}
}

func TestKindsOfTable(t *testing.T) {
	for kind, test := range map[string]struct{ content, want string }{
		"a setting": {"solver,L,time\n1,1,4\n1,2,2\n2,1,5\n2,2,4",
			"solver=1 1 4; solver=1 2 2; solver=2 1 5; solver=2 2 4"},
		"a repeat":           {"repeat,L,time\n1,1,4\n1,2,2\n2,1,5\n2,2,4", "t 1 4; t 1 5; t 2 2; t 2 4"},
		"an unnamed repeat":  {"k,np,time\n0,1,4\n0,2,2\n1,1,4.1\n1,2,2.1", "t 1 4; t 1 4.1; t 2 2; t 2 2.1"},
		"an unnamed setting": {"k,np,time\n0,1,4\n0,2,2\n1,1,9\n1,2,5", "k=0 1 4; k=0 2 2; k=1 1 9; k=1 2 5"},
		"sizes that follow": {"size,np,time\n9,1,4\n9,2,2\n90,4,9\n90,8,5",
			"size=9 1 4; size=9 2 2; size=90 4 9; size=90 8 5"},
		"a grid of the count": {"grid,np,time\n1x1,1,4\n1x2,2,2", "t 1 4; t 2 2"},
		"words":               {"Num MPI ranks,comm_time,TotalTime (ms),std\n1,1,4000,1\n2,1,2000,1", "t 1 4; t 2 2"},
		"a minimum":           {"nworkers,time_min,time_max,time_avg\n1,3,5,4\n2,1,3,2", "t 1 4; t 2 2"},
		"clocks": {"np,elapsed\n1,1-02:03:04\n2,1m20.5s\n3,4:10\n4,820 ms",
			"t 1 93784; t 2 80.5; t 3 250; t 4 0.82"},
		"spaces in names":     {"# Run 7\n# Num Threads   Time (s)\n  1   4.0\n  2   2.0\n", "t 1 4; t 2 2"},
		"a unit after a name": {"procs time (ms)\n1 4000\n2 2000\nDone\n", "t 1 4; t 2 2"},
		"blocks": {"# np time\n# old\n1 8\n2 4\n\n# new\n1 4\n2 2\n",
			"old 1 8; old 2 4; new 1 4; new 2 2"},
		"counts across":              {"threads,1,2,4\ntime,4,2,1\n", "t 1 4; t 2 2; t 4 1"},
		"counts across, in Markdown": {"| threads | 1 | 2 |\n|-|-|-|\n| ms | 4000 ± 9 | 2000 ± 7 |\n", "t 1 4; t 2 2"},
		"titled blocks": {"# np time\n#-- len 8 --\n1 4\n2 2\n\n#-- len 9 --\n1 4.1\n2 2\n",
			"len 8 1 4; len 8 2 2; len 9 1 4.1; len 9 2 2"},
		"CPU time": {"NNodes|Elapsed|TotalCPU\n1|0:04|1:00\n1|0:05|2:00\n2|0:02|3:00\n",
			"t 1 4; t 1 5; t 2 2"},
		"system time": {"np,median,user,system\n1,4,4,0\n2,2,4,0\n3,1.5,4,0\n4,1,4,3e-4",
			"t 1 4; t 2 2; t 3 1.5; t 4 1"},
		"system time of repeats": {"np,elapsed,system\n1,4,0.00\n1,4.1,0.01\n2,2,0.01\n2,2.1,0.00",
			"t 1 4; t 1 4.1; t 2 2; t 2 2.1"},
		"a system": {"system,np,time\n1,1,4\n1,2,2\n2,1,4.1\n2,2,2.1",
			"system=1 1 4; system=1 2 2; system=2 1 4.1; system=2 2 2.1"},
		"a fractional setting": {"omega,np,time\n0.5,1,4\n0.5,2,2\n1.5,1,4.1\n1.5,2,2.1",
			"omega=0.5 1 4; omega=0.5 2 2; omega=1.5 1 4.1; omega=1.5 2 2.1"},
		"numbered runs": {"cores,Run 1,Run 2\n1,4,5\n2,2,3", "t 1 4; t 1 5; t 2 2; t 2 3"},
		"two Markdown tables": {"|np|time|\n|-|-|\n|1|4|\n|2|2|\n\n|nodes|secs|\n|-|-|\n|1|9|\n",
			"t 1 4; t 2 2"},
		"sacct's columns": {
			"JobID          NNodes    Elapsed      State \n------------ -------- ---------- ---------- \n" +
				"7                   1   00:00:04  COMPLETED \n7.batch             1   00:00:04  COMPLETED \n" +
				"8                   2   00:00:02 CANCELLED+ \n",
			"t 1 4; t 2 0",
		},
		"a Go name with a number": {
			"BenchmarkA/size-100 1 4000000000 ns/op\nBenchmarkA/size-100-2 1 2000000000 ns/op\n",
			"t 1 4; t 2 2",
		},
	} {
		if got, err := parseToString(test.content); got != test.want {
			t.Errorf("%s: got %q, %v; want %q", kind, got, err, test.want)
		}
	}
}

func TestARoundedReadingSplitsNoSeriesAndIsNamed(t *testing.T) {
	const content = "np,time,io\n1,4,0.01\n1,4.1,0.01\n1,4.2,0.02\n2,2,0.02\n2,2.1,0.02\n2,2.2,0.01"
	m, _, err := Columns{}.parse("t.csv", content)
	if err != nil || len(m.Series) != 1 || !strings.Contains(strings.Join(m.Warnings, ""), `column "io" are pooled`) {
		t.Errorf("%+v, %v", m, err)
	}
}

func TestWeakScalingIsInferredAndSaid(t *testing.T) {
	for content, want := range map[string]bool{
		"np,cells,time\n1,64x64,4\n4,128x128,4.2":    true,
		"np,atoms per rank,time\n1,500,4\n2,500,4.2": true,
		"np,type,time\n1,weak,4\n2,weak,4.2":         true,
		"Weak scaling\nnp,time\n1,4\n2,4.2":          true,
		"iter_per_worker,np,time\n60,1,4\n60,2,4.2":  true,
		"np,size,time\n1,1000,4\n3,1002,2":           false,
		"np,size,time\n1,1,4\n2,2,2":                 false,
		"np,memory,time\n1,100,4\n2,200,2":           false,
	} {
		m, _, err := Columns{}.parse("t.csv", content)
		if err != nil || m.Series[0].Weak != want || strings.Contains(m.Reading, "weak scaling") != want {
			t.Errorf("%q: %+v, %v", content, m, err)
		}
	}
	m, _, _ := Columns{}.parse("t.csv", "np,time\n1,4\n2,4.1\n4,4.3")
	if m.Series[0].Weak || !strings.Contains(strings.Join(m.Warnings, ""), "--scaling weak") {
		t.Errorf("%+v", m)
	}
}

func TestTheSuggestedFlagsArePlausible(t *testing.T) {
	for _, test := range [][2]string{
		{"ranks,nodes,cpu time used\n1,1,200\n2,1,240\n8,2,800", "--workers ranks --seconds 'cpu time used'"},
		{"nodes,ranks,time\n200,1,8\n200,2,4\n400,1,30\n400,2,16", "--workers ranks"},
		{"nodes,gpus,time\n1,1,8\n1,2,4\n2,4,2", "--workers gpus"},
		{"GPUs | Images/sec\n8 | 12,456\n16 | 24,234", "--workers GPUs --decimal point"},
		{"24 : time of 80.5 on procs\n48 : time of 41.5 on procs", "--workers 1 --seconds 5"},
		{"1 0.001\n2 0.002\n4 0.3", "--workers 1 --seconds 2"},
	} {
		content, want := test[0], test[1]
		if _, err := parseToString(content); err == nil || !strings.HasSuffix(err.Error(), "report t.csv "+want) {
			t.Errorf("%q: %v", content, err)
		}
	}
	_, runs, err := Columns{Decimal: "point"}.parse("t.csv", "GPUs | Images/sec\n8 | 12,500\n16 | 1,250,000")
	if err != nil || runs.Records["0-L8-r1"].Seconds != 1/12500.0 || runs.Records["0-L16-r1"].Seconds != 1/1250000.0 {
		t.Error(runs, err)
	}
}

func TestNoRowOfATableWithoutAHeaderIsTakenForOne(t *testing.T) {
	for _, content := range []string{"1 80\n2 41\n4 22", "4 0.5\n2 1\n1 2", "1,2\n2,1\n4,0.5"} {
		m, runs, err := Columns{Workers: "1", Seconds: "2"}.parse("t.csv", content)
		if err != nil || len(m.Series) != 1 || len(runs.Records) != 3 {
			t.Errorf("%q: %+v, %v", content, runs, err)
		}
	}
}

func TestOtherFormatsAreRefusedByName(t *testing.T) {
	for content, want := range map[string]string{
		`{"context": {}, "benchmarks": []}`:                "Google Benchmark",
		`[{"np": 1, "time": 2}]`:                           "is JSON",
		`<?xml version="1.0"?><runs/>`:                     "is XML",
		"\\begin{tabular}{rr}\n1 & 2 \\\\\n\\end{tabular}": "is LaTeX",
		"a: 1\nb: 2\nc: 3\nd: 4\n":                         "is YAML",
	} {
		if _, err := parseToString(content); !fault.IsRequest(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", content, err)
		}
	}
}

func TestLimitsHold(t *testing.T) {
	for content, want := range map[string]string{
		"np,time\n" + strings.Repeat("1,2\n",
			100_001): "limit of 100000 runs",
		"np time\n" + strings.Repeat("1 2\n",
			100_001): "limit of 100000 runs",
		strings.Repeat("BenchmarkA 1 2 ns/op\n",
			100_001): "limit of 100000 runs",
		`{"results": [{"parameters": {"np": "1"}, "times": [` + strings.Repeat("1,", 100_000) +
			"1]}]}": "limit of 100000 runs",
		"np,time" + strings.Repeat(",x", 1000) +
			"\n1,2\n": "limit of 1000 columns",
	} {
		if _, _, err := (Columns{}).parse("t.csv", content); !fault.IsRequest(err) ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: %.200v", content, err)
		}
	}
}

// BenchmarkTenTimesTheRows compares tables of 10,000 and 100,000 rows in each format.
func BenchmarkTenTimesTheRows(b *testing.B) {
	for _, f := range []struct{ name, head, row, tail string }{
		{name: "csv", head: "np,size,host,time\n", row: "%d,%d,n%d,1.5\n"},
		{name: "spaces", head: "# np size host time\n", row: "%d %d n%d 1.5\n"},
		{name: "markdown", head: "|np|size|host|time|\n|-|-|-|-|\n", row: "|%d|%d|n%d|1.5|\n"},
		{name: "go", row: "BenchmarkA/size=%[2]d-%[1]d %[3]d 15 ns/op\n"},
		{
			name: "hyperfine",
			head: `{"results": [`,
			row:  `{"command": "a %[3]d", "times": [1.5], "parameters": {"np": "%[1]d", "size": "%[2]d"}},`,
			tail: `{"times": [1], "parameters": {"np": "1", "size": "1"}}]}`,
		},
	} {
		task := func(rows int) func() {
			content := []byte(f.head)
			for i := range rows - 1 {
				content = fmt.Appendf(content, f.row, 1+i%100, 1+i/100%10, 1+i)
			}
			return func() {
				_, _, err := Columns{}.parse("t", string(content)+f.tail)
				testenv.Must(b, err)
			}
		}
		seconds := solvertest.Fastest(3, task(10_000), task(100_000))
		b.ReportMetric(seconds[1]/seconds[0], "×"+f.name)
	}
	b.ReportMetric(0, "ns/op")
}

func TestAmbiguousOrBrokenFilesAreRefused(t *testing.T) {
	for content, want := range map[string]string{
		"np,threads,time\n1,2,3":                       `t.csv:1: is ambiguous: both "np" and "threads"`,
		"L,time,elapsed\n1,2,3":                        "could be the column of seconds",
		"1,2\n2,1":                                     "has no header",
		"L,time\n":                                     "no times",
		"L,time\n1,2,5":                                "t.csv:2: has 3 cells",
		"L,time\n1,\"1,439\"\n2,700":                   `t.csv:2: "1,439" is ambiguous`,
		"L;time\n1;1.439\n2;700":                       `t.csv:2: "1.439" is ambiguous`,
		"L\ttime\n1\t1.200\n2\t650":                    "is ambiguous",
		"L;time\n1;1.439\n2;700,5":                     `t.csv:2: "1.439" is ambiguous`,
		"series,L,time\na,1,2\nTotal,1,2":              "sums up the others",
		"L,time\n1.000,3":                              "not a worker count",
		"title\nL,time\n1,3\n\nTotal,3":                `t.csv:5: "Total" is not a worker count`,
		"L,time\n1,NaN":                                "not a time",
		"L,time\n1,0":                                  "not a time",
		"L,time\n1,":                                   "t.csv:2: lacks",
		"series,L,time\na,1,2\n,2,1":                   "t.csv:3: lacks",
		"L,time,note\n1,2,\"open\n2,1,x":               "t.csv:2:",
		"predicted,workers,seconds,speedup_low\n,1,2,": "summary.json",
	} {
		if got, err := parseToString(content); !fault.IsRequest(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %s, %v; want %q", content, got, err, want)
		}
	}
}
