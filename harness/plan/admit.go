package plan

import (
	"context"
	"fmt"

	"lpscale/internal/host"
	"lpscale/internal/text"
	"lpscale/solver"
)

// admit refuses a series that its solver cannot take or that cannot fit in memory. It looks at
// sizes first, so that nothing too large is ever built.
func (p *Plan) admit(ctx context.Context) error {
	for _, s := range p.Series {
		for i := range s.Workers {
			if err := s.run(i, 1).fits(); err != nil {
				return p.blame(s.Load, err)
			}
		}
	}
	for _, load := range p.Config.Loads {
		inspector, ok := load.Solver.Solver.(solver.Inspector)
		if !ok {
			continue
		}
		for _, c := range load.Cases {
			problem, err := c.Problem.Build()
			if err == nil {
				err = inspector.Inspect(ctx, problem)
			}
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			if err != nil {
				return p.blame(load, fmt.Errorf("%s: %w", c.Problem.Label, err))
			}
		}
	}
	return nil
}

func (r Run) fits() error {
	perRank, err := r.Series.Load.Solver.Admit(r.Problem.Shape, r.Workers)
	if err != nil {
		return fmt.Errorf("%s: %w", r.Problem.Label, err)
	}
	need, mend := perRank, "use a smaller problem"
	if !r.Series.On.Launches() {
		const goroutine = 16 << 10
		need, mend = (perRank+goroutine)*float64(r.Ranks()), "use a smaller problem or fewer workers"
	}
	if need > host.Memory() {
		return fmt.Errorf("%s with %s at L=%d needs about %s of memory, but only %s is at hand; %s",
			r.Problem.Label, r.Series.Solver, r.Workers, text.Bytes(need), text.Bytes(host.Memory()), mend)
	}
	return nil
}
