package edgewalk

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver"
	"lpscale/solver/edgewalk/internal/lu"
)

// place says where a variable is.
type place uint8

const (
	basic place = iota
	fixed
	atLower
	atUpper
	free // not basic, and at 0 because its bounds are far away
)

// isImprovedBy reports whether a reduced cost beyond a tolerance favours a move from the place.
func (p place) isImprovedBy(d, tol float64) bool {
	return d < -tol && (p == atLower || p == free) || d > tol && p >= atUpper
}

// variable has the present bounds, which may have been widened, and the cost of the present phase.
type variable struct{ value, lo, hi, cost float64 }

// walk is the state of a solve. Every rank has one, and takes it through the same steps.
type walk struct {
	*model
	rule
	solver.Result
	safeguards

	variables []variable
	places    []place
	factors   *lu.Factors
	// head has the basic variable of each slot, or −1 for a retired one.
	head []int32
	// violations counts the basic variables beyond their bounds. While there are any, the cost is their
	// summed distance from those: that is phase one.
	violations int
	// objective is the model's at the vertex, and duals are the multipliers of the last refresh.
	objective float64
	duals     []float64
	pricing

	// isStale asks for a refresh, and isFresh says that nothing has moved since the last one.
	isStale, isFresh bool
	random           *rand.Rand

	// edge is the solved column of the entering variable. The rest is scratch.
	edge, left, scratch *lu.Vector
	blocks, crossings   []block
	residual            []float64
	operations          int
}

func newWalk(m *model, r rule, seed int) *walk {
	w := &walk{
		model:      m,
		rule:       r,
		safeguards: safeguards{primal: 1e-7, dual: 1e-7, pivot: 1e-9, threshold: 0.1, perturbation: 1e-6},
		variables:  make([]variable, len(m.columns)),
		places:     make([]place, len(m.columns)),
		factors:    lu.New(m.rows),
		head:       m.crash(),
		duals:      make([]float64, m.rows),
		pricing:    newPricing(m),
		isStale:    true,
		random:     rand.New(rand.NewPCG(uint64(seed), 0)),
		residual:   make([]float64, m.rows),
	}
	w.edge = w.factors.NewVector()
	w.left = w.factors.NewVector()
	w.scratch = w.factors.NewVector()
	for j := range w.variables {
		w.variables[j] = variable{lo: m.lo[j], hi: m.hi[j]}
		if j < len(m.problem.Start) {
			w.variables[j].value = m.problem.Start[j] / m.scales[j]
		}
		w.makeNonbasic(int32(j))
	}
	for _, j := range w.head {
		w.places[j] = basic
	}
	w.resetWeights()
	return w
}

// makeNonbasic puts a variable at the bound that is nearest to its value. It does not send one to a bound that
// stands for infinity, where rounding would swamp the rest of its rows.
func (w *walk) makeNonbasic(j int32) {
	const far = 1e7
	v := &w.variables[j]
	switch {
	case v.lo < -far && v.hi > far && math.Abs(v.value) < far/2, math.IsInf(v.lo, -1) && math.IsInf(v.hi, 1):
		w.places[j], v.value = free, 0
	case v.value-v.lo <= v.hi-v.value:
		w.places[j], v.value = atLower, v.lo
	default:
		w.places[j], v.value = atUpper, v.hi
	}
	if w.lo[j] == w.hi[j] {
		w.places[j] = fixed
	}
}

// refresh factors the basis, and computes the vertex and the reduced costs from scratch.
func (w *walk) refresh() {
	wasFeasible := w.violations == 0 && w.Path != nil
	before := w.objective
	isSingular := w.factorize()
	w.correctValues()
	w.violations = 0
	w.objective = 0
	for j := range w.variables {
		v := &w.variables[j]
		// What rounding has added to the ratio test's allowance must not start phase one again.
		if excess := max(v.lo-v.value, v.value-v.hi); wasFeasible && excess > w.primal && excess < 4*w.primal {
			w.widenTo(v)
		}
		v.cost = w.violation(v)
		if v.cost != 0 {
			w.violations++
		}
		w.objective += w.cost[j] * v.value
	}
	for j := 0; w.violations == 0 && j < len(w.variables); j++ {
		w.variables[j].cost = w.cost[j]
	}
	clear(w.duals)
	w.correctDuals()
	w.computeReducedCosts()
	w.isStale, w.isFresh = false, true
	if isSingular || wasFeasible && w.violations > 0 {
		w.noteSetback(before)
	}
	w.operations += 4 * len(w.variables)
}

// violation returns the cost of a variable in phase one.
func (w *walk) violation(v *variable) float64 {
	switch {
	case v.value < v.lo-w.primal:
		return -1
	case v.value > v.hi+w.primal:
		return 1
	default:
		return 0
	}
}

// factorize replaces the columns that make the basis singular by logicals.
func (w *walk) factorize() (isSingular bool) {
	members := slices.DeleteFunc(slices.Clone(w.head), func(j int32) bool { return j < 0 })
	columns := make([][]lu.Entry, len(members))
	for k, j := range members {
		columns[k] = w.columns[j]
	}
	w.head = w.head[:w.rows]
	w.factors.Factorize(columns, w.threshold, w.head)
	isSingular = slices.Contains(w.head, -1)
	for slot, k := range w.head {
		if k < 0 {
			w.head[slot] = int32(w.structurals) + w.factors.RowOf[slot]
		} else {
			w.head[slot] = members[k]
			members[k] = -1
		}
	}
	if !isSingular {
		return false
	}
	for _, j := range members {
		if j >= 0 {
			w.makeNonbasic(j)
		}
	}
	for _, j := range w.head {
		w.places[j] = basic
	}
	w.threshold = 0.5
	w.resetWeights()
	return true
}

// correctValues solves for the change of the basic variables that leaves the rows no residual.
func (w *walk) correctValues() {
	clear(w.residual)
	for j, v := range w.variables {
		if v.value != 0 {
			for _, e := range w.columns[j] {
				w.residual[e.Index] -= e.Value * v.value
			}
			w.operations += 2 * len(w.columns[j])
		}
	}
	unit := w.loadResidual(func(i int) int32 { return w.factors.SlotOf[i] })
	w.factors.Solve(w.scratch, false)
	for _, slot := range w.scratch.Index {
		w.variables[w.head[slot]].value += unit * w.scratch.Values[slot]
	}
	w.scratch.Clear()
}

// correctDuals does the same for the multipliers, and the reduced costs of the basic variables.
func (w *walk) correctDuals() {
	for slot, j := range w.head {
		w.residual[slot] = w.variables[j].cost - dot(w.columns[j], w.duals)
		w.operations += 2 * len(w.columns[j])
	}
	unit := w.loadResidual(func(slot int) int32 { return int32(slot) })
	w.factors.SolveTransposed(w.scratch, false)
	for _, slot := range w.scratch.Index {
		w.duals[w.factors.RowOf[slot]] += unit * w.scratch.Values[slot]
	}
	w.scratch.Clear()
}

// loadResidual copies the residual to scratch as a right-hand side, divided by the unit that it returns. The solve
// would drop a small residual that was not scaled up.
func (w *walk) loadResidual(slotOf func(int) int32) (unit float64) {
	unit = min(powerOfTwo(cmp.Or(floats.Norm(w.residual, math.Inf(1)), 1)), 1)
	for i, r := range w.residual {
		if r != 0 {
			w.scratch.Add(slotOf(i), r/unit)
		}
	}
	return unit
}
