package harness_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lpscale/harness"
	"lpscale/internal/testenv"
)

func TestAHistoryWarnsOfEntriesThatLookOutOfOrder(t *testing.T) {
	const plain = "threads,time\n1,100\n4,25\n"
	dated := func(first, second string) string {
		return "commit,date,threads,time\nb," + first + ",1,100\nb," + first + ",4,25\n" +
			"a," + second + ",1,100\na," + second + ",4,25\n"
	}
	for _, test := range []struct{ names, content, want string }{
		{names: "v1.1 v1.10 v1.9", content: plain, want: "v1.10 is taken to be older than v1.9"},
		{names: "v1.10 v1.1 v1.11 v1.2", content: plain, want: "v1.11 is taken to be older than v1.2"},
		{names: "v1.1 v1.9 v1.10", content: plain},
		{names: "old new", content: plain},
		{names: "t", content: dated("2026-03-02", "2026-03-01"), want: "b is taken to be older than a"},
		{names: "t", content: dated("01.04.2026", "31.03.2026"), want: "b is taken to be older than a"},
		{names: "t", content: dated("2026-03-01", "2026-03-02")},
		{names: "t", content: dated("2026-03-01", "2026-03-01")},
	} {
		dir := t.TempDir()
		var inputs []string
		for name := range strings.FieldsSeq(test.names) {
			inputs = append(inputs, filepath.Join(dir, name+".csv"))
			testenv.Must(t, os.WriteFile(inputs[len(inputs)-1], []byte(test.content), 0o666))
		}
		h, _, err := harness.Historian{NoPlots: true}.History(inputs, dir)
		testenv.Must(t, err)
		said := strings.Join(h.Warnings, "\n")
		if !strings.Contains(said, test.want) || strings.Contains(said, "to be older") != (test.want != "") {
			t.Errorf("%+v: got %q", test, said)
		}
	}
}
