package harness

import (
	"context"
	"fmt"
	"slices"

	"lpscale/harness/internal/doctor"
	"lpscale/harness/internal/mpicheck"
	"lpscale/internal/text"
)

// Finding is one thing that a site did with a sweep's settings.
type Finding struct {
	Topic string `json:"topic"`
	// Text ends with the fix, if this is a problem.
	Text    string `json:"text"`
	Problem bool   `json:"problem"`
	// Note marks what is no problem, but is not known to be right either.
	Note bool `json:"note"`
}

// String returns the finding as one line.
func (f Finding) String() string {
	verdict := "ok"
	if f.Problem {
		verdict = "PROBLEM"
	} else if f.Note {
		verdict = "note"
	}
	return fmt.Sprintf("%-13s %-8s %s", f.Topic, verdict, text.OneLine(f.Text))
}

// Problems counts the findings that are problems.
func Problems(findings []Finding) int {
	count := 0
	for _, f := range findings {
		if f.Problem {
			count++
		}
	}
	return count
}

// Examine launches small test programs on some nodes of the surrounding job, as it would launch each
// series, and returns what their ranks got. It runs none of the user's programs.
func (s Sweep) Examine(ctx context.Context, nodes, ranksPerNode int) []Finding {
	examiner := doctor.Examiner{Checker: mpicheck.Checker{Folder: s.Folder, Timeout: s.Plan.Config.Timeout}}
	var findings []Finding
	for _, series := range s.Plan.Series {
		for _, f := range examiner.Examine(ctx, series, nodes, ranksPerNode) {
			if !slices.Contains(findings, Finding(f)) {
				findings = append(findings, Finding(f))
			}
		}
	}
	return findings
}
