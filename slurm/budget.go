package slurm

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/text"
	"lpscale/internal/usage"
)

// room returns the node-hours that the budget has left if each of some live jobs runs to its limit.
func (s *submitter) room(live []queued) (float64, error) {
	allocations, damaged := usage.Load(s.dir, s.ledger.Site)
	if damaged != nil {
		return 0, fault.At(s.Folder.Path(damaged[0]), 0, "cannot be read, so the budget cannot be kept; "+
			"remove the file, and lower slurm.budget by what that job has held")
	}
	room := s.settings.Budget - usage.Total(allocations)
	for _, j := range slices.Concat(live, s.elsewhere) {
		worst := s.worstCase(j)
		// What a running job has held so far is in the total already.
		a, ok := lastOf(allocations, func(a usage.Allocation) bool { return a.Job == j.ID && !a.IsFinal })
		if ok && j.state == "RUNNING" {
			worst = max(worst-a.NodeHours(), 0)
		}
		room -= worst
	}
	return room, nil
}

// worstCase returns the most that a live job can hold. The first two releases stored no job's limit.
func (s *submitter) worstCase(j queued) float64 {
	if e, ok := lastOf(s.ledger.Jobs, func(e entry) bool { return e.ID == j.ID && e.Minutes > 0 }); ok {
		return request{nodes: e.Nodes, limit: e.Minutes}.nodeHours()
	}
	for _, q := range requests(s.Plan, store.Runs{}) {
		if q.task == j.task {
			return q.nodeHours()
		}
	}
	return s.reportRequest(1).nodeHours()
}

// afford splits some requests into those that the budget can pay for beside the live jobs, and the others. The
// cheapest are taken first, and they keep their rounds.
func (s *submitter) afford(wanted []request, live []queued) (taken, left []request, err error) {
	if s.settings.Budget == 0 || len(wanted) == 0 {
		return wanted, nil, nil
	}
	room, err := s.room(live)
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

// fits allows for rounding, so that a budget of just the stated worst case pays for it.
func fits(q request, room float64) bool { return q.nodeHours() <= room+1e-9 }

// affordReport says why the budget cannot pay for a report job, or returns nil.
func (s *submitter) affordReport(q request, live []queued) error {
	if s.settings.Budget == 0 {
		return nil
	}
	room, err := s.room(live)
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
	allocations, _ := usage.Load(s.dir, s.ledger.Site)
	room, _ := s.room(slices.DeleteFunc(slices.Clone(live), queued.isReport)) // afford has reported any error
	advice := fmt.Sprintf("raise slurm.budget to %s or shorten slurm.time, and submit again",
		roundedUp(s.settings.Budget-room+planned+need+s.reportRequest(1).nodeHours()))
	isFirstTry := func(q request) bool { return s.settings.Times.Auto && q.limit == s.settings.Time }
	if slices.ContainsFunc(s.unpaid, isFirstTry) {
		advice += "; time: auto gives a job one hour until its series has a stored run, so set a time for a trial"
	}
	if len(live) > 0 {
		advice += "; jobs that end before their limits also leave room for a later submit"
	}
	return fmt.Sprintf("the budget of %s node-hours has left out %s, which may hold %s; %s are spent; %s",
		text.Exact(s.settings.Budget), strings.Join(names, ", "), nodeHours(need),
		nodeHours(usage.Total(allocations)), advice)
}

func nodeHours(v float64) string { return text.Significant(v) + " node-hours" }

// roundedUp writes a number with three digits, and not below its value.
func roundedUp(v float64) string { return text.Significant(v * 1.005) }
