package runner

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"lpscale/harness/config"
	"lpscale/harness/store"
	"lpscale/internal/text"
)

// searchedOutput is how much of the end of a program's output is searched for its time.
const searchedOutput = 64 << 20

// readOutput takes the verdict and the time from the log, or the output file, of a program that exited 0.
func (j program) readOutput(record *store.Record, wall float64) error {
	c := j.Command
	warn := func(warning string) { record.Warnings = append(record.Warnings, warning) }
	output := strings.ReplaceAll(text.Tail(j.Folder.Path(cmp.Or(record.Output, record.Log)), searchedOutput), "\r", "")
	if c.Expect == "" {
		warn("only the program's exit status vouches for its answers; set expect to check its output too")
	} else if !c.Expect.Regexp().MatchString(output) {
		record.Status = store.Wrong
		record.Cause = "the output does not match expect, " + text.Quote(string(c.Expect))
		return nil
	}
	if c.Seconds == "" && c.Rate == "" {
		record.Seconds = wall
		if j.Launches() {
			warn("wall time includes the launcher's own; set seconds to use the time that the program prints")
		}
		return nil
	}
	values, err := printedValues(c, output)
	if err != nil {
		return err
	}
	if c.Match == "" && slices.Min(values) != slices.Max(values) {
		several := "times, of which the longest"
		if c.Rate != "" {
			several = "rates, of which the lowest"
		}
		warn("the program prints several " + several + " is taken")
	}
	value := pick(values, c)
	switch {
	case value == 0 && c.Rate != "":
		return errors.New("the program printed a rate of 0; have it print more digits, or correct rate or match")
	case value == 0:
		return errors.New("the program printed a time of 0; give it more work, or have it print more digits")
	case c.Rate != "":
		record.Seconds = 1 / value
		return nil
	}
	record.Seconds = value
	record.LaunchSeconds = max(0, wall-record.Seconds)
	if record.Seconds > 1.1*wall+0.01 {
		warn("the printed time is longer than the program ran; check that it is elapsed time, in seconds")
	}
	return nil
}

// pick returns the value that counts. The longest time is the lowest rate.
func pick(values []float64, c *config.Command) float64 {
	switch {
	case c.Match == "first":
		return values[0]
	case c.Match == "last":
		return values[len(values)-1]
	case c.Match == "sum":
		return floats.Sum(values)
	case c.Rate != "":
		return slices.Min(values)
	default:
		return slices.Max(values)
	}
}

// printedValues returns the rates in some output, or else the times in seconds.
func printedValues(c *config.Command, output string) ([]float64, error) {
	key, noun, pattern := "seconds", "time", c.Seconds
	unit := cmp.Or(text.TimeUnit(c.Unit), 1)
	if c.Rate != "" {
		key, noun, pattern, unit = "rate", "rate", c.Rate, 1
	}
	var values []float64
	for _, m := range pattern.Regexp().FindAllStringSubmatch(output, -1) {
		// A pattern like [0-9.]+ also takes the full stop that ends a sentence.
		printed := strings.TrimSuffix(strings.TrimSpace(m[1]), ".")
		v, err := text.Number(printed)
		v *= unit
		if seconds, ok := text.Duration(printed); err != nil && ok && c.Rate == "" {
			v, err = seconds, nil
		}
		if err != nil || v < 0 || v > 1e30 || v > 0 && v < 1e-30 {
			return nil, fmt.Errorf("the program printed %s, which is no usable %s; correct the pattern in %s",
				text.Quote(m[1]), noun, key)
		}
		values = append(values, v)
	}
	if len(values) == 0 {
		return nil, fmt.Errorf("the program printed no %s: nothing matches %s; see its output and correct %s",
			noun, text.Quote(string(pattern)), key)
	}
	return values, nil
}
