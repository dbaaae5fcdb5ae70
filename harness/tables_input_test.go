package harness

import (
	"fmt"
	"testing"

	"lpscale/harness/timings"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

func TestHyperfineMayCallAParameterAnything(t *testing.T) {
	const run = `{"command": "app", "times": [%d], "parameters": {"threads": "%d", %q: "a"}}`
	for _, name := range []string{"format", "series", "seconds", "exit_code"} {
		s := newStudy(t, "h.json", fmt.Sprintf(`{"results": [`+run+","+run+"]}", 8, 1, name, 4, 2, name))
		summary, err := Reporter{}.summarize(s.path("h.json"))
		testenv.Must(t, err)
		if got := summary.Series[0].Points[1].Seconds; got != 4 {
			t.Errorf("with a parameter called %s, the time is %v", name, got)
		}
	}
}

func TestAdviceForSeveralTablesFitsThemAll(t *testing.T) {
	s := newStudy(t, "a.csv", "a,time\n1,8\n2,4\n", "b.csv", "b,time\n1,8\n2,4\n")
	for _, workers := range []string{"", "a", "b"} {
		_, err := Checker{Columns: &timings.Columns{Workers: workers}}.Check(s.path("a.csv"), s.path("b.csv"))
		if !fault.IsRequest(err) {
			t.Fatalf("with --workers %q: %v", workers, err)
		}
		s.contains(err.Error(), "The flags apply to every table", "run: experiment report ")
	}
}
