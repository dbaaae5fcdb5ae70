// Package printed reads what a user's program has printed: its verdict, its time or rate, its phases and its metrics.
package printed

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/internal/metric"
	"lpscale/harness/store"
	"lpscale/internal/text"
)

// searchedOutput is how much of the end of a program's output is searched.
const searchedOutput = 64 << 20

// outputOf returns the output of a run: its output file if it has one, and otherwise its log.
func outputOf(folder store.Folder, r *store.Record) (string, error) {
	path := folder.Path(cmp.Or(r.Output, r.Log))
	_, err := os.Stat(path)
	return strings.ReplaceAll(text.Tail(path, searchedOutput), "\r", ""), err
}

// Result completes the record of a program that exited 0 after wall seconds.
func Result(folder store.Folder, record *store.Record, c *config.Command, wall float64) error {
	warn := func(warning string) { record.Warnings = append(record.Warnings, warning) }
	output, err := outputOf(folder, record)
	if err != nil {
		return err
	}
	if c.Expect == "" {
		warn("only the program's exit status vouches for its answers; set expect to check its output too")
	} else if !c.Expect.Regexp().MatchString(output) {
		record.Status = store.Wrong
		record.Cause = "the output does not match expect, " + text.Quote(string(c.Expect))
		return nil
	}
	readMetrics(record, readingsOf(c), output)
	result := resultOf(c)
	if result.pattern == "" {
		record.Seconds = wall
		return nil
	}
	values, err := result.values(output)
	if err != nil {
		return err
	}
	if c.Match == "" && slices.Min(values) != slices.Max(values) {
		warn(fmt.Sprintf("the program prints several %ss, of which the %s is taken", result.noun, result.match))
	}
	value := result.pick(values)
	switch {
	case value == 0 && c.Rate != "":
		return errors.New("the program printed a rate of 0; have it print more digits, or correct rate or match")
	case value == 0:
		return errors.New("the program printed a time of 0; give it more work, or have it print more digits")
	}
	record.Seconds = result.Cost(value)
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
// It reports whether the record has changed.
func Complete(folder store.Folder, record *store.Record, c *config.Command) bool {
	lacking := slices.DeleteFunc(readingsOf(c), func(r reading) bool {
		return slices.ContainsFunc(record.Metrics, func(v metric.Value) bool { return v.IsReadAs(r.Metric) }) ||
			slices.ContainsFunc(record.Unread, func(u metric.Unread) bool { return u.IsReadAs(r.Metric) })
	})
	if len(lacking) == 0 {
		return false
	}
	output, err := outputOf(folder, record)
	if err != nil {
		return false
	}
	readMetrics(record, lacking, output)
	return true
}

// readMetrics adds each metric to the record, or the reason why it cannot be read. The run's time holds either way.
func readMetrics(record *store.Record, readings []reading, output string) {
	for _, r := range readings {
		values, err := r.values(output)
		if err == nil {
			record.Metrics = append(record.Metrics, r.Of(r.pick(values)))
		} else {
			record.Unread = append(record.Unread, metric.Unread{Metric: r.Metric, Cause: err.Error()})
		}
	}
}
