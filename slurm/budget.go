package slurm

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/text"
	"lpscale/internal/usage"
)

// spending is what some jobs have held, and what the live ones among them may still hold, in node-hours.
type spending struct{ held, pledged float64 }

// spendingOf returns the spending of one folder's jobs at the sweep's site.
func (s *submitter) spendingOf(jobs *jobSet, live []queued) (spending, error) {
	allocations, damaged := usage.Load(jobs.dir, s.ledger.Site)
	if damaged != nil {
		return spending{}, fault.At(jobs.folder.Path(damaged[0]), 0, "cannot be read, so the budget cannot be kept; "+
			"remove the file, and lower slurm.budget by what that job has held")
	}
	total := spending{held: usage.Total(allocations)}
	for _, j := range slices.Concat(live, jobs.elsewhere) {
		q := s.requestOf(jobs.ledger, j)
		var held float64
		// A running job has the nodes that Slurm gave it, and what it has held so far is in the total already.
		a, ok := lastOf(allocations, func(a usage.Allocation) bool { return a.Job == j.ID && !a.IsFinal })
		if ok && j.state == "RUNNING" {
			q.granted = a.Nodes
			held = a.NodeHours()
		}
		total.pledged += max(q.nodeHours()-held, 0)
	}
	return total, nil
}

// reckonShared finds the spending of the other folders that share the budget. It takes their live jobs from a function.
func (s *submitter) reckonShared(liveOf func(*jobSet) ([]queued, error)) error {
	s.shared = spending{}
	if s.settings.Budget == 0 {
		return nil
	}
	for _, dir := range usage.Sharers(string(s.Folder)) {
		jobs, err := openJobSet(store.Folder(dir), s.Log, s.patience)
		if err != nil {
			return err
		}
		var live []queued
		if liveOf != nil && jobs.ledger.Site == s.ledger.Site && host.Exists(jobs.ledgerPath()) {
			if live, err = liveOf(jobs); err != nil {
				return err
			}
		}
		own, err := s.spendingOf(jobs, live)
		if err != nil {
			return err
		}
		s.shared.held += own.held
		s.shared.pledged += own.pledged
	}
	return nil
}

// reckon brings up to date what the budget goes by. However many folders share it, each query is made once.
func (s *submitter) reckon(ctx context.Context) error {
	s.account(ctx)
	answers := map[string]string{}
	return s.reckonShared(func(jobs *jobSet) ([]queued, error) {
		jobs.answers = answers
		live, err := jobs.live(ctx)
		jobs.account(ctx)
		return live, err
	})
}

// room returns the node-hours that the budget has left if each live job runs to its limit, and those that are spent.
func (s *submitter) room(live []queued) (room, spent float64, err error) {
	own, err := s.spendingOf(s.jobSet, live)
	spent = own.held + s.shared.held
	return s.settings.Budget - spent - own.pledged - s.shared.pledged, spent, err
}

// requestOf returns the size of a live job. The first two releases stored no job's limit.
func (s *submitter) requestOf(l ledger, j queued) request {
	if e, ok := lastOf(l.Jobs, func(e entry) bool { return e.ID == j.ID && e.Minutes > 0 }); ok {
		return request{nodes: e.Nodes, limit: e.Minutes}
	}
	for _, q := range requests(s.Plan, store.Runs{}) {
		if q.task == j.task {
			return s.withGrant(q)
		}
	}
	return s.reportRequest()
}

// afford splits some requests into those that the budget can pay for beside the live jobs, and the others. The
// cheapest are taken first, and they keep their rounds.
func (s *submitter) afford(wanted []request, live []queued) (taken, left []request, err error) {
	if s.settings.Budget == 0 || len(wanted) == 0 {
		return wanted, nil, nil
	}
	room, _, err := s.room(live)
	byCost := func(a, b request) int { return cmp.Compare(a.nodeHours(), b.nodeHours()) }
	for _, q := range slices.SortedStableFunc(slices.Values(wanted), byCost) {
		if fits(q, room) {
			taken = append(taken, q)
			room -= q.nodeHours()
		} else {
			left = append(left, q)
		}
	}
	slices.SortStableFunc(taken, func(a, b request) int { return a.round - b.round })
	return taken, left, err
}

// rounding lets a budget of just the stated worst case pay for it.
const rounding = 1e-9

func fits(q request, room float64) bool { return q.nodeHours() <= room+rounding }

// affordReport says why the budget cannot pay for a report job, or returns nil.
func (s *submitter) affordReport(q request, live []queued) error {
	if s.settings.Budget == 0 {
		return nil
	}
	room, _, err := s.room(live)
	if err == nil && !fits(q, room) {
		err = fmt.Errorf("it may hold %s, which slurm.budget does not have left", nodeHours(q.nodeHours()))
	}
	return err
}

// shortfall says what the budget has left out, beside the live jobs and some node-hours of jobs that are only planned.
func (s *submitter) shortfall(live []queued, planned float64) string {
	var names []string
	need := 0.0
	for _, q := range s.unpaid {
		names = append(names, q.title())
		need += q.nodeHours()
	}
	room, spent, _ := s.room(slices.DeleteFunc(slices.Clone(live), queued.isReport)) // afford has reported any error
	advice := fmt.Sprintf("raise slurm.budget to %s or shorten slurm.time, and submit again",
		roundedUp(s.settings.Budget-room+planned+need+s.reportRequest().nodeHours()))
	isFirstTry := func(q request) bool { return s.settings.Times.Auto && q.limit == s.settings.Time }
	if slices.ContainsFunc(s.unpaid, isFirstTry) {
		advice += "; time: auto gives a job one hour until its series has a stored run, so set a time for a trial"
	}
	if len(live) > 0 {
		advice += "; jobs that end before their limits also leave room for a later submit"
	}
	if s.shared.pledged > 0 {
		advice += "; jobs of other commits are still queued, and may hold " + nodeHours(s.shared.pledged)
	}
	return fmt.Sprintf("the budget of %s node-hours has left out %s, which may hold %s; %s are spent; %s",
		text.Exact(s.settings.Budget), strings.Join(names, ", "), nodeHours(need),
		nodeHours(spent), advice)
}

func nodeHours(v float64) string { return text.Significant(v) + " node-hours" }

// roundedUp writes a number with three digits, and not below its value.
func roundedUp(v float64) string { return text.Significant(v * 1.005) }
