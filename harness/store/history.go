package store

import (
	"cmp"
	"slices"
	"time"

	"lpscale/internal/lazy"
)

// History returns every attempt at a run, oldest first.
func (r Runs) History(id string) []*Record {
	if r.Records[id] == nil {
		return r.Earlier[id]
	}
	return append(slices.Clip(r.Earlier[id]), r.Records[id])
}

// StandingTimeouts returns the attempts at one run that count as times of at least their limits: all
// that timed out, but for those which were made again under a longer limit.
func StandingTimeouts(history []*Record) []*Record {
	var standing []*Record
	for i, r := range history {
		supersedes := func(later *Record) bool { return !later.CutShort && later.TimeLimit() > r.TimeLimit() }
		if r.Status == Timeout && !r.CutShort && r.TimeLimit() > 0 && !slices.ContainsFunc(history[i+1:], supersedes) {
			standing = append(standing, r)
		}
	}
	return standing
}

var limitInCause = lazy.Compile(`timeout of (\S+);`)

// TimeLimit returns the run's timeout in seconds, or 0 if that is not known. The first release
// gave it only in the cause of a timeout.
func (r *Record) TimeLimit() float64 {
	if m := limitInCause().FindStringSubmatch(r.Cause); m != nil && r.Limit == 0 {
		limit, _ := time.ParseDuration(m[1]) // 0 for any other text
		return limit.Seconds()
	}
	return r.Limit
}

// ProgramOrBuild identifies the code that ran.
func (p Provenance) ProgramOrBuild() string { return cmp.Or(p.Program, p.Build) }
