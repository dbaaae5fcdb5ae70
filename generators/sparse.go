package generators

import (
	"math"
	"math/rand/v2"

	"lpscale/solver/lp"
)

// Sparse is min cᵀx over Ax = b and x ≥ 0, with a planted primal and dual solution. The optimal
// value is known; the optimal x is not unique. A is never stored: each column is drawn from a seed
// of its own when it is asked for, so a rank keeps only its share.
type Sparse struct {
	M       int     `yaml:"m" min:"1" max:"10000000" required:"true" doc:"Number of equations"`
	N       int     `yaml:"n" min:"1" max:"1000000000" required:"true" doc:"Number of variables"`
	Density float64 `yaml:"density" min:"1e-7" max:"1" default:"0.01" doc:"Share of the entries that are not zero"`
	Seed    int     `yaml:"seed" min:"0" default:"1" doc:"Seed of the matrix and the solution"`
}

// Shape implements Generator and lp.Matrix. The count of nonzeros is the expected one.
func (s Sparse) Shape() lp.Shape {
	return lp.Shape{Rows: s.M, Cols: s.N, Nonzeros: math.Round(float64(s.M) * float64(s.N) * s.Density)}
}

// stream returns the random numbers of column j, or with −1 those of the planted solution.
func (s Sparse) stream(j int) (source rand.PCG) {
	const golden = 0x9e3779b97f4a7c15 // spreads neighbouring numbers over all bits
	source.Seed(uint64(s.Seed+1)*golden, uint64(j+2)*golden)
	return source
}

// Column implements lp.Matrix. The gaps between its entries are geometric.
func (s Sparse) Column(j int, scratch *lp.Column) lp.Column {
	source := s.stream(j)
	rows, values := scratch.Rows[:0], scratch.Values[:0]
	perLog := 0.0
	if s.Density < 1 {
		perLog = 1 / logarithm(1-s.Density)
	}
	for i := 0; ; i++ {
		i += int(logarithm(1-uniform(&source, 0, 1)) * perLog)
		if i >= s.M {
			break
		}
		rows = append(rows, int32(i))
		values = append(values, uniform(&source, -50, 50))
	}
	*scratch = lp.Column{Rows: rows, Values: values}
	return *scratch
}

// logarithm is good to seven digits. Unlike math.Log, it has the same bits on every processor.
func logarithm(x float64) float64 {
	fraction, exponent := math.Frexp(x * math.Sqrt2)
	t := (float64(fraction*math.Sqrt2) - 1) / (float64(fraction*math.Sqrt2) + 1)
	square, series := t*t, 2.0/7
	for _, coefficient := range [...]float64{2.0 / 5, 2.0 / 3, 2} {
		series = float64(series*square) + coefficient
	}
	return float64(float64(exponent-1)*math.Ln2) + float64(t*series)
}

// Build implements Generator. It draws every column once, for its cost.
func (s Sparse) Build() *lp.Problem {
	source := s.stream(-1)
	u := make([]float64, s.M)
	b := make([]float64, s.M)
	c := make([]float64, s.N)
	for i := 0; i < s.M; i += 2 {
		u[i] = uniform(&source, -10, 10)
	}
	// The support has one column in each of 3m equal segments, so every rank holds its share of it.
	support, value := min(3*s.M, s.N), 0.0
	var scratch lp.Column
	for segment := range support {
		from, to := segment*s.N/support, (segment+1)*s.N/support
		chosen := from + int(source.Uint64()%uint64(to-from))
		x := uniform(&source, 0, 10)
		for j := from; j < to; j++ {
			col := s.Column(j, &scratch)
			for k, i := range col.Rows {
				c[j] += float64(col.Values[k] * u[i])
				if j == chosen {
					b[i] += float64(col.Values[k] * x)
				}
			}
			if j == chosen {
				value += float64(c[j] * x)
			} else {
				c[j] += uniform(&source, 1, 10)
			}
		}
	}
	p := nonnegative("sparse", c, s, b, b)
	p.Known = &value
	return p
}
