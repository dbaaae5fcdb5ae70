package report

import (
	"fmt"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/store"
)

func TestAProfileRisesAtEachRatioAndNeverForAnUnsolvedProblem(t *testing.T) {
	b := analysis.Benchmark{Problems: make([]analysis.Series, 4), Resolution: 0.001}
	for _, times := range [][]float64{{1, 4, 0.0001, 0}, {2, 1, 0.001, 0}} {
		var e analysis.Entrant
		for _, seconds := range times {
			o := analysis.Outcome{Status: store.OK, Seconds: seconds}
			if seconds == 0 {
				o = analysis.Outcome{Status: store.Timeout, Seconds: 0.5}
			}
			e.Outcomes = append(e.Outcomes, o)
		}
		b.Entrants = append(b.Entrants, e)
	}
	got := ""
	for _, curve := range profilePanel(b, func(analysis.Entrant) string { return "" }).Curves {
		for _, m := range curve.Marks {
			got += fmt.Sprintf("%v:%v ", m.X, m.Y)
		}
	}
	if want := "1:50 4:75 6:75 1:50 2:75 6:75 "; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
