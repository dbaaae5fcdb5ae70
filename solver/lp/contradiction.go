package lp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/internal/nnls"
)

// maxNeighbours limits the rows, and the variables, among which a contradiction is looked for.
const maxNeighbours = 60

// isContradicted reports whether the constraints around some rows provably have no common point. It is for an x
// so large that rounding hides whether it satisfies those rows, as x − y ≥ 1 and x − y ≤ 0 both seem to hold at
// x = y = 1e17.
func (p *Problem) isContradicted(x []float64, suspects []int32, isTight []bool, tol float64) bool {
	byRow := Transpose(p.A)
	rows, variables := p.neighbours(byRow, suspects, isTight)
	// Each vector is a constraint on the step from x: its unit normal, and then its slack.
	var vectors [][]float64
	type source struct {
		row   int32
		scale float64
	}
	var sources []source
	add := func(row int32, line Column, lo, hi float64) {
		for _, side := range [2][2]float64{{1, hi}, {-1, lo}} {
			scale := side[0] / floats.Norm(line.Values, 2)
			slack, size := accurateSlack(line, x, side[1])
			if math.IsInf(side[1], 0) || side[0]*slack > 10*rounding*size {
				continue
			}
			vector := make([]float64, len(variables)+1)
			for k, j := range line.Rows {
				vector[slices.Index(variables, j)] = scale * line.Values[k]
			}
			vector[len(variables)] = scale * slack
			vectors = append(vectors, vector)
			sources = append(sources, source{row: row, scale: scale})
		}
	}
	for _, i := range rows {
		add(i, byRow.Column(int(i), nil), p.RowLo[i], p.RowHi[i])
	}
	for _, j := range variables {
		add(-1, Column{Rows: []int32{j}, Values: []float64{1}}, p.Lo[j], p.Hi[j])
	}
	worst := 0.0
	for _, vector := range vectors {
		worst = max(worst, -vector[len(variables)])
	}
	if worst == 0 {
		return false
	}
	for _, vector := range vectors {
		vector[len(variables)] /= worst
	}
	target := make([]float64, len(variables)+1)
	target[len(variables)] = -1
	y := make([]float64, len(p.RowLo))
	for k, weight := range nnls.Solve(vectors, target) {
		if s := sources[k]; s.row >= 0 {
			y[s.row] -= weight * s.scale
		}
	}
	// A certificate may prove a smaller miss than tol, if it is that much more accurate.
	return p.VerifyInfeasible(y, tol) == nil || p.VerifyInfeasible(y, min(tol, rounding)) == nil
}

// neighbours returns the first of the suspects and of the tight rows that variables link to them, and their variables.
func (p *Problem) neighbours(byRow *Sparse, suspects []int32, isTight []bool) (rows, variables []int32) {
	isQueued := make([]bool, len(isTight))
	var queue []int32
	enqueue := func(rows []int32) {
		for _, i := range rows {
			if isTight[i] && !isQueued[i] {
				isQueued[i] = true
				queue = append(queue, i)
			}
		}
	}
	var scratch Column
	for ; len(suspects) > 0; suspects = suspects[1:] {
		for enqueue(suspects[:1]); len(queue) > 0 && len(rows) < maxNeighbours; queue = queue[1:] {
			fresh := slices.DeleteFunc(slices.Clone(byRow.Column(int(queue[0]), nil).Rows), func(j int32) bool {
				return slices.Contains(variables, j)
			})
			if len(variables)+len(fresh) > maxNeighbours {
				continue
			}
			rows = append(rows, queue[0])
			variables = append(variables, fresh...)
			for _, j := range fresh {
				enqueue(p.A.Column(int(j), &scratch).Rows)
			}
		}
	}
	return rows, variables
}

// accurateSlack returns limit − lineᵀx, summed as if in twice the precision, and the size of its terms.
func accurateSlack(line Column, x []float64, limit float64) (slack, size float64) {
	slack = limit
	lost := 0.0
	for k, j := range line.Rows {
		term := float64(-line.Values[k] * x[j])
		sum := slack + term
		taken := sum - slack
		lost += (slack - (sum - taken)) + (term - taken) + math.FMA(-line.Values[k], x[j], -term)
		slack = sum
		size += math.Abs(term)
	}
	return slack + lost, size
}
