package harness

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"lpscale/harness/analysis"
	"lpscale/harness/report"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/testenv"
)

func historian(scope analysis.Scope) Historian {
	return Historian{Checker: Checker{Gate: analysis.Gate{Scope: scope, Tolerance: 0.05, Noise: 0.03}}}
}

// fiveRepeats returns a table of five repeats, whose time at L=4 is given.
func fiveRepeats(atFour float64) string {
	table := "workers,seconds\n"
	for r := range 5 {
		noise := 1 + 0.002*float64(r)
		table += fmt.Sprintf("1,%g\n2,%g\n4,%g\n", 8*noise, 4*noise, atFour*noise)
	}
	return table
}

func (s study) history(h Historian, names ...string) (analysis.History, error) {
	var inputs []string
	for _, name := range names {
		inputs = append(inputs, s.path(name))
	}
	history, _, err := h.History(inputs, s.path("history"))
	return history, err
}

func outline(h analysis.History) string {
	var words []string
	for _, e := range h.Entries {
		words = append(words, e.Name)
	}
	for _, c := range h.Changes {
		words = append(words, fmt.Sprintf("%s@%s:%s%+.0f%%", c.Kind, c.At, c.Quantity, 100*c.Size))
	}
	return fmt.Sprint(words, h.Passed)
}

func TestTablesAreEntriesInTheOrderOfTheArguments(t *testing.T) {
	s := newStudy(t, "z.csv", fiveRepeats(2), "v1.2.csv", fiveRepeats(2),
		"a.csv", fiveRepeats(5), "b.csv", fiveRepeats(5))
	h := historian(analysis.GateScaling)
	for since, passed := range map[string]bool{"": false, "v1.2": false, "a": true, s.path("a.csv"): true} {
		h.Since = since
		got, err := s.history(h, "z.csv", "v1.2.csv", "a.csv", "b.csv")
		if want := fmt.Sprint("[z v1.2 a b step@a:boundary-50%] ", passed); err != nil || outline(got) != want {
			t.Errorf("since %q: got %s and %v, want %s", since, outline(got), err, want)
		}
	}
	h.Since = ""
	if got, _ := s.history(h, "a.csv", "z.csv"); outline(got) != "[a z step@z:boundary+100%] true" {
		t.Errorf("an improvement gives %s", outline(got))
	}
	h.Since = "c"
	if _, err := s.history(h, "z.csv", "a.csv"); !fault.IsRequest(err) {
		t.Errorf("an unknown entry gives %v", err)
	}
}

func TestOneTableMayHoldEveryCommit(t *testing.T) {
	table := "commit,workers,seconds\n"
	for i, commit := range []string{"f00dfee", "1234567", "abc1234", "0e12345"} {
		table += fmt.Sprintf("%s,1,8\n%[1]s,2,%d\n", commit, 4+2*(i/2))
	}
	got, err := newStudy(t, "t.csv", table).history(historian(analysis.GateScaling), "t.csv")
	if want := "[f00dfee 1234567 abc1234 0e12345 step@abc1234:peak speedup-33%] false"; outline(got) != want {
		t.Errorf("got %s and %v, want %s", outline(got), err, want)
	}
}

// committed writes the summary of a table, as made at a commit.
func (s study) committed(name, table string, c store.Commit) {
	s.write("t.csv", table)
	summary, err := Reporter{}.summarize(s.path("t.csv"))
	testenv.Must(s, err)
	summary.Series[0].SetCommit(c)
	data, err := json.Marshal(summary)
	testenv.Must(s, err)
	s.write(name, string(data))
}

func TestCommitsAreInGitsOrderAndTheirSubjectsStayText(t *testing.T) {
	const subject = "=<script>|x</script> \x1b[31m *$1*"
	s := newStudy(t)
	// The dates contradict the depths, as after a rebase.
	s.committed("1.json", fiveRepeats(5), store.Commit{Hash: "cccc", Depth: 9, Subject: subject, Date: time.Unix(1, 0)})
	s.committed("2.json", fiveRepeats(2), store.Commit{Hash: "aaaa", Depth: 3, Date: time.Unix(3, 0)})
	s.committed("3.json", fiveRepeats(2), store.Commit{Hash: "bbbb", Depth: 4, Date: time.Unix(2, 0)})
	h, err := s.history(historian(analysis.GateScaling), "1.json", "2.json", "3.json")
	if want := "[aaaa bbbb cccc step@cccc:boundary-50%] false"; err != nil || outline(h) != want {
		t.Fatalf("got %s and %v, want %s", outline(h), err, want)
	}
	testenv.Must(t, report.PrintHistory(s.out, h, ""))
	testenv.Must(t, report.PrintHistoryMarkdown(s.log, h))
	s.contains(s.out.String(), "or at another commit since bbbb")
	s.contains(s.log.String(), `&lt;script&gt;\|x`, `\*\$1\*`)
	s.contains(s.read("history/history.html"), "&lt;script&gt;|x", "data:image/svg")
	s.contains(s.read("history/history.csv"), "'=<script>")
	if all := s.out.String() + s.log.String() + s.read("history/history.csv"); strings.Contains(all, "\x1b") {
		t.Error("a subject can drive the terminal")
	}
}

