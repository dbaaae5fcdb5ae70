package text

import (
	"strconv"
	"strings"

	"lpscale/internal/lazy"
)

var timeUnits = map[string]float64{
	"ns": 1e-9, "nsec": 1e-9, "nanosecond": 1e-9,
	"us": 1e-6, "µs": 1e-6, "μs": 1e-6, "usec": 1e-6, "microsec": 1e-6, "microsecond": 1e-6,
	"ms": 1e-3, "msec": 1e-3, "millis": 1e-3, "millisec": 1e-3, "millisecond": 1e-3,
	"s": 1, "sec": 1, "second": 1,
	"m": 60, "min": 60, "minute": 60,
	"h": 3600, "hr": 3600, "hour": 3600,
	"d": 86400, "day": 86400,
}

// TimeUnit returns the seconds of a unit such as ms or Minutes, or 0 for any other word.
func TimeUnit(word string) float64 {
	word = strings.ToLower(word)
	if seconds := timeUnits[word]; seconds > 0 || len(word) < 3 {
		return seconds
	}
	return timeUnits[strings.TrimSuffix(word, "s")]
}

var (
	clock = lazy.Compile(`^(?:(\d+)(?:-| days?, ))?(\d+):([0-5]?\d(?:[.,]\d+)?)(?::([0-5]?\d(?:[.,]\d+)?))?$`)
	term  = lazy.Compile(`^(\d+(?:[.,]\d*)?(?:[eE][-+]?\d+)?) ?(\pL+) ?`)
)

// Duration returns the seconds of a time that shows its unit: M:S, H:M:S, D-H:M or D-H:M:S as Slurm writes
// them, or terms like 1m20.5s or 820 ms. It returns false for anything else, such as a bare number.
func Duration(s string) (seconds float64, ok bool) {
	if m := clock().FindStringSubmatch(s); m != nil {
		units := []float64{86400, 3600, 60, 1}
		if m[1] == "" && m[4] == "" {
			units[1], units[2] = 60, 1
		}
		for i, unit := range units {
			count, _ := strconv.ParseFloat(strings.Replace(m[i+1], ",", ".", 1), 64) // an absent part is 0
			seconds += count * unit
		}
		return seconds, true
	}
	for s != "" {
		m := term().FindStringSubmatch(s)
		if m == nil || TimeUnit(m[2]) == 0 {
			return 0, false
		}
		count, err := Number(m[1])
		if err != nil {
			return 0, false
		}
		seconds += count * TimeUnit(m[2])
		s, ok = s[len(m[0]):], true
	}
	return seconds, ok
}
