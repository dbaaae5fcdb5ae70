package analysis_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

// treatment is what a command does with two series: "alike", "named" or "refused".
type treatment string

func treatmentOf(t *testing.T, err error, said []string, phrase string) treatment {
	t.Helper()
	switch {
	case err != nil && !strings.Contains(err.Error(), phrase):
		t.Errorf("the refusal %q does not say %q", err, phrase)
	case err != nil:
	case strings.Contains(strings.Join(said, "\n"), phrase):
		return "named"
	default:
		return "alike"
	}
	return "refused"
}

// solving returns a series of an outside solver, in which change has set one side of an aspect.
func solving(seconds float64, change func(*analysis.Series)) analysis.Summary {
	s := spreadSeries("afiro", seconds, 0.002, 7)
	s.Solver, s.Clock = "walker", store.NetClock
	s.Answer = &analysis.Answer{}
	s.Origins = []analysis.Origin{{CPU: "Maker A"}}
	s.DimensionList = dimension.List{
		dimension.Name(dimension.Problem, "problem", "afiro"),
		dimension.Name(dimension.Method, dimension.Solver, "walker"),
	}
	change(&s)
	return analysis.Summary{Name: fmt.Sprint(seconds), Series: []analysis.Series{s}}.Upgraded()
}

func TestAllCommandsAgreeOnWhatMayBeCompared(t *testing.T) {
	type change = func(*analysis.Series)
	same := func(*analysis.Series) {}
	steps := func(s *analysis.Series) {
		s.Unsolved = true
		s.DimensionList = append(s.DimensionList, dimension.Name(dimension.Problem, dimension.Goal, "9 steps"))
	}
	onB := func(s *analysis.Series) { s.Origins[0].CPU = "Maker B" }
	exact := func(s *analysis.Series) { s.Deterministic = true }
	for name, test := range map[string]struct {
		before, after change
		want          treatment
		// inOverlay is an overlay's own phrase, where that is not the phrase of the other commands.
		phrase, inOverlay string
	}{
		"nothing": {before: same, after: same, want: "alike", phrase: ", but "},
		"nodes": {
			before: same, after: func(s *analysis.Series) { s.Counts = "nodes" },
			want: "refused", phrase: "counts nodes",
		},
		"rate": {
			before: same, after: func(s *analysis.Series) { s.Unit = "jobs/s" }, want: "refused", phrase: "their unit",
		},
		"weak": {
			before: same, after: func(s *analysis.Series) { s.Weak = true }, want: "refused", phrase: "scales weakly",
		},
		"prediction": {
			before: same, after: func(s *analysis.Series) { s.Predicted = true },
			want: "refused", phrase: "is predicted",
		},
		"steps":     {before: same, after: steps, want: "refused", phrase: "different work"},
		"processor": {before: same, after: onB, want: "named", phrase: "Maker B"},
		"processor under a clock of work": {
			before: exact, after: func(s *analysis.Series) { exact(s); onB(s) }, want: "alike", phrase: "Maker B",
		},
		"unknown processor": {
			before: func(s *analysis.Series) { s.Origins = nil }, after: onB, want: "alike", phrase: "Maker B",
		},
		"noun": {
			before: func(s *analysis.Series) { s.Counts = "cores" },
			after:  func(s *analysis.Series) { s.Counts = "threads" },
			want:   "named", phrase: "counts threads",
		},
		"start": {
			before: func(s *analysis.Series) { s.Start = store.GivenStart },
			after:  func(s *analysis.Series) { s.Start = store.WithheldStart },
			want:   "named", phrase: "start point",
		},
		"inputs": {
			before: func(s *analysis.Series) { s.Inputs = "0a" },
			after:  func(s *analysis.Series) { s.Inputs = "0b" },
			want:   "named", phrase: "input files",
		},
		"clock": {
			before: same, after: func(s *analysis.Series) { s.Clock = store.WholeClock },
			want: "named", phrase: "starting the program",
		},
		"contents": {
			before: func(s *analysis.Series) { s.Contents = "0a" },
			after:  func(s *analysis.Series) { s.Contents = "0b" },
			want:   "named", phrase: "another problem", inOverlay: "2 different problems",
		},
		"size": {
			before: func(s *analysis.Series) { s.Size = 10 },
			after:  func(s *analysis.Series) { s.Size = 1000 },
			want:   "named", phrase: "has the size 1000",
		},
		"network model": {
			before: func(s *analysis.Series) { s.Backend = "sim" },
			after:  func(s *analysis.Series) { s.Backend, s.Model = "sim", "openmpi" },
			want:   "named", phrase: "network model",
		},
	} {
		for _, sides := range [][2]change{{test.before, test.after}, {test.after, test.before}} {
			before := solving(8, sides[0])
			after := solving(16, sides[1])
			got := map[string]treatment{}

			c, err := timeGate.Compare(after, before)
			got["check"] = treatmentOf(t, err, c.Warnings, test.phrase)

			h, err := timeGate.History([]analysis.Entry{onlyEntry(t, "0", before), onlyEntry(t, "1", after)}, "")
			got["history"] = treatmentOf(t, err, h.Warnings, test.phrase)
			if err == nil {
				got["step"] = treatmentOf(t, nil, h.Changes[0].Differences, test.phrase)
			}

			b, err := bisectionOf(t, 2, func(commit, _ int) analysis.Summary {
				return []analysis.Summary{before, after}[commit]
			})
			got["bisect"] = treatmentOf(t, err, b.Warnings, test.phrase)

			both := analysis.Overlay([]analysis.Summary{before, after})
			got["overlay"] = treatmentOf(t, nil, both.AllWarnings(), test.phrase)
			if test.inOverlay != "" {
				got["overlay"] = treatmentOf(t, nil, both.AllWarnings(), test.inOverlay)
			} else if len(both.Comparisons) == 0 {
				got["overlay"] = "refused"
			}

			for command, treatment := range got {
				if treatment != test.want {
					t.Errorf("%s: %s has them %s, want %s", name, command, treatment, test.want)
				}
			}
		}
	}
}

