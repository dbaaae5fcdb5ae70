package slurm

import (
	"cmp"
	"context"
	"regexp"
	"slices"
)

// queued is a job that squeue still lists.
type queued struct {
	entry
	state, reason string
}

// liveStates are the states of a job that may still run something. Unknown states are not live.
var liveStates = []string{
	"PENDING", "RUNNING", "CONFIGURING", "COMPLETING", "SUSPENDED", "STOPPED", "RESIZING", "SIGNALING", "STAGE_OUT",
	"REQUEUED", "REQUEUE_HOLD", "REQUEUE_FED", "RESV_DEL_HOLD", "SPECIAL_EXIT",
}

func (j queued) isLive() bool { return slices.Contains(liveStates, j.state) }

// permanentReason matches the reasons for pending that waiting cannot fix.
var permanentReason = regexp.MustCompile(`^(` +
	`Partition(NodeLimit|TimeLimit|Config)|BadConstraints|DependencyNeverSatisfied|` +
	`Invalid(Account|QOS)|(QOS|Assoc)(Max\w*PerJob|Min)\w*|.*requeued.held.*)$`)

func (j queued) isStuck() bool { return j.state == "PENDING" && permanentReason.MatchString(j.reason) }

// queue lists the folder's jobs, oldest first, with one query for each cluster.
func (s *jobSet) queue(ctx context.Context) ([]queued, error) {
	var jobs []queued
	for _, cluster := range s.clusters() {
		args := withCluster(cluster, "--noheader", "--all", "--states=all", "--name="+s.name, "--format=%i|%T|%r|%o")
		var out string
		err := s.retry(ctx, func() (err error) {
			out, err = s.run(ctx, "squeue", args...)
			return err
		})
		if err != nil && !outputContains(err, "Invalid job id") {
			return nil, err
		}
		jobs = append(jobs, parseQueue(out, cluster, s.ledger.Jobs)...)
	}
	slices.SortFunc(jobs, func(a, b queued) int { return compareIDs(a.ID, b.ID) })
	return slices.CompactFunc(jobs, func(a, b queued) bool { return a.ID == b.ID }), nil
}

func compareIDs(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) }

func (s *jobSet) live(ctx context.Context) ([]queued, error) {
	jobs, err := s.queue(ctx)
	return slices.DeleteFunc(jobs, func(j queued) bool { return !j.isLive() }), err
}

// liveAfterCompleting returns the live jobs once none is COMPLETING, since such a job may be ending
// or being requeued. A job that stays in that state for long counts as live.
func (s *jobSet) liveAfterCompleting(ctx context.Context) ([]queued, error) {
	for wait := baseDelay / 4; ; wait *= 2 {
		jobs, err := s.live(ctx)
		completing := slices.ContainsFunc(jobs, func(j queued) bool { return j.state == "COMPLETING" })
		if err != nil || wait > 32*baseDelay || !completing {
			return jobs, err
		}
		if err := sleep(ctx, wait); err != nil {
			return nil, err
		}
	}
}

// jobFor returns the last of the jobs that has the given worker count.
func jobFor(jobs []queued, workers int) (queued, bool) {
	for _, j := range slices.Backward(jobs) {
		if j.Workers == workers {
			return j, true
		}
	}
	return queued{}, false
}

func (s *jobSet) cancel(ctx context.Context, jobs ...queued) error {
	for _, cluster := range s.clusters() {
		var ids []string
		// Cancel the last job first, or it would start when the earlier ones are cancelled.
		for _, j := range slices.Backward(jobs) {
			if j.Cluster == cluster {
				ids = append(ids, j.ID)
			}
		}
		if len(ids) == 0 {
			continue
		}
		err := s.retry(ctx, func() error {
			_, err := s.run(ctx, "scancel", withCluster(cluster, ids...)...)
			return err
		})
		if err != nil && !outputContains(err, "Invalid job id", "already completing or completed") {
			return err
		}
	}
	return nil
}
