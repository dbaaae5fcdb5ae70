package lpfile

import (
	"math"
	"slices"
	"testing"

	"lpscale/internal/fault"
	"lpscale/solver/lp"
)

func FuzzMPS(f *testing.F) {
	f.Add(smallMPS)
	f.Add(fixedMPS)
	f.Add("OBJSENSE MAX\nROWS\n E a\n G b\nCOLUMNS\n x a 1D3 b -2,5 $ c\n" +
		"RHS\n a 1\nRANGES\n r a -1\nBOUNDS\n FR x\n UP x -1\n FX x 2\nENDATA")
	f.Fuzz(func(t *testing.T, content string) {
		p, _, err := Options{Relax: len(content)%2 == 0}.parseMPS("p.mps", content)
		checkSound(t, p, err)
	})
}

func FuzzLP(f *testing.F) {
	f.Add(smallLP)
	f.Add("min\n -x[1,-2] + 2.5e-1y - 3\nst\n r: -1 <= x[1,-2] + y + y <= 4 s: y => .5\n" +
		"bounds\n y free\n -inf <= z <= 1e30\ngen\n y\nbin\n z\nsemi-continuous\n y\nend")
	f.Fuzz(func(t *testing.T, content string) {
		p, _, err := Options{Relax: len(content)%2 == 0}.parseLP("p.lp", content)
		checkSound(t, p, err)
	})
}

// checkSound accepts a refusal of the input, or a problem whose parts fit together and whose numbers make sense.
func checkSound(t *testing.T, p *lp.Problem, err error) {
	if err != nil {
		if !fault.IsRequest(err) {
			t.Fatal(err)
		}
		return
	}
	shape := p.Shape()
	finite := append(slices.Clone(p.C), p.Offset)
	for _, col := range lp.Columns(p.A) {
		finite = append(finite, col.Values...)
	}
	if shape.Rows != len(p.RowHi) || shape.Cols != len(p.Hi) || shape.Cols != len(p.C) ||
		slices.ContainsFunc(finite, func(v float64) bool { return !(math.Abs(v) < math.Inf(1)) }) ||
		slices.ContainsFunc(slices.Concat(p.Lo, p.RowLo), func(v float64) bool { return !(v < math.Inf(1)) }) ||
		slices.ContainsFunc(slices.Concat(p.Hi, p.RowHi), func(v float64) bool { return !(v > math.Inf(-1)) }) {
		t.Fatal(formatProblem(p))
	}
}

func FuzzMatrixMarket(f *testing.F) {
	for _, content := range smallSet {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		m, err := parseMarket("p.mtx", content, true)
		if err != nil && !fault.IsRequest(err) {
			t.Fatal(err)
		}
		for _, e := range m.entries {
			if e.Row < 0 || e.Row >= m.rows || e.Col < 0 || e.Col >= m.cols || !(math.Abs(e.Value) < math.Inf(1)) {
				t.Fatalf("%+v in %d×%d", e, m.rows, m.cols)
			}
		}
	})
}