func TestAHistoryBeginsAnewWhereItsSeriesCannotBeCompared(t *testing.T) {
	var entries []analysis.Entry
	for i, counts := range []string{"", "", "nodes", "nodes"} {
		s := solving(8/float64(1+len(counts)), func(s *analysis.Series) { s.Counts = counts })
		entries = append(entries, onlyEntry(t, strconv.Itoa(i), s))
	}
	if _, err := timeGate.History(entries, ""); err == nil || !strings.Contains(err.Error(), "--since 2") {
		t.Errorf("the whole history gives %v", err)
	}
	h, err := timeGate.History(entries, "2")
	testenv.Must(t, err)
	if !h.Passed || len(h.Changes) > 0 || !strings.Contains(strings.Join(h.Warnings, "\n"), "begins anew") {
		t.Errorf("got %+v, %+v and %q", h.Overall, h.Changes, h.Warnings)
	}
}

func TestAStepNamesAProcessorThatChangedOnlyForAWhile(t *testing.T) {
	var summaries []analysis.Summary
	for i := range 15 {
		cpu, seconds := "Maker A", 8.0
		if i/5 == 1 {
			cpu, seconds = "Maker B", 12
		}
		summaries = append(summaries, solving(seconds, func(s *analysis.Series) { s.Origins[0].CPU = cpu }))
	}
	h := historyOf(t, summaries...)
	if len(h.Changes) != 2 || !strings.Contains(h.Changes[0].Differences[0], "5 ran on Maker B, but 4 ran on Maker A") {
		t.Errorf("got %+v", h.Changes)
	}
}

func TestAnOverlayNamesDifferentEfficiencies(t *testing.T) {
	strict := solving(8, func(*analysis.Series) {})
	lax := solving(9, func(*analysis.Series) {})
	strict.Recommend(0.9)
	lax.Recommend(0.5)
	said := strings.Join(analysis.Overlay([]analysis.Summary{strict, lax}).AllWarnings(), "\n")
	if !strings.Contains(said, "(50%, 90%)") {
		t.Errorf("got %q", said)
	}
}

func TestABisectionSkipsACommitThatRanOnAnotherProcessor(t *testing.T) {
	b, err := bisectionOf(t, 9, func(commit, _ int) analysis.Summary {
		cpu, seconds := "Maker A", 8.0
		if commit == 4 {
			cpu = "Maker B"
		}
		if commit == 4 || commit >= 7 {
			seconds = 12
		}
		return solving(seconds, func(s *analysis.Series) {
			s.Origins[0].CPU = cpu
			s.Inputs = strconv.Itoa(commit)
		})
	})
	testenv.Must(t, err)
	if b.FirstBad != "7" || !strings.Contains(verdictOn(t, b, "4").Cause, "Maker B") {
		t.Errorf("got %+v", b)
	}
}
