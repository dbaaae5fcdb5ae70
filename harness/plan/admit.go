package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"lpscale/harness/config"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/text"
	"lpscale/solver"
)

// admit refuses a series that its solver cannot take or that cannot fit in memory. It looks at
// sizes first, so that nothing too large is ever built.
func (p *Plan) admit(ctx context.Context) error {
	for _, s := range p.Series {
		if err := s.work.admit(p, s); err != nil {
			return p.locate(s.Load, err)
		}
	}
	if err := p.admitJobs(); err != nil {
		return err
	}
	for _, load := range p.Config.Loads {
		if load.Cases[0].Problem != nil && load.Cases[0].Problem.Content == "" {
			continue // it is on none of the backends
		}
		if err := inspect(ctx, load); err != nil {
			return cmp.Or(context.Cause(ctx), p.locate(load, err))
		}
	}
	return nil
}

// admitJobs refuses series that cannot share a batch job.
func (p *Plan) admitJobs() error {
	queued := slices.DeleteFunc(slices.Clone(p.Series), func(s *Series) bool {
		return !s.On.Queued() || s.IsSingle()
	})
	for _, s := range queued {
		if s.Largest().Resources().Threaded != queued[0].Largest().Resources().Threaded {
			return p.locate(s.Load, errors.New("a job for both a threaded and an MPI program would need "+
				"L CPUs for each of L ranks; put them in two sweeps, and overlay those with report"))
		}
	}
	return nil
}

// inspect shows the problems of a load to a solver that asks to see them.
func inspect(ctx context.Context, load config.Load) error {
	inspector, ok := load.Solver.Solver.(solver.Inspector)
	if !ok {
		return nil
	}
	for _, c := range load.Cases {
		problem, err := c.Problem.Build()
		if err != nil {
			return fmt.Errorf("%s: %w", c.Problem.Label, err)
		}
		if err = cmp.Or(inspector.Inspect(ctx, problem), ctx.Err()); err != nil {
			return fmt.Errorf("%s: %w", c.Problem.Label, fault.Refusal{Reason: err})
		}
	}
	return nil
}

// fits says why a solver cannot make the run, or why the memory cannot hold it.
func (r Run) fits() error {
	s := r.Series
	if !slices.Contains([]solver.Layout{solver.Peers, solver.MasterWorker, solver.Sequential}, s.Layout) {
		return fmt.Errorf("the traits of %s give the layout %q; a solver's is Peers, MasterWorker or Sequential",
			s.Solver, s.Layout)
	}
	if tolerance := s.Load.Solver.Traits().Tolerance; !(tolerance >= 0) {
		return fmt.Errorf("the traits of %s give the tolerance %v; give a small positive one", s.Solver, tolerance)
	}
	if r.Problem.Drift != nil && !s.Load.Solver.Traits().Tracks {
		return fmt.Errorf("%s cannot follow %s; use the solver pursuit, or remove drift", s.Solver, r.Problem.Label)
	}
	need, err := s.Load.Solver.Admit(r.Problem.Shape, r.Workers)
	if err != nil {
		return fmt.Errorf("%s: %w", r.Problem.Label, fault.Refusal{Reason: err})
	}
	fix := "use a smaller problem or another solver"
	switch {
	case s.On.Queued():
		return nil // the nodes' memory is not this machine's; the job asks FitsNode
	case s.On.OnThisMachine():
		const goroutine = 16 << 10
		need = (need + goroutine) * float64(r.Ranks())
		fix = "use a smaller problem, fewer workers or another solver"
	}
	return r.checkMemory(need, fix)
}

// FitsNode returns an error if one rank of a solver's run needs more memory than this process can have.
func (r Run) FitsNode() error {
	need, err := r.Series.Load.Solver.Admit(r.Problem.Shape, r.Workers)
	if err != nil {
		return err
	}
	return r.checkMemory(need, "ask for more in slurm.options, as with --mem, or use a smaller problem")
}

func (r Run) checkMemory(need float64, fix string) error {
	if need > host.Memory() {
		count := text.NounOf(r.Series.RanksPerNode).Count(r.Series.Count(r.Workers))
		return fmt.Errorf("%s with %s at %s needs about %s of memory, but only %s is at hand; %s",
			r.Problem.Label, r.Series.Solver, count, text.Bytes(need), text.Bytes(host.Memory()), fix)
	}
	return nil
}
