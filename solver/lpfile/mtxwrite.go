package lpfile

import (
	"bufio"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"

	"gonum.org/v1/gonum/floats"

	"lpscale/solver/lp"
)

// writeMTX writes p as min cᵀx, Ax = b, lo ≤ x ≤ hi. A maximum becomes the minimum of the negated
// objective, each inequality gets a slack, and a constant becomes a variable fixed at 1.
func writeMTX(path string, p *lp.Problem) ([]string, error) {
	c := floats.ScaleTo(make([]float64, len(p.C)), p.Sign(), p.C)
	lo := slices.Clone(p.Lo)
	hi := slices.Clone(p.Hi)
	start := slices.Clone(p.Start)
	add := func(cost, from, to, value float64) {
		c = append(c, cost)
		lo = append(lo, from)
		hi = append(hi, to)
		start = append(start, value)
	}
	if p.Offset != 0 {
		add(p.Sign()*p.Offset, 1, 1, 1)
	}
	variables, nonzeros := len(c), 0
	b := make([]float64, len(p.RowLo))
	activity := make([]float64, len(p.RowLo))
	for j, col := range lp.Columns(p.A) {
		nonzeros += len(col.Rows)
		if p.Start != nil {
			col.AddTo(activity, p.Start[j])
		}
	}
	var slacks []lp.Entry
	allDropped := true // whether a reader will drop exactly the slacks added here
	for i := range b {
		from, to := p.RowLo[i], p.RowHi[i]
		sign, least := 1.0, 0.0
		switch {
		case !math.IsInf(to, 0):
			b[i] = to
		case !math.IsInf(from, 0):
			b[i], sign = from, -1
		default:
			least = math.Inf(-1)
		}
		allDropped = allDropped && math.IsInf(from, 0) != math.IsInf(to, 0)
		if from != to {
			slacks = append(slacks, lp.Entry{Row: i, Col: len(c), Value: sign})
			add(0, least, to-from, sign*(b[i]-activity[i]))
		}
	}
	if allDropped && p.Start != nil {
		start = start[:variables]
	}

	set := newMTXSet(path)
	files := []string{path}
	err := writeText(path, func(w *bufio.Writer) {
		fmt.Fprintf(w, "%%%%MatrixMarket matrix coordinate real general\n")
		fmt.Fprintln(w, len(b), len(c), nonzeros+len(slacks))
		for j, col := range lp.Columns(p.A) {
			for k, i := range col.Rows {
				fmt.Fprintln(w, i+1, j+1, formatFloat(col.Values[k]))
			}
		}
		for _, e := range slacks {
			fmt.Fprintln(w, e.Row+1, e.Col+1, formatFloat(e.Value))
		}
	})
	vector := func(part string, v []float64) {
		if err == nil {
			files = append(files, set.path(part))
			err = writeVector(set.path(part), v)
		}
	}
	vector("_b", b)
	vector("_c", c)
	vector("_lo", lo)
	vector("_hi", hi)
	if p.Start != nil {
		vector("_u0", start)
	} else if err == nil {
		// A starting point left by the set that this one replaces would be read as part of this one.
		if err = os.Remove(set.path("_u0")); errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
	}
	return files, err
}

func writeVector(path string, v []float64) error {
	return writeText(path, func(w *bufio.Writer) {
		fmt.Fprintf(w, "%%%%MatrixMarket matrix array real general\n%d 1\n", len(v))
		for _, value := range v {
			fmt.Fprintln(w, formatFloat(max(min(value, mtxInfinity), -mtxInfinity)))
		}
	})
}
