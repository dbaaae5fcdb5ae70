// Package printed reads what a user's program has printed: its verdict, its time or rate, its phases and its metrics.
package printed

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"lpscale/harness/config"
	"lpscale/harness/internal/metric"
	"lpscale/harness/store"
	"lpscale/internal/text"
)

// find searches the output of a run for some readings and further patterns. The output is the run's output file if
// it has one, and otherwise its log.
func find(folder store.Folder, r *store.Record, readings []reading, further ...*search) ([]*finding, error) {
	var findings []*finding
	for _, one := range readings {
		f := &finding{reading: one, logs: filepath.Dir(folder.Path(r.Log))}
		f.search = search{pattern: one.pattern, take: f.add}
		findings = append(findings, f)
		further = append(further, &f.search)
	}
	further = slices.DeleteFunc(further, func(s *search) bool { return s.pattern == "" })
	if len(further) == 0 {
		return findings, nil
	}
	return findings, searchFile(folder.Path(cmp.Or(r.Output, r.Log)), further)
}

// Result completes the record of a program that exited 0 after wall seconds.
func Result(folder store.Folder, record *store.Record, c *config.Command, wall float64) error {
	warn := func(warning string) { record.Warnings = append(record.Warnings, warning) }
	expect := &search{pattern: c.Expect}
	findings, err := find(folder, record, append([]reading{resultOf(c)}, readingsOf(c)...), expect)
	switch {
	case err != nil || expect.err != nil:
		return cmp.Or(err, expect.err)
	case c.Expect == "" && c.Solves(): // the verdict says how far the answer is checked
	case c.Expect == "":
		warn("only the program's exit status vouches for its answers; set expect to check its output too")
	case !expect.isFound:
		record.Status = store.Wrong
		record.Cause = "the output does not match expect, " + text.Quote(string(c.Expect))
		return nil
	}
	addMetrics(record, findings[1:])
	for _, f := range findings {
		if _, isKnown := metric.ParseUnit(f.firstUnit); isKnown {
			warn(fmt.Sprintf("%s has no unit, so it is taken in %s, as first printed; "+
				"set its unit before you compare it with another folder's", f.key, f.firstUnit))
		}
	}
	result := findings[0]
	if c.Seconds+c.Rate == "" {
		record.Seconds = wall
		return nil
	}
	value, err := result.value()
	if err != nil {
		return err
	}
	if c.Match == "" && slices.Min(result.values) != slices.Max(result.values) {
		warn(fmt.Sprintf("the program prints several %ss, of which the %s is taken", result.noun, result.match))
	}
	switch {
	case value == 0 && c.Rate != "":
		return errors.New("the program printed a rate of 0; have it print more digits, or correct rate or match")
	case value == 0:
		return errors.New("the program printed a time of 0; give it more work, or have it print more digits")
	}
	record.Seconds = result.Cost(value)
	if rate := result.stored(value); rate.PrintedUnit != "" {
		record.Metrics = append(record.Metrics, rate)
	}
	if c.Rate == "" {
		record.LaunchSeconds = max(0, wall-value)
		if value > 1.1*wall+0.01 {
			warn("the printed time is longer than the program ran; check that it is elapsed time, in seconds")
		}
	}
	return nil
}

// Metrics returns the phases and the metrics that a command asks for.
func Metrics(c *config.Command) []metric.Metric {
	var all []metric.Metric
	for _, r := range readingsOf(c) {
		all = append(all, r.Metric)
	}
	return all
}

// Complete reads, from the stored output of a good run, the metrics that the command asks for and the record lacks.
// It reads those with a unit again, as that may have changed, and the first three releases converted none. It reports
// whether the record has changed.
func Complete(folder store.Folder, record *store.Record, c *config.Command) (hasChanged bool) {
	open := slices.DeleteFunc(readingsOf(c), func(r reading) bool {
		return r.unit == "" && slices.ContainsFunc(record.Metrics, func(v metric.Value) bool {
			return v.IsReadAs(r.Metric) && v.Unit == r.Unit
		})
	})
	findings, err := find(folder, record, open)
	if err != nil {
		return false
	}
	for _, f := range findings {
		isValue := func(v metric.Value) bool { return v.IsReadAs(f.Metric) }
		isUnread := func(u metric.Unread) bool { return u.IsReadAs(f.Metric) }
		value, err := f.value()
		switch {
		case err == nil && slices.Contains(record.Metrics, f.stored(value)):
		case err != nil && slices.ContainsFunc(record.Unread, isUnread):
		case !f.isFound && slices.ContainsFunc(record.Metrics, isValue): // the output has been emptied
		default:
			record.Metrics = slices.DeleteFunc(record.Metrics, isValue)
			record.Unread = slices.DeleteFunc(record.Unread, isUnread)
			addMetrics(record, []*finding{f})
			hasChanged = true
		}
	}
	return hasChanged
}

// addMetrics adds each metric to the record, or the reason why it cannot be read. The run's time holds either way.
func addMetrics(record *store.Record, findings []*finding) {
	for _, f := range findings {
		if value, err := f.value(); err == nil {
			record.Metrics = append(record.Metrics, f.stored(value))
		} else {
			record.Unread = append(record.Unread, metric.Unread{Metric: f.Metric, Cause: err.Error()})
		}
	}
}

// IsMisread reports whether the stored output of a good run does not give the time or the rate in its record. The
// first two releases believed a part of a number, and searched only the end of a long output.
func IsMisread(folder store.Folder, record *store.Record, c *config.Command) bool {
	// The log of a simulation has SimGrid's own lines appended.
	if c.Seconds+c.Rate == "" || record.Status != store.OK || record.Predicted {
		return false
	}
	findings, err := find(folder, record, []reading{resultOf(c)})
	if err != nil || !findings[0].isFound {
		return false // the output is no longer stored
	}
	value, err := findings[0].value()
	return err != nil || math.Abs(findings[0].Cost(value)/record.Seconds-1) > 1e-9
}
