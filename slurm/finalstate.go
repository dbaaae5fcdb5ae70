package slurm

import (
	"context"
	"strings"

	"lpscale/internal/host"
	"lpscale/internal/text"
)

// accountingStates returns the final states of jobs, by ID, from the accounting database. Many sites
// have none, which is not an error.
func (s *jobSet) accountingStates(ctx context.Context, jobs []entry) map[string]string {
	states := map[string]string{}
	for _, cluster := range s.clusters() {
		var ids []string
		for _, j := range jobs {
			if j.Cluster == cluster {
				ids = append(ids, j.ID)
			}
		}
		if len(ids) == 0 {
			continue
		}
		args := withCluster(cluster, "--noheader", "--parsable2", "--allocations",
			"--jobs="+strings.Join(ids, ","), "--format=JobID,State")
		out, _ := s.run(ctx, "sacct", args...)
		for _, m := range accountLine().FindAllStringSubmatch(out, -1) {
			// The database lags: a job that has left the queue is not running, even if listed as such.
			if !(queued{state: m[2]}).isLive() {
				states[m[1]] = m[2]
			}
		}
	}
	return states
}

// finalState returns the state in which a job ended, and the reason, from the log at the given path.
func finalState(log string) (state, reason string) {
	if !host.Exists(log) {
		return "CANCELLED", "it left no log, so it was cancelled before it started, or it could not write here, " +
			"or it is on another cluster"
	}
	return parseFinalState(text.Tail(log, 64<<10))
}
