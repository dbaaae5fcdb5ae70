package solver

import (
	"context"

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
// went wrong; otherwise the Status says why the solve stopped.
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
	// Steps, unless it is 0, says that the solver is to make just so many iterations and then stop with Limit. A sweep
	// times those, and says everywhere that the problem was not solved.
	Steps int
	// KeepsOnlyItsShare is set on a solver whose Run uses the problem only on rank 0. Other ranks that are processes
	// then free it after Load.
	KeepsOnlyItsShare bool
	// UsesStart is set on a solver that begins at the problem's Start. A report says so beside a rival that cannot.
	UsesStart bool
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

// Result is a solver's claim. It must not be trusted until it has passed Verify.
type Result struct {
	Status Status
	// Reason says which limit was met and how to fix that.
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
	// Overlap is the part of Critical in which the master computes too.
	Overlap float64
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
