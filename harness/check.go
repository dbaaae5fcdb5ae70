package harness

import (
	"slices"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/build"
	"lpscale/harness/store"
	"lpscale/harness/timings"
	"lpscale/internal/text"
)

// DefaultTolerance is the share by which a figure may get worse, unless the user says otherwise.
const DefaultTolerance = 0.05

// Check is Checker.Check with the default scope and noise.
func Check(current, baseline string, tolerance float64) (analysis.Comparison, error) {
	return Checker{Gate: analysis.Gate{Tolerance: tolerance, Noise: analysis.DefaultNoise}}.Check(current, baseline)
}

// Checker takes two sets of results through a regression gate.
type Checker struct {
	analysis.Gate
	// Columns says how to read tables of timings. It is nil to infer everything.
	Columns *timings.Columns
}

// Check compares results with a baseline. Each is any input that a report takes.
func (c Checker) Check(current, baseline string) (analysis.Comparison, error) {
	r := Reporter{Columns: c.Columns}
	if err := r.checkColumns(current, baseline); err != nil {
		return analysis.Comparison{}, err
	}
	now, err := r.summarize(current)
	if err != nil {
		return analysis.Comparison{}, err
	}
	old, err := r.summarize(baseline)
	if err != nil {
		return analysis.Comparison{}, err
	}
	comparison, err := c.Compare(now, old)
	if err != nil {
		return comparison, err
	}
	if haveSameRuns(now, old) {
		comparison.Warnings = append(comparison.Warnings,
			"both sides hold the very same runs, so this check says nothing of any change")
	}
	if runs, err := store.Folder(current).Load(); err == nil && store.Folder(current).HasRuns() {
		for _, name := range build.ChangedPrograms(runs) {
			comparison.Warnings = append(comparison.Warnings, text.Quote(name)+" has changed since it was measured, "+
				"so this check is of its earlier build; repeat the sweep's run first")
		}
	}
	return comparison, nil
}

// haveSameRuns reports whether two summaries hold the same timed runs of a sweep. Counted work and tables of timings
// may well be equal without being the same runs.
func haveSameRuns(a, b analysis.Summary) bool {
	isSame := func(p, q analysis.Point) bool {
		varies := len(p.Samples) > 1 && slices.Min(p.Samples) < slices.Max(p.Samples)
		return varies && slices.Equal(p.Samples, q.Samples)
	}
	return slices.EqualFunc(a.Series, b.Series, func(s, t analysis.Series) bool {
		return !s.Deterministic && s.Solver != "" && slices.EqualFunc(s.Points, t.Points, isSame)
	})
}
