package slurm

import (
	"cmp"
	"context"
	"regexp"
	"slices"
)

// queued is a job that Slurm still knows.
type queued struct {
	entry
	state, reason string
}

// liveStates are those of a job that may yet run something. A state that is new to us is not one.
var liveStates = []string{
	"PENDING", "RUNNING", "CONFIGURING", "COMPLETING", "SUSPENDED", "STOPPED", "RESIZING", "SIGNALING", "STAGE_OUT",
	"REQUEUED", "REQUEUE_HOLD", "REQUEUE_FED", "RESV_DEL_HOLD", "SPECIAL_EXIT",
}

func (j queued) isLive() bool { return slices.Contains(liveStates, j.state) }

// hopeless matches the reasons for pending that no amount of waiting mends.
var hopeless = regexp.MustCompile(`^(` +
	`Partition(NodeLimit|TimeLimit|Config)|BadConstraints|DependencyNeverSatisfied|` +
	`Invalid(Account|QOS)|(QOS|Assoc)(Max\w*PerJob|Min)\w*|.*requeued.held.*)$`)

func (j queued) isStuck() bool { return j.state == "PENDING" && hopeless.MatchString(j.reason) }

// queue lists the folder's jobs, oldest first, with one query for each cluster.
func (s *site) queue(ctx context.Context) ([]queued, error) {
	var jobs []queued
	for _, cluster := range s.clusters() {
		args := on(cluster, "--noheader", "--all", "--states=all", "--name="+s.name, "--format=%i|%T|%r|%o")
		var out string
		err := s.patiently(ctx, func() (err error) {
			out, err = s.run(ctx, "squeue", args...)
			return err
		})
		if err != nil && !says(err, "Invalid job id") {
			return nil, err
		}
		jobs = append(jobs, parseQueue(out, cluster, s.ledger.Jobs)...)
	}
	slices.SortFunc(jobs, func(a, b queued) int { return compareIDs(a.ID, b.ID) })
	return slices.CompactFunc(jobs, func(a, b queued) bool { return a.ID == b.ID }), nil
}

func compareIDs(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) }

func (s *site) live(ctx context.Context) ([]queued, error) {
	jobs, err := s.queue(ctx)
	return slices.DeleteFunc(jobs, func(j queued) bool { return !j.isLive() }), err
}

// settled lists the live jobs once none is completing: such a job may be on its way out, or on its
// way back into the queue. One that takes long counts as live.
func (s *site) settled(ctx context.Context) ([]queued, error) {
	for wait := pause / 4; ; wait *= 2 {
		jobs, err := s.live(ctx)
		completing := slices.ContainsFunc(jobs, func(j queued) bool { return j.state == "COMPLETING" })
		if err != nil || wait > 32*pause || !completing {
			return jobs, err
		}
		if err := sleep(ctx, wait); err != nil {
			return nil, err
		}
	}
}

func jobFor(jobs []queued, workers int) (queued, bool) {
	for _, j := range slices.Backward(jobs) {
		if j.Workers == workers {
			return j, true
		}
	}
	return queued{}, false
}

func (s *site) cancel(ctx context.Context, jobs ...queued) error {
	for _, cluster := range s.clusters() {
		var ids []string
		for _, j := range slices.Backward(jobs) { // the last first, or it would start as the others go
			if j.Cluster == cluster {
				ids = append(ids, j.ID)
			}
		}
		if len(ids) == 0 {
			continue
		}
		err := s.patiently(ctx, func() error {
			_, err := s.run(ctx, "scancel", on(cluster, ids...)...)
			return err
		})
		if err != nil && !says(err, "Invalid job id", "already completing or completed") {
			return err
		}
	}
	return nil
}
