package config

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"gopkg.in/yaml.v3"

	"lpscale/internal/lazy"
	"lpscale/internal/option"
	"lpscale/internal/text"
)

// TimeLimit is a job's limit in minutes, which is all that Slurm keeps of it.
type TimeLimit int

var slurmTime = lazy.Compile(`^(?:(\d{1,4})-)?(\d{1,6})(?::(\d{1,2}))?(?::(\d{1,2}))?$`)

// DecodeNode implements option.Custom. Slurm's forms are M, M:S, H:M:S, D-H, D-H:M and D-H:M:S.
func (t *TimeLimit) DecodeNode(n *yaml.Node) error {
	word := strings.TrimSpace(n.Value)
	limit, _ := time.ParseDuration(strings.ToLower(word)) // 0 unless it is like 30m
	if m := slurmTime().FindStringSubmatch(word); m != nil {
		units := []time.Duration{24 * time.Hour, time.Hour, time.Minute, time.Second}
		if m[1] == "" && m[4] == "" {
			units[1], units[2] = time.Minute, time.Second
		}
		for i, unit := range units {
			count, _ := strconv.Atoi(m[i+1]) // an absent part is 0
			limit += time.Duration(count) * unit
		}
	}
	if limit <= 0 {
		return option.Errorf(n, `time is %s; write a positive limit such as 30m, "02:00:00" or "1-12:00:00"`,
			text.Quote(n.Value))
	}
	*t = TimeLimit(math.Ceil(limit.Minutes()))
	return nil
}

// String formats the limit as D-HH:MM:SS, which is unambiguous to Slurm.
func (t TimeLimit) String() string { return fmt.Sprintf("%d-%02d:%02d:00", t/(24*60), t/60%24, t%60) }

// TimeLimits is the key time: one limit, a limit for each count, or auto.
type TimeLimits struct {
	// Auto derives each job's limit from the stored runs.
	Auto bool

	// byCount has the limit that holds from each count up to the next. That of the lowest count also holds below it.
	byCount map[int]TimeLimit
}

// fallbackLimit is the limit, under auto, of a job about whose runs nothing is known.
const fallbackLimit TimeLimit = 60

// DecodeNode implements option.Custom.
func (t *TimeLimits) DecodeNode(n *yaml.Node) (err error) {
	if n.Kind != yaml.MappingNode {
		t.Auto = strings.EqualFold(strings.TrimSpace(n.Value), "auto")
		limit := fallbackLimit
		if !t.Auto {
			err = limit.DecodeNode(n)
		}
		t.byCount = map[int]TimeLimit{1: limit}
		return err
	}
	*t = TimeLimits{byCount: map[int]TimeLimit{}}
	for key, value := range option.Entries(n) {
		from, err := option.Number(key, "a count under time", true, 1, MaxWorkers)
		if err != nil {
			return err
		}
		if strings.EqualFold(value.Value, "auto") {
			return option.Errorf(value, "auto holds for all counts or for none; write time: auto, "+
				"or write a positive limit for this count")
		}
		var limit TimeLimit
		if err := limit.DecodeNode(value); err != nil {
			return err
		}
		if t.byCount[int(from)] > 0 {
			return option.Errorf(key, "time has two limits for the count %d; keep one", int(from))
		}
		t.byCount[int(from)] = limit
	}
	if len(t.byCount) == 0 {
		return option.Errorf(n, "time has no limit; write one for each count, as in {1: 2h, 16: 20m}")
	}
	return nil
}

// Schema implements option.Described.
func (*TimeLimits) Schema() *option.Schema {
	return option.Either(append(new(TimeLimit).Schema().AnyOf, &option.Schema{Type: "object"})...)
}

// TimeAt returns the limit of a job at a count, which is of nodes in a sweep that lists nodes. Under auto, it is the
// limit of a job about whose runs nothing is known.
func (s SlurmSettings) TimeAt(count int) TimeLimit {
	if len(s.Times.byCount) < 2 {
		return s.Time
	}
	var limit TimeLimit
	for i, from := range slices.Sorted(maps.Keys(s.Times.byCount)) {
		if i == 0 || from <= count {
			limit = s.Times.byCount[from]
		}
	}
	return limit
}
