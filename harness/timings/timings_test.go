package timings

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"lpscale/internal/fault"
)

func parseToString(content string) (string, error) {
	_, runs, err := parse("t.csv", content)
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

func TestIgnoredSeriesColumnWarns(t *testing.T) {
	for column, want := range map[string]int{"solver": 1, "repeat": 0} {
		_, runs, err := parse("t.csv", column+",L,time\n1,1,4\n1,2,2\n2,1,5\n2,2,4")
		if got := runs.Records["0-L1-r1"].Warnings; err != nil || len(got) != want {
			t.Errorf("%s: %q, %v", column, got, err)
		}
	}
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
