package slurm

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// queue lists the folder's jobs, oldest first, with one query for each cluster. It does not ask by
// name, which a site may change.
func (s *jobSet) queue(ctx context.Context) ([]queued, error) {
	var jobs []queued
	s.elsewhere = nil
	for _, cluster := range s.clusters() {
		args := withCluster(cluster, "--noheader",
			"--all", "--states=all", "--user="+s.users(), "--format="+queueFormat)
		out, err := s.persist(ctx, []string{"Invalid job id"}, "squeue", args...)
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, parseQueue(out, cluster, s.dir, s.ledger.Jobs)...)
		s.noteElsewhere(out, cluster)
	}
	s.warnOfElsewhere()
	slices.SortStableFunc(jobs, func(a, b queued) int { return compareIDs(a.ID, b.ID) })
	// A cluster may have been asked both by its name and as the default.
	return slices.CompactFunc(jobs, func(a, b queued) bool { return a.ID == b.ID && a.task == b.task }), nil
}

func compareIDs(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) }

func (s *jobSet) live(ctx context.Context) ([]queued, error) {
	jobs, err := s.queue(ctx)
	return list.Filter(jobs, queued.isLive), err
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

// lastOf returns the last of the items that match.
func lastOf[T any](items []T, matches func(T) bool) (last T, ok bool) {
	for _, item := range slices.Backward(items) {
		if matches(item) {
			return item, true
		}
	}
	return last, false
}

// jobFor returns the last of the jobs that has a task.
func jobFor(jobs []queued, t task) (queued, bool) {
	return lastOf(jobs, func(j queued) bool { return j.task == t })
}

func (s *jobSet) cancel(ctx context.Context, jobs ...queued) error {
	ids := map[string][]string{}
	// Cancel the last job first, or it would start when the earlier ones are cancelled.
	for _, j := range slices.Backward(jobs) {
		ids[j.Cluster] = append(ids[j.Cluster], j.ID)
	}
	ended := []string{"Invalid job id", "already completing or completed"}
	for _, cluster := range slices.Sorted(maps.Keys(ids)) {
		if _, err := s.persist(ctx, ended, "scancel", withCluster(cluster, ids[cluster]...)...); err != nil {
			return err
		}
	}
	return nil
}

// noteElsewhere keeps the live jobs in squeue's output that were submitted from this folder before it was moved or
// copied. They go on writing to its old path, so they are not the folder's own.
func (s *jobSet) noteElsewhere(out, cluster string) {
	for _, entries := range list.Group(s.ledger.Jobs, func(e entry) string { return e.Dir }) {
		dir := entries[0].Dir
		if dir == "" || dir == s.dir {
			continue
		}
		for _, j := range parseQueue(out, cluster, dir, s.ledger.Jobs) {
			if j.isLive() && s.ledger.has(j) {
				j.Dir = dir
				s.elsewhere = append(s.elsewhere, j)
			}
		}
	}
}

// warnOfElsewhere says once how to end the jobs that work at an earlier path of the folder.
func (s *jobSet) warnOfElsewhere() {
	if len(s.elsewhere) == 0 || s.hasWarnedOfElsewhere {
		return
	}
	s.hasWarnedOfElsewhere = true
	ids := list.Map(s.elsewhere, func(j queued) string { return j.ID })
	text.Warn(s.log, fmt.Sprintf("this folder was moved or copied from %s, where Slurm still has %s of it. "+
		"Their runs will not arrive here. Unless that folder is still in use, end them with: scancel %s",
		s.elsewhere[0].Dir, text.Count(len(ids), "job"), text.Shell(withCluster(s.elsewhere[0].Cluster, ids...)...)))
}

// Cancel cancels the jobs of a folder. Their finished runs are kept.
func Cancel(ctx context.Context, folder store.Folder, out, log io.Writer) error {
	if _, err := folder.Manifest(); err != nil {
		return err
	}
	s, err := openJobSet(folder, log, submitPatience)
	if err != nil {
		return err
	}
	live, err := s.live(ctx)
	if err != nil {
		return err
	}
	if err := s.cancel(ctx, live...); err != nil {
		return err
	}
	for _, j := range live {
		_ = os.WriteFile(s.cancelledMark(j.entry), nil, 0o666) // without the mark, status only cannot say who cancelled
	}
	s.account(ctx)
	jobs := text.Count(len(live), "job")
	fmt.Fprintf(out, "Cancelled %s. Finished runs are kept, and submit queues the rest again.\n", jobs)
	return nil
}
