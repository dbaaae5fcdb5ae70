package printed

import (
	"cmp"
	"math"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/internal/metric"
	"lpscale/harness/store"
)

// Answer is what a program says of the problem in the file that it was given.
type Answer struct {
	// Both are set where the program cannot tell which of the two holds.
	IsInfeasible, IsUnbounded bool
	// Objective and X are nil where the command does not ask for them, or the program denies that there is an optimum.
	Objective *float64
	X         []float64
}

// DeniesOptimum reports whether the program calls the problem infeasible or unbounded.
func (a Answer) DeniesOptimum() bool { return a.IsInfeasible || a.IsUnbounded }

// Claim reads a program's answer from its output, all but X, and puts its iterations into the record.
func Claim(folder store.Folder, record *store.Record, c *config.Command) (Answer, error) {
	last := func(key string, pattern config.Pattern) reading {
		printed := metric.Metric{Name: key, Reading: key}
		return reading{Metric: printed, key: key, noun: key, place: placeOf(c), pattern: pattern, match: "last"}
	}
	infeasible := &search{pattern: c.Infeasible}
	unbounded := &search{pattern: c.Unbounded}
	findings, err := find(folder, record, []reading{last("objective", c.Objective), last("iterations", c.Iterations)},
		infeasible, unbounded)
	if err = cmp.Or(err, infeasible.err, unbounded.err); err != nil {
		return Answer{}, err
	}
	a := Answer{IsInfeasible: infeasible.isFound, IsUnbounded: unbounded.isFound}
	switch count, err := findings[1].value(); {
	case err == nil && count >= 0 && count < 1e15:
		record.Iterations = int(math.Round(count))
	case err != nil && c.Iterations != "" && !a.DeniesOptimum() && !c.IsPreset(): // its presolver may need none
		record.Warnings = append(record.Warnings, err.Error())
	}
	if c.Objective == "" || a.DeniesOptimum() {
		return a, nil
	}
	value, err := findings[0].value()
	a.Objective = &value
	return a, err
}

// Reason returns the last words with which a program has said why it has no answer, or nothing.
func Reason(folder store.Folder, record *store.Record, c *config.Command) (reason string) {
	last := &search{pattern: "(" + c.Reason + ")", take: func(m match) error {
		reason = strings.Join(strings.Fields(string(m.text[m.start:m.end])), " ")
		return nil
	}}
	if c.Reason == "" {
		return ""
	}
	_, _ = find(folder, record, nil, last) // output that cannot be read gives no reason
	return reason
}
