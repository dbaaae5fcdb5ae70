// Package alfamove is the method of movement along faces of Olkhovsky and Sokolinsky, in the
// master-worker form of their Algorithm 4. At each point the workers project the objective on every
// subset of the active constraints, and the master moves along the steepest feasible projection.
// An iteration costs 2^|U| projections for |U| active inequalities. The path does not depend on
// the number of workers, the schedule or the backend.
package alfamove

import (
	"context"
	"fmt"

	"lpscale/internal/claim"
	"lpscale/internal/fault"
	"lpscale/internal/option"
	"lpscale/internal/text"
	"lpscale/solver"
	"lpscale/solver/alfamove/internal/kernel"
	"lpscale/solver/bsf"
	"lpscale/solver/comm"
	"lpscale/solver/conewalk"
	"lpscale/solver/edgewalk"
	"lpscale/solver/lp"
)

const tolerance = 1e-9

// Solver is AlFaMove with its options. A zero field takes its default.
type Solver struct {
	Projection    string `yaml:"projection" enum:"iterative,exact" default:"iterative" doc:"Whether a projection takes the paper's iteration, or is computed directly"`
	Schedule      string `yaml:"schedule" enum:"shuffled,block,segments" default:"shuffled" doc:"How the subsets are shared among the workers"`
	Kernel        string `yaml:"kernel" enum:"auto,avx512,avx2,portable,plain" default:"auto" doc:"Code of the inner loops; plain is the untuned reference"`
	MaxActive     int    `yaml:"max_active" min:"1" max:"48" default:"32" doc:"The most tight inequalities whose subsets are enumerated"`
	MaxIterations int    `yaml:"max_iterations" min:"1" default:"10000" doc:"The most moves"`
}

// Traits implements solver.Solver.
func (Solver) Traits() solver.Traits {
	return solver.Traits{Layout: solver.MasterWorker, Tolerance: tolerance, UsesStart: true}
}

// Admit implements solver.Solver.
func (s Solver) Admit(shape lp.Shape, _ int) (float64, error) {
	if err := option.Complete(&s); err != nil {
		return 0, err
	}
	active := float64(min(s.MaxActive, 2*(shape.Rows+shape.Cols)))
	const vec = 8 * kernel.Lanes
	if s.Projection == "exact" {
		return shape.HalfspaceBytes() + vec*(2*active+16)*float64(shape.Cols), nil
	}
	return shape.HalfspaceBytes() + vec*active*active, nil
}

// Inspect implements solver.Inspector: it refuses a start at which too many constraints meet.
func (s Solver) Inspect(ctx context.Context, p *lp.Problem) error {
	if err := option.Complete(&s); err != nil {
		return err
	}
	_, _, err := s.findStart(ctx, p, func(ctx context.Context) (solver.Result, error) {
		return conewalk.Feasible(ctx, p)
	})
	return err
}

// findStart returns the problem's start, or else a point that phaseOne finds. Where
// there is no feasible point, it returns the result instead.
func (s Solver) findStart(ctx context.Context, p *lp.Problem, phaseOne solver.Run) ([]float64, solver.Result, error) {
	start := p.Start
	if start == nil {
		found, err := phaseOne(ctx)
		if err != nil || found.Status != solver.Optimal {
			found.Iterations, found.Path = 0, nil
			return nil, found, err
		}
		start = found.X
	}
	if _, err := p.VerifyFeasible(start, 1e-7); err != nil {
		err = fault.Requestf("cannot start: %w; correct the start point, or remove it to have one found", err)
		return nil, solver.Result{}, err
	}
	if active := p.CountTight(start, startSlack); active > s.MaxActive {
		return nil, solver.Result{}, fault.Requestf("%s", s.tooManyActive(active, "the start"))
	}
	return start, solver.Result{}, nil
}

func (s Solver) tooManyActive(active int, where string) string {
	return fmt.Sprintf("%d inequalities meet at %s, and alfamove enumerates the subsets of at most %d; "+
		"use the solver conewalk or edgewalk, which need no enumeration, or raise max_active",
		active, where, s.MaxActive)
}

// Load implements solver.Solver.
func (s Solver) Load(ctx context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	if err := option.Complete(&s); err != nil {
		return nil, err
	}
	projector, kernelName, err := s.projector()
	if err != nil {
		return nil, err
	}
	farm, err := bsf.New(c, 1+s.MaxActive, replyLen)
	if err != nil {
		return nil, err
	}
	shape := newPolytope(p)
	if !farm.IsMaster() {
		share := share{worker: farm.Worker(), workers: farm.Workers(), block: s.Schedule == "block"}
		if s.Schedule == "segments" {
			// A vertex that is not degenerate has this many active inequalities, and any other point fewer.
			share.listWidth = max(min(len(shape.g)-len(shape.equalities), len(shape.inequalities), s.MaxActive), 1)
		}
		return func(ctx context.Context) (solver.Result, error) {
			return solver.Result{}, serve(ctx, c, farm, shape, projector, share)
		}, nil
	}
	// A start that the problem brings is checked now. Finding one is serial work, and is timed.
	phaseOne, err := loadPhaseOne(ctx, c, p)
	start := p.Start
	if err == nil && start != nil {
		_, _, err = s.findStart(ctx, p, phaseOne)
	}
	if err != nil {
		return nil, err
	}
	return claim.Checked(ctx, s, c, p, func(ctx context.Context) (result solver.Result, err error) {
		if p.Start == nil {
			if start, result, err = s.findStart(ctx, p, phaseOne); err != nil {
				return result, err
			}
		}
		if start != nil {
			if result, err = s.runMaster(c, farm, p, newWalker(shape, start)); err != nil {
				return result, err
			}
		}
		result.Kernel = kernelName
		return result, farm.Dismiss()
	}), nil
}

// loadPhaseOne returns the search for a feasible point. That point needs no second opinion, as the final answer
// gets one. edgewalk searches only where rounding has left conewalk without a point.
func loadPhaseOne(ctx context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	feasibility := p.Feasibility()
	unchecked, _ := claim.Defer(ctx, conewalk.Solver{}, feasibility)
	run, err := conewalk.Solver{}.Load(unchecked, c, feasibility)
	return func(ctx context.Context) (solver.Result, error) {
		found, err := run(ctx)
		if err != nil || !claim.IsSpoiled(found) {
			return found, err
		}
		return claim.Solve(ctx, edgewalk.Solver{}, c, feasibility)
	}, err
}

func (s Solver) projector() (projector, string, error) {
	if s.Kernel == "plain" {
		return plain{exact: s.Projection == "exact"}, s.Kernel, nil
	}
	names := []string{"auto", "plain"}
	for _, k := range kernel.Available() {
		switch {
		case s.Kernel != "auto" && s.Kernel != k.Name:
			names = append(names, k.Name)
		case s.Projection == "exact":
			return &exact{kernel: k}, k.Name, nil
		default:
			return &iterative{kernel: k}, k.Name, nil
		}
	}
	hint := text.Suggest(s.Kernel, names)
	return nil, "", fault.Requestf("this processor cannot run the kernel %s; %s", s.Kernel, hint)
}
