package slurm

import (
	"context"
	"os"
	"strings"

	"lpscale/internal/text"
)

// accounts asks the accounting database how jobs ended. Many sites have none, which is no error.
func (s *site) accounts(ctx context.Context, jobs []entry) map[string]string {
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
		args := on(cluster, "--noheader", "--parsable2", "--allocations", "--name="+s.name,
			"--jobs="+strings.Join(ids, ","), "--format=JobID,State")
		out, _ := s.run(ctx, "sacct", args...)
		for _, m := range accountLine.FindAllStringSubmatch(out, -1) {
			// The database lags: a job that has left the queue is not running, whatever it says.
			if !(queued{state: m[2]}).isLive() {
				states[m[1]] = m[2]
			}
		}
	}
	return states
}

// fate reads from its log how a job ended, and why.
func fate(log string) (state, reason string) {
	if _, err := os.Stat(log); err != nil {
		return "CANCELLED", "it left the queue without a log, so it never started or could not write here"
	}
	return parseFate(text.Tail(log, 64<<10))
}
