package plan

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"lpscale/harness/config"
	"lpscale/internal/host"
	"lpscale/internal/text"
	"lpscale/solver"
)

// admit refuses a series that its solver cannot take or that cannot fit in memory. It looks at
// sizes first, so that nothing too large is ever built.
func (p *Plan) admit(ctx context.Context) error {
	for _, s := range p.Series {
		if command := s.cases[0].Command; command != nil {
			if err := p.admitCommand(s, command); err != nil {
				return p.blame(s.Load, err)
			}
			continue
		}
		for i := range s.Workers {
			if err := s.run(i, 1).fits(); err != nil {
				return p.blame(s.Load, err)
			}
		}
	}
	queued := slices.DeleteFunc(slices.Clone(p.Series), func(s *Series) bool { return s.On.Name != config.Slurm || s.Layout == solver.Sequential })
	for _, s := range queued {
		if (s.Layout == solver.Threads) != (queued[0].Layout == solver.Threads) {
			return p.blame(s.Load, errors.New("a job for both a threaded and an MPI program would need L CPUs for each of L ranks; put them in two sweeps, and overlay those with report"))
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

// admitCommand catches settings under which every worker count would time the same thing.
func (p *Plan) admitCommand(s *Series, c *config.Command) error {
	told := c.Uses("workers") || c.Uses("ranks")
	switch {
	case s.Predicted:
		return errors.New("the simulator runs only lpscale's own solvers; sweep a command on local, mpi or slurm")
	case s.Largest().Launches() && slices.ContainsFunc(s.cases, func(c config.Case) bool {
		argv, _ := c.Command.Fill(1, 1, 1)
		return slices.Contains(argv, ":") || strings.HasPrefix(argv[0], "-")
	}):
		return errors.New(`mpirun and srun would take a lone ":" or a leading "-" in argv for their own; pass it through a script or env`)
	case s.Layout != solver.Threads && !s.On.Launches() && !told:
		return errors.New(`the local backend starts no ranks, so the program would never learn L; use the mpi backend, or pass it "{workers}"`)
	case c.Ranks == "" && s.Layout == solver.Peers && c.Uses("workers"):
		p.Warnings = append(p.Warnings, s.Label()+": L copies are launched, and each is told {workers}; set ranks: 1 for a threaded program, or ranks: workers")
	case s.Layout == solver.Threads && !told:
		p.Warnings = append(p.Warnings, s.Label()+`: only OMP_NUM_THREADS tells the program L; if it is not an OpenMP program, pass it "{workers}"`)
	}
	return nil
}

func (r Run) fits() error {
	if r.Problem.Drift != nil && !r.Series.Load.Solver.Traits().Tracks {
		return fmt.Errorf("%s cannot follow %s; use the solver pursuit, or remove drift", r.Series.Solver, r.Problem.Label)
	}
	perRank, err := r.Series.Load.Solver.Admit(r.Problem.Shape, r.Workers)
	if err != nil {
		return fmt.Errorf("%s: %w", r.Problem.Label, err)
	}
	need, mend := perRank, "use a smaller problem or another solver"
	switch on := r.Series.On; {
	case on.Name == config.Slurm && os.Getenv("SLURM_JOB_ID") == "":
		return nil // the nodes' memory is not this machine's; the job asks again
	case on.OnThisMachine():
		const goroutine = 16 << 10
		need, mend = (perRank+goroutine)*float64(r.Ranks()), "use a smaller problem, fewer workers or another solver"
	}
	if need > host.Memory() {
		return fmt.Errorf("%s with %s at L=%d needs about %s of memory, but only %s is at hand; %s",
			r.Problem.Label, r.Series.Solver, r.Workers, text.Bytes(need), text.Bytes(host.Memory()), mend)
	}
	return nil
}