func TestTheNewestEntryFailsIfItLacksACountOrARunFailed(t *testing.T) {
	s := newStudy(t, "a.csv", fiveRepeats(2), "b.csv", fiveRepeats(2), "app", timed("8"))
	s.write("short.csv", "workers,seconds\n1,8\n2,4\n")
	names := append(strings.Fields(strings.Repeat("a.csv b.csv ", 5)), "short.csv")
	if h, err := s.history(historian(analysis.GateScaling), names...); err != nil || h.Passed {
		t.Errorf("a missing count gives %s and %v", outline(h), err)
	}
	sweep := sweepOf("[1, 2]", `argv: [./app, "{workers}"]`)
	s.run(sweep)
	s.write("before.json", s.read("out/summary.json"))
	s.write("app", "#!/bin/sh\necho t 8; test $1 = 1\n")
	_ = s.sweep(sweep).Run(t.Context()) // the history must show the failure
	h, err := s.history(historian(analysis.GateScaling), "before.json", "out")
	if err != nil || h.Passed || h.Overall[0].Quantity != analysis.PointFailed {
		t.Errorf("a failed run gives %+v and %v", h.Overall, err)
	}
}

func TestAHistoryFollowsAMetric(t *testing.T) {
	s := newStudy(t)
	for i, bytes := range []string{"100", "100", "150"} {
		s.write("app", timed("8")+"echo b "+bytes+"\n")
		s.run(sweepOf("[1, 2]", `argv: [./app, "{workers}"], metrics: {sent: {pattern: 'b (\d+)'}}`))
		s.write(fmt.Sprint(i, ".json"), s.read("out/summary.json"))
	}
	h := historian(analysis.GateBoth)
	for h.Metrics = range strings.SplitSeq(",sent", ",") {
		got, err := s.history(h, "0.json", "1.json", "2.json")
		want := map[string]string{"": "[0 1 2] true", "sent": "[0 1 2 step@2:mean metric+50%] false"}[h.Metrics]
		if err != nil || outline(got) != want {
			t.Errorf("got %s and %v, want %s", outline(got), err, want)
		}
	}
}

// BenchmarkThousandCommits reports a history of 1,000 summaries of 10 series, which has one step and one drift.
func BenchmarkThousandCommits(b *testing.B) {
	dir := b.TempDir()
	random := rand.New(rand.NewPCG(1, 2))
	var inputs []string
	for i := range 1000 {
		table := "series,workers,seconds\n"
		for series := range 10 {
			day := math.Exp(0.01*random.NormFloat64() + 0.0002*float64(i*(series%2)))
			for _, l := range []float64{1, 4, 8, 12, 16, 24} {
				for range 5 {
					seconds := (1/l + l*float64(2+i/600)/512) * day * math.Exp(0.03*random.NormFloat64())
					table += fmt.Sprintf("s%d,%g,%g\n", series, l, seconds)
				}
			}
		}
		summary, err := Reporter{}.summarize(testenv.WriteFile(b, dir, "t.csv", table))
		testenv.Must(b, err)
		commit := store.Commit{Hash: fmt.Sprintf("%016x", random.Uint64()), Depth: i + 1}
		for k := range summary.Series {
			summary.Series[k].SetCommit(commit)
		}
		data, err := json.MarshalIndent(summary, "", " ")
		testenv.Must(b, err)
		inputs = append(inputs, testenv.WriteFile(b, dir, fmt.Sprint(i, ".json"), string(data)))
	}
	out := filepath.Join(dir, "out")
	peak := host.WatchMemory()
	start := time.Now()
	h, _, err := historian(analysis.GateBoth).History(inputs, out)
	whole := time.Since(start)
	testenv.Must(b, err)
	b.ReportMetric(peak()/(1<<20), "MiB")
	start = time.Now()
	_, _, err = historian(analysis.GateBoth).History(inputs[:250], filepath.Join(dir, "quarter"))
	testenv.Must(b, err)
	b.ReportMetric(whole.Seconds()/time.Since(start).Seconds(), "times-250-commits")
	b.ReportMetric(whole.Seconds(), "s")
	b.ReportMetric(float64(len(h.Changes)), "changes")
}

// levels returns a table with a row of times for each commit, at the counts 1, 4 and 16. A time of 0 is left out.
func levels(times ...[3]float64) string {
	table := "commit,workers,seconds\n"
	for i, row := range times {
		for k, seconds := range row {
			for r := 0; r < 3 && seconds > 0; r++ {
				table += fmt.Sprintf("c%d,%d,%g\n", i, 1<<(2*k), seconds*(1+0.001*float64(r)))
			}
		}
	}
	return table
}

func TestShortAndUnevenHistories(t *testing.T) {
	at := func(level float64) [3]float64 { return [3]float64{16 * level, 4 * level, level} }
	few := [3]float64{16, 4}
	for _, test := range []struct {
		table, since, want string
	}{
		{levels(at(1.5), at(1.5), at(1), at(1), at(2)), "", "step@c2:mean time-33% step@c4:mean time+100%] false"},
		{levels(at(1), at(1), at(1.5), at(1.5), at(3)), "c3", "step@c2:mean time+50% step@c4:mean time+100%] false"},
		{levels(few, few, at(1), at(1), [3]float64{16, 4, 3}), "c2", "c4 step@c4:peak speedup-67%] false"},
		{levels(at(1), at(1), few, few, few), "c1", "c4] false"},
		{levels(at(1), at(1), few, few, few), "c2", "c4] true"},
	} {
		h := historian(analysis.GateBoth)
		h.Since = test.since
		got, err := newStudy(t, "t.csv", test.table).history(h, "t.csv")
		if err != nil || !strings.HasSuffix(outline(got), test.want) {
			t.Errorf("got %s and %v, want %s", outline(got), err, test.want)
		}
	}
}
