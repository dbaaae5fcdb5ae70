package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/lp"
)

func TestEveryKernelGivesTheBitsOfThePlainFormulas(t *testing.T) {
	const rows = 24
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 0))
		draw := func(n int, choices ...float64) []float64 {
			v := make([]float64, n)
			for i := range v {
				v[i] = append(choices, random.NormFloat64())[random.IntN(len(choices)+1)]
			}
			return v
		}
		cols := Lanes * (1 + random.IntN(20))
		columns := make([]lp.Column, cols+Lanes)
		lengths := make([]int32, len(columns))
		for j := range columns {
			for _, i := range random.Perm(rows)[:random.IntN(1+j/Lanes%4*3)] {
				columns[j].Rows = append(columns[j].Rows, int32(i))
			}
			columns[j].Values = draw(len(columns[j].Rows))
			lengths[j] = int32(len(columns[j].Rows))
		}
		whole := NewMatrix(lengths)
		for j, column := range columns {
			whole.Set(j, column)
		}
		m := whole.Columns(Lanes, Lanes+cols)
		p := Primal{X: draw(cols, 0), Anchor: draw(cols), Cost: draw(cols), Lo: draw(cols, 0, 0, math.Inf(-1))}
		p.Hi = floats.AddTo(make([]float64, cols), lp.Filled(cols, 5), draw(cols, math.Inf(1)))
		d := Dual{Y: draw(rows), Anchor: draw(rows), Lo: draw(rows, math.Inf(-1)), Hi: lp.Filled(rows, 5)}

		const tau, sigma, w = 0.7, 1.3, 0.75
		var wantX, wantY []float64
		sums := make([]float64, rows)
		for j, x := range p.X {
			next := max(min(x-tau*(p.Cost[j]-columns[Lanes+j].Dot(d.Y)), p.Hi[j]), p.Lo[j])
			columns[Lanes+j].AddTo(sums, 2*next-x)
			wantX = append(wantX, w*(2*next-x)+(1-w)*p.Anchor[j])
		}
		for i, y := range d.Y {
			s := sums[i] - y/sigma
			wantY = append(wantY, w*(2*sigma*(max(min(s, d.Hi[i]), d.Lo[i])-s)-y)+(1-w)*d.Anchor[i])
		}
		var first []float64
		for _, k := range Available() {
			p, d := p, d
			p.X = slices.Clone(p.X)
			d.Y = slices.Clone(d.Y)
			g := lp.Filled(cols, 9)
			ax := make([]float64, rows)
			mask := Mask(slices.Repeat([]uint64{math.MaxUint64}, len(NewMask(cols))))
			k.Dot(&m, g, d.Y)
			k.StepX(&p, g, mask, tau, w)
			added := k.Add(&m, ax, g, mask)
			k.StepY(&d, ax, sigma, 1/sigma, w)
			got := slices.Concat(p.X, d.Y, []float64{float64(added)})
			if first == nil {
				first = got
			}
			if !floats.EqualApprox(got[:cols+rows], slices.Concat(wantX, wantY), 1e-12) || !slices.Equal(got, first) ||
				floats.Norm(ax, 1) != 0 {
				t.Fatalf("%s, seed %d: got %v\nfirst %v\nwant %v %v", k.Name, seed, got, first, wantX, wantY)
			}
		}
	}
}
