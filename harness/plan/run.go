package plan

import (
	"math/rand/v2"
	"slices"

	"lpscale/harness/config"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/solver"
)

// Run is one solve to be timed.
type Run struct {
	Series *Series
	config.Case
	Key             string
	Workers, Repeat int
}

// run returns a repeat, counted from 1, at the i-th worker count.
func (s *Series) run(i, repeat int) Run {
	r := Run{Series: s, Case: s.cases[min(i, len(s.cases)-1)], Workers: s.Workers[i], Repeat: repeat}
	if s.Keys != nil { // they are made last
		r.Key = s.Key(i)
	}
	return r
}

// Largest returns a run at the highest worker count.
func (s *Series) Largest() Run { return s.run(len(s.Workers)-1, 1) }

// Cases returns a run for each of the series' Keys.
func (s *Series) Cases() []Run {
	runs := make([]Run, len(s.Keys))
	for i := range runs {
		runs[i] = s.run(i, 1)
	}
	return runs
}

// Launches reports whether the harness starts the run through an MPI launcher.
func (r Run) Launches() bool {
	return r.Series.On.Launches() && r.Series.Layout != solver.Threads && !r.Series.hasLauncher
}

// ID names the run's record.
func (r Run) ID() string { return store.RunID(r.Key, r.Workers, r.Repeat) }

// Ranks returns the number of ranks that the run takes.
func (r Run) Ranks() int { return r.Series.Layout.Ranks(r.Workers) }

// Identity returns what the run's record says it measured.
func (r Run) Identity() store.Identity { return r.Series.describe(r.Case).Identity }

// Dimensions returns what the run's record says it is of.
func (r Run) Dimensions() dimension.List {
	return dimension.Join(r.Series.describe(r.Case).dimensions, r.Series.variant)
}

// Label names the run's series in messages, with what tells it from other commands of the same name.
func (r Run) Label() string {
	if len(r.Series.variant) == 0 {
		return r.Identity().Label()
	}
	return r.Series.variant.String() + ": " + r.Identity().Label()
}

// Runs lists every run once, series by series. Within a series each repeat goes through the worker
// counts in an order of its own, so that drift in the machine does not look like scaling.
func (p *Plan) Runs() []Run {
	var runs []Run
	seen := map[string]bool{}
	for number, s := range p.Series {
		random := rand.New(rand.NewPCG(uint64(p.Config.Seed), uint64(number)))
		for repeat := 1; repeat <= s.Repeats; repeat++ {
			for _, i := range random.Perm(len(s.Workers)) {
				if r := s.run(i, repeat); !seen[r.ID()] {
					seen[r.ID()] = true
					runs = append(runs, r)
				}
			}
		}
	}
	return runs
}

// Missing lists the runs that are not stored, that did not end well, or that have timed out under a
// shorter timeout than the present one.
func (p *Plan) Missing(stored store.Runs) []Run {
	var missing []Run
	for _, r := range p.Runs() {
		isShorter := func(t *store.Record) bool { return t.TimeLimit() < p.Timeout(r.Series).Seconds() }
		if !stored.Done(r.ID()) || slices.ContainsFunc(store.StandingTimeouts(stored.History(r.ID())), isShorter) {
			missing = append(missing, r)
		}
	}
	return missing
}
