package config

import (
	"fmt"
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

	// steps ascend. Each holds from its count up to that of the next, and the first also below its own.
	steps []timeStep
}

type timeStep struct {
	from  int
	limit TimeLimit
}

// firstTry is the limit, under auto, of a job about whose runs nothing is known.
const firstTry TimeLimit = 60

// DecodeNode implements option.Custom.
func (t *TimeLimits) DecodeNode(n *yaml.Node) error {
	if n.Kind != yaml.MappingNode {
		*t = TimeLimits{Auto: strings.EqualFold(strings.TrimSpace(n.Value), "auto")}
		t.steps = []timeStep{{from: 1, limit: firstTry}}
		if t.Auto {
			return nil
		}
		return t.steps[0].limit.DecodeNode(n)
	}
	*t = TimeLimits{}
	for key, value := range option.Entries(n) {
		from, err := option.Number(key, "a count under time", true, 1, MaxWorkers)
		if err != nil {
			return err
		}
		if strings.EqualFold(value.Value, "auto") {
			return option.Errorf(value, "auto holds for all counts or for none; write time: auto, "+
				"or write a positive limit for this count")
		}
		step := timeStep{from: int(from)}
		if err := step.limit.DecodeNode(value); err != nil {
			return err
		}
		if slices.ContainsFunc(t.steps, func(other timeStep) bool { return other.from == step.from }) {
			return option.Errorf(key, "time has two limits for the count %d; keep one", step.from)
		}
		t.steps = append(t.steps, step)
	}
	if t.steps == nil {
		return option.Errorf(n, "time has no limit; write one for each count, as in {1: 2h, 16: 20m}")
	}
	slices.SortFunc(t.steps, func(a, b timeStep) int { return a.from - b.from })
	return nil
}

// Schema implements option.Described.
func (*TimeLimits) Schema() *option.Schema {
	return option.Either(append(new(TimeLimit).Schema().AnyOf, &option.Schema{Type: "object"})...)
}

func (t TimeLimits) longest() (limit TimeLimit) {
	for _, step := range t.steps {
		limit = max(limit, step.limit)
	}
	return limit
}

// TimeAt returns the limit of a job at a count, which is of nodes in a sweep that lists nodes. Under auto, it is the
// limit of a job about whose runs nothing is known.
func (s SlurmSettings) TimeAt(count int) TimeLimit {
	if len(s.Times.steps) < 2 {
		return s.Time
	}
	limit := s.Times.steps[0].limit
	for _, step := range s.Times.steps {
		if step.from <= count {
			limit = step.limit
		}
	}
	return limit
}
