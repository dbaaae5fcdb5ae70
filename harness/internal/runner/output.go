package runner

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/store"
	"lpscale/internal/text"
)

// searchedOutput is how much of the end of a program's output is searched for its time.
const searchedOutput = 64 << 20

// readOutput takes the verdict and the time from the log of a program that exited 0.
func (j program) readOutput(record *store.Record, wall float64) error {
	c := j.Run.Command
	warn := func(warning string) { record.Warnings = append(record.Warnings, warning) }
	output := strings.ReplaceAll(text.Tail(j.Folder.Path(record.Log), searchedOutput), "\r", "")
	if c.Expect == "" {
		warn("only the program's exit status vouches for its answers; set expect to check its output too")
	} else if !c.Expect.Regexp().MatchString(output) {
		record.Status = store.Wrong
		record.Cause = "the output does not match expect, " + text.Quote(string(c.Expect))
		return nil
	}
	if c.Seconds == "" {
		record.Seconds = wall
		if j.Launches() {
			warn("wall time includes the launcher's own; set seconds to use the time that the program prints")
		}
		return nil
	}
	times, err := printedTimes(c.Seconds, output)
	if err != nil {
		return err
	}
	record.Seconds = slices.Max(times)
	record.LaunchSeconds = max(0, wall-record.Seconds)
	if slices.Min(times) != record.Seconds {
		warn("the program prints several times, of which the longest is taken")
	}
	if record.Seconds > 1.1*wall+0.01 {
		warn("the printed time is longer than the program ran; check that it is elapsed time, in seconds")
	}
	return nil
}

func printedTimes(pattern config.Pattern, output string) ([]float64, error) {
	var times []float64
	for _, m := range pattern.Regexp().FindAllStringSubmatch(output, -1) {
		// A pattern like [0-9.]+ also takes the full stop that ends a sentence.
		seconds, err := text.Number(strings.TrimSuffix(strings.TrimSpace(m[1]), "."))
		if err != nil || seconds < 0 || !isFinite(seconds) {
			return nil, fmt.Errorf("the program printed %s, which is no usable time; correct the pattern in seconds",
				text.Quote(m[1]))
		}
		times = append(times, seconds)
	}
	switch {
	case len(times) == 0:
		return nil, fmt.Errorf("the program printed no time: nothing matches %s; see its output and correct seconds",
			text.Quote(string(pattern)))
	case slices.Max(times) == 0:
		return nil, errors.New("the program printed a time of 0; give it more work, or have it print more digits")
	}
	return times, nil
}
