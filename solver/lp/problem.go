package lp

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Problem is to minimise, or maximise, Cᵀx + Offset over RowLo ≤ Ax ≤ RowHi and Lo ≤ x ≤ Hi.
// A missing bound is infinite. Ranks may share one Problem, so solvers never change it.
type Problem struct {
	Name         string
	Maximize     bool
	C            []float64
	Offset       float64
	A            Matrix
	RowLo, RowHi []float64
	Lo, Hi       []float64
	// Start is a feasible point, or nil.
	Start []float64
	// Known is the optimal value, or nil.
	Known *float64
	// Drift is nil for a static problem. Otherwise the fields above describe the initial problem.
	Drift Drift
}

// Drift is data that changes while it is solved. Set it on a Problem to supply your own.
type Drift interface {
	// At returns the problem in the given round, counted from 0, at the given number of seconds after
	// the solve began. The solver calls it once in each round, on rank 0. The problem must keep its size
	// and its set of finite bounds, and must not be changed once returned.
	At(round int, seconds float64) *Problem
}

// Shape is the size of a problem, which is known before the problem is built.
type Shape struct {
	Rows, Cols int
	Nonzeros   float64
}

// Shape returns the size of p.
func (p *Problem) Shape() Shape { return p.A.Shape() }

// Objective returns the objective at x, in the problem's own sense.
func (p *Problem) Objective(x []float64) float64 { return floats.Dot(p.C, x) + p.Offset }

// Sign is 1 for a problem that minimises and −1 for one that maximises.
func (p *Problem) Sign() float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

// Unaided returns p without its known optimum. The known optimum is for checking a solver from
// outside, so a solver that verifies its own answer uses the returned problem.
func (p *Problem) Unaided() *Problem {
	q := *p
	q.Known = nil
	return &q
}

// Feasibility returns p without its objective, so that any feasible point is optimal.
func (p *Problem) Feasibility() *Problem {
	q := p.Unaided()
	q.C = make([]float64, len(p.C))
	return q
}

// Clamp moves x into the bounds on the variables.
func (p *Problem) Clamp(x []float64) {
	for j := range x {
		x[j] = max(min(x[j], p.Hi[j]), p.Lo[j])
	}
}

// Digest identifies the contents of p, whatever its name and however its file was saved.
func (p *Problem) Digest() string {
	hash := sha256.New()
	w := bufio.NewWriter(hash)
	var word [8]byte
	put := func(values ...float64) {
		for _, v := range values {
			if v == 0 {
				v = 0 // −0 is the same number
			}
			binary.LittleEndian.PutUint64(word[:], math.Float64bits(v))
			_, _ = w.Write(word[:]) // writing to a hash never fails
		}
	}
	put(p.Sign(), p.Offset)
	for _, v := range [][]float64{p.C, p.RowLo, p.RowHi, p.Lo, p.Hi, p.Start} {
		put(float64(len(v)))
		put(v...)
	}
	for j, col := range Columns(p.A) {
		for k, i := range col.Rows {
			put(float64(i), float64(j), col.Values[k])
		}
	}
	_ = w.Flush()
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// Filled returns n copies of v, as for bounds.
func Filled(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }
