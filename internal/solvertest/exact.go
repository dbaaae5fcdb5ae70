package solvertest

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"lpscale/solver"
	"lpscale/solver/lp"
)

// Exact solves a small problem in rational arithmetic, by Bland's rule on a dense tableau. It shares no code
// with the solvers.
func Exact(p *lp.Problem) (status solver.Status, optimum float64) {
	// Each variable is the difference of two that are not negative. After those come the artificial variable of
	// phase one, and the right-hand side.
	n := len(p.C)
	artificial := 2 * n
	line := func(a []float64, sign, relaxation, b float64) []*big.Rat {
		row := make([]*big.Rat, 2*n+2)
		for j, v := range a {
			row[j] = decimal(sign * v)
			row[n+j] = new(big.Rat).Neg(row[j])
		}
		row[artificial] = decimal(relaxation)
		row[artificial+1] = decimal(sign * b)
		return row
	}
	var t tableau
	limit := func(a []float64, lo, hi float64) {
		if !math.IsInf(lo, 0) {
			t.rows = append(t.rows, line(a, -1, -1, lo))
		}
		if !math.IsInf(hi, 0) {
			t.rows = append(t.rows, line(a, 1, -1, hi))
		}
	}
	for i, row := range lp.Columns(lp.Transpose(p.A)) {
		a := make([]float64, n)
		row.AddTo(a, 1)
		limit(a, p.RowLo[i], p.RowHi[i])
	}
	for j := range n {
		a := make([]float64, n)
		a[j] = 1
		limit(a, p.Lo[j], p.Hi[j])
	}
	m := len(t.rows)
	for v := range artificial + 1 + m {
		t.variables = append(t.variables, v)
	}
	t.rows = append(t.rows, line(make([]float64, n), 1, 1, 0), line(p.C, p.Sign(), 0, 0))
	phaseOne, phaseTwo := t.rows[m], t.rows[m+1]

	if worst := t.mostViolated(); worst >= 0 {
		t.pivot(worst, artificial)
	}
	t.minimize(phaseOne, nil)
	if phaseOne[artificial+1].Sign() != 0 {
		return solver.Infeasible, 0
	}
	if !t.minimize(phaseTwo, phaseOne) {
		return solver.Unbounded, 0
	}
	value, _ := phaseTwo[artificial+1].Float64()
	return solver.Optimal, p.Offset - p.Sign()*value
}

// decimal rounds to 15 digits, so that three tenths are 0.3.
func decimal(v float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'e', 14, 64))
	return r
}

// tableau has a row for each basic variable, then two of costs. variables lists the variables of the columns, then of
// the rows.
type tableau struct {
	rows      [][]*big.Rat
	variables []int
}

func (t tableau) constraints() [][]*big.Rat { return t.rows[:len(t.rows)-2] }

func (t tableau) columns() int { return len(t.rows[0]) - 1 }

// mostViolated returns the row with the most negative right-hand side, or −1.
func (t tableau) mostViolated() int {
	worst := -1
	least := new(big.Rat)
	for i, row := range t.constraints() {
		if b := row[t.columns()]; b.Cmp(least) < 0 {
			worst, least = i, b
		}
	}
	return worst
}

// minimize reports whether the costs have a minimum. Columns with a cost in keep stay out of the basis.
func (t tableau) minimize(costs, keep []*big.Rat) bool {
	n := t.columns()
	for {
		entering := -1
		for j, cost := range costs[:n] {
			isOpen := cost.Sign() < 0 && (keep == nil || keep[j].Sign() == 0)
			if isOpen && (entering < 0 || t.variables[j] < t.variables[entering]) {
				entering = j
			}
		}
		if entering < 0 {
			return true
		}
		leaving := -1
		var least *big.Rat
		for i, row := range t.constraints() {
			if row[entering].Sign() <= 0 {
				continue
			}
			ratio := new(big.Rat).Quo(row[n], row[entering])
			if leaving < 0 || ratio.Cmp(least) < 0 || ratio.Cmp(least) == 0 &&
				t.variables[n+i] < t.variables[n+leaving] {
				leaving, least = i, ratio
			}
		}
		if leaving < 0 {
			return false
		}
		t.pivot(leaving, entering)
	}
}

func (t tableau) pivot(leaving, entering int) {
	own := t.rows[leaving]
	inverse := new(big.Rat).Inv(own[entering])
	own[entering].SetInt64(1)
	for _, v := range own {
		v.Mul(v, inverse)
	}
	for _, row := range slices.Delete(slices.Clone(t.rows), leaving, leaving+1) {
		factor := new(big.Rat).Set(row[entering])
		row[entering].SetInt64(0)
		for j := 0; factor.Sign() != 0 && j < len(row); j++ {
			if own[j].Sign() != 0 {
				row[j].Sub(row[j], new(big.Rat).Mul(factor, own[j]))
			}
		}
	}
	basic := t.columns() + leaving
	t.variables[entering], t.variables[basic] = t.variables[basic], t.variables[entering]
}
