package slurm

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/list"
)

// The rule of slurm.time: auto. A job gets autoFactor times what its runs are expected to take, and autoMargin more
// for its own start. After a job that reached its limit, the next gets autoGrowth times as long.
const (
	autoFactor = 2
	autoMargin = time.Minute
	autoGrowth = 4
	// autoRetries is how often one command queues a job again with a longer limit.
	autoRetries = 3
)

// wall returns the real time of a stored run, or 0 if that is not known.
func wall(r *store.Record) float64 {
	if r.Wall == 0 && r.Unit == "" && r.Status == store.OK {
		return r.Seconds + r.LaunchSeconds
	}
	return r.Wall
}

// slowest has the longest real time of the stored runs, by their key and their worker count.
type slowest map[string]map[int]float64

func slowestOf(stored store.Runs) slowest {
	all := slowest{}
	for _, r := range stored.Records {
		if r.Status == store.Failed || r.CutShort || wall(r) == 0 {
			continue
		}
		if all[r.Key] == nil {
			all[r.Key] = map[int]float64{}
		}
		all[r.Key][r.Workers] = max(all[r.Key][r.Workers], wall(r))
	}
	return all
}

// expected returns how long a run may take, going by the nearest count of its series that has a stored run. It hopes
// for no speedup from a smaller count, and assumes a perfect one towards a larger. It returns 0 if no count has a run.
func (s slowest) expected(r plan.Run) (seconds float64) {
	known := map[int]float64{}
	for _, key := range r.Series.Keys {
		maps.Copy(known, s[key])
	}
	for _, workers := range slices.Sorted(maps.Keys(known)) {
		if workers <= r.Workers || seconds == 0 {
			seconds = known[workers] * max(float64(workers)/float64(r.Workers), 1)
		}
	}
	return seconds
}

// autoLimit returns the limit for the job that is to make some runs, or 0 if nothing is known of one of them.
func autoLimit(p *plan.Plan, runs []plan.Run, times slowest) config.TimeLimit {
	total := 0.0
	each := map[*plan.Series]float64{}
	for _, r := range runs {
		warmups := 0
		if _, isKnown := each[r.Series]; !isKnown {
			each[r.Series] = times.expected(r)
			warmups = p.Config.Warmup
		}
		if each[r.Series] == 0 {
			return 0
		}
		total += float64(1+warmups) * each[r.Series]
	}
	return config.TimeLimit(math.Ceil((autoFactor*total + autoMargin.Seconds()) / 60))
}

// reachedLimit returns the limit of a task's last job under auto, if the job has reached it, and otherwise 0.
func (s *submitter) reachedLimit(t task) config.TimeLimit {
	j, ok := lastOf(s.ledger.Jobs, func(j entry) bool { return j.task == t && j.Site == s.ledger.Site })
	if !ok || !s.settings.Times.Auto {
		return 0
	}
	if state, _ := finalState(s.folder.Path(t.logPath(j.ID))); state != "TIMEOUT" {
		return 0
	}
	return cmp.Or(j.Minutes, s.settings.Time)
}

// missingJobs is requests, with a longer limit for each task whose last job has reached an automatic one.
func (s *submitter) missingJobs(stored store.Runs) []request {
	all := list.Map(requests(s.Plan, stored), s.withGrant)
	for i, q := range all {
		all[i].limit = max(q.limit, autoGrowth*s.reachedLimit(q.task))
	}
	return all
}

// mayRetry reports whether a task that has had its job gets another, with a longer limit.
func (s *submitter) mayRetry(t task) bool { return s.reachedLimit(t) > 0 && s.retries[t] < autoRetries }
