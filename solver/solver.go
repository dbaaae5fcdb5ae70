// Package solver is the contract between the harness and the solvers in its subdirectories.
package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

// Solver is a method with its options set. Every rank calls Load, then the Run that it returns.
type Solver interface {
	Traits() Traits
	// Admit returns the bytes that one rank needs, or says why the solver cannot take a problem
	// of this size on that many workers. It builds nothing.
	Admit(shape lp.Shape, workers int) (bytes float64, err error)
	// Load builds this rank's share of the problem. It is not timed.
	Load(ctx context.Context, c comm.Comm, p *lp.Problem) (Run, error)
}

// Run is the timed part of a solve. Only rank 0's Result counts. An error means that the call
// went wrong; why a sound solve stopped is in the Status.
type Run func(ctx context.Context) (Result, error)

// Inspector is a Solver that must see the problem itself to know whether it can take it.
type Inspector interface {
	Inspect(ctx context.Context, p *lp.Problem) error
}

// Traits are what the harness must know of a solver.
type Traits struct {
	Layout Layout
	// Tolerance is the relative accuracy that the solver promises and verification demands.
	Tolerance float64
	// Tracks is set on a solver that can follow a problem with a Drift.
	Tracks bool
}

// Layout says how a solver uses its ranks.
type Layout string

// The layouts.
const (
	Peers        Layout = "peers"         // L ranks, all working
	MasterWorker Layout = "master-worker" // rank 0 directs L more ranks
	Sequential   Layout = "sequential"    // one rank
	Threads      Layout = "threads"       // one process with L threads
)

// Ranks returns the number of ranks that L workers take.
func (l Layout) Ranks(workers int) int {
	switch l {
	case MasterWorker:
		return workers + 1
	case Sequential, Threads:
		return 1
	default:
		return workers
	}
}

// Status says why a solve stopped.
type Status string

// The statuses.
const (
	Optimal    Status = "optimal"
	Infeasible Status = "infeasible"
	Unbounded  Status = "unbounded"
	Limit      Status = "limit"   // a budget ran out, and nothing is claimed
	Tracked    Status = "tracked" // a drifting problem was followed; how closely is measured, not claimed
)

// Result is a solver's claim. It is not to be believed until Verify has passed it.
type Result struct {
	Status Status
	// Reason says which limit was met and what mends that.
	Reason string
	X      []float64
	// Dual holds row multipliers: of optimality (optional), or of infeasibility.
	Dual []float64
	// Ray is a direction of unbounded improvement from X.
	Ray        []float64
	Iterations int
	// Path is the objective before the first iteration and after each, where the solver keeps it.
	Path []float64
	// Track has the answer of each round to a drifting problem.
	Track []Fix
	// Critical is the compute time of each step's slowest worker, summed; 0 where not known.
	Critical float64
	// Phases split the solve time.
	Phases []Figure
	// Figures are whatever else the solver counts or measures.
	Figures []Figure
	// Kernel names the code path that did the arithmetic, where there is a choice.
	Kernel   string
	Warnings []string
}

// Fix is one round's answer to a drifting problem.
type Fix struct {
	// Asked is when the round's data was frozen, and Answered when the round ended, in seconds.
	Asked, Answered float64
	X               []float64
	// Fresh is false where the round found nothing, so that X is an earlier answer.
	Fresh bool
	// Slack is the distance by which a fresh X may lie outside the constraints of its round.
	Slack float64
}

// Figure is a named number.
type Figure struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
}

// Verify checks the claim against the problem, using nothing else that the solver computed.
func (r Result) Verify(p *lp.Problem, tol float64) (lp.Residuals, error) {
	if p.Known != nil && (r.Status == Infeasible || r.Status == Unbounded) {
		return lp.Residuals{}, fmt.Errorf("the problem is called %s, but its optimum is %.15g", r.Status, *p.Known)
	}
	if (p.Drift != nil) != (r.Status == Tracked) {
		return lp.Residuals{}, fmt.Errorf("status %q does not fit: a drifting problem is tracked, and only that", r.Status)
	}
	switch r.Status {
	case Tracked:
		return lp.Residuals{}, verifyTrack(p.Drift, r.Track)
	case Optimal:
		return p.VerifyOptimal(r.X, r.Dual, tol)
	case Infeasible:
		return lp.Residuals{}, p.VerifyInfeasible(r.Dual, tol)
	case Unbounded:
		return lp.Residuals{}, p.VerifyUnbounded(r.X, r.Ray, tol)
	default:
		return lp.Residuals{}, fmt.Errorf("status %q claims nothing that can be verified", r.Status)
	}
}

// verifyTrack asks the drift for each round again, so it needs one that gives the same answers.
func verifyTrack(drift lp.Drift, track []Fix) error {
	if !slices.ContainsFunc(track, func(f Fix) bool { return f.Fresh }) {
		return errors.New("no round has an answer")
	}
	for round, fix := range track {
		p := drift.At(round, fix.Asked)
		if len(fix.X) != len(p.C) || !(floats.Norm(fix.X, 1) < math.Inf(1)) {
			return fmt.Errorf("round %d has no point of %d finite entries", round, len(p.C))
		}
		for _, h := range p.Inequalities() {
			if outside := floats.Dot(h.A, fix.X) - h.B; fix.Fresh && !(outside <= fix.Slack+1e-12*(math.Abs(h.B)+floats.Norm(fix.X, 1))) {
				return fmt.Errorf("the answer of round %d lies %.2g outside the polytope, where %.2g is allowed", round, outside, fix.Slack)
			}
		}
	}
	return nil
}
