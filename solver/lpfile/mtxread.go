package lpfile

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/text"
	"lpscale/solver/lp"
)

// mtxInfinity is the size from which a value in an MTX set is infinite.
const mtxInfinity = 1e308

// mtxSet derives the file names of a set from the name of its matrix file.
type mtxSet struct{ stem, ext string }

func newMTXSet(path string) mtxSet {
	unpacked, _ := text.CutCompression(path)
	cut := len(unpacked) - len(".mtx")
	return mtxSet{stem: path[:cut], ext: path[cut:]}
}

func (s mtxSet) path(part string) string { return s.stem + part + s.ext }

// find returns the file of a part, whatever the letter case of its suffix and whether or not it
// is compressed, because missing an optional part would silently give a different problem.
func (s mtxSet) find(part string) (path string, found bool) {
	for _, name := range []string{part, strings.ToUpper(part)} {
		for _, ext := range []string{s.ext, ".mtx", ".MTX", ".mtx.gz", ".mtx.bz2"} {
			if _, err := os.Lstat(s.stem + name + ext); err == nil {
				return s.stem + name + ext, true
			}
		}
	}
	return s.path(part), false
}

func readMarket(path string, finite bool) (market, error) {
	content, err := text.ReadLarge(path)
	if err != nil {
		return market{}, err
	}
	return parseMarket(path, content, finite)
}

// vector reads a part that has one of the given lengths. An absent optional part is nil.
func (s mtxSet) vector(part string, lengths ...int) ([]float64, error) {
	path, found := s.find(part)
	if !found && (part == "_b" || part == "_c") {
		return nil, fault.At(path, 0, "no such file; "+
			"an MTX set needs NAME_b.mtx and NAME_c.mtx beside the matrix NAME.mtx, and is named by that matrix")
	}
	if !found {
		return nil, nil
	}
	m, err := readMarket(path, part != "_lo" && part != "_hi")
	if err != nil {
		return nil, err
	}
	if m.rows != 1 && m.cols != 1 || !slices.Contains(lengths, m.rows*m.cols) {
		return nil, fault.At(path, 0, "is %d×%d, but %s needs a vector of %d; check that the files belong together",
			m.rows, m.cols, filepath.Base(s.path("")), lengths[0])
	}
	v := make([]float64, m.rows*m.cols)
	for _, e := range m.entries {
		v[e.Row+e.Col] = e.Value
	}
	return v, nil
}

// readMTX reads min cᵀx, Ax = b, lo ≤ x ≤ hi, and restores the inequalities that slacks stand for.
func readMTX(path string) (*lp.Problem, []string, error) {
	set := newMTXSet(path)
	a, err := readMarket(path, true)
	if err != nil {
		return nil, nil, err
	}
	if a.cols == 0 {
		return nil, nil, fault.At(path, 0, "has no columns; a problem needs at least one variable")
	}
	full := &lp.Problem{Name: filepath.Base(set.stem)}
	for _, part := range []struct {
		name   string
		into   *[]float64
		length int
		absent float64
	}{
		{name: "_b", into: &full.RowLo, length: a.rows},
		{name: "_c", into: &full.C, length: a.cols},
		{name: "_lo", into: &full.Lo, length: a.cols},
		{name: "_hi", into: &full.Hi, length: a.cols, absent: math.Inf(1)},
	} {
		if *part.into, err = set.vector(part.name, part.length); err != nil {
			return nil, nil, err
		}
		if *part.into == nil {
			*part.into = lp.Filled(part.length, part.absent)
		}
	}
	if slices.Contains(full.Lo, math.Inf(1)) || slices.Contains(full.Hi, math.Inf(-1)) {
		return nil, nil, fault.At(path, 0,
			"a lower bound is +∞ or an upper bound −∞; write -1e308 in _lo and 1e308 in _hi for no bound")
	}
	full.A = lp.FromEntries(a.rows, a.cols, a.entries)
	full.RowHi = slices.Clone(full.RowLo)
	p, kept := dropSlacks(full)
	if p.Start, err = set.vector("_u0", len(kept), a.cols); err != nil {
		return nil, nil, err
	}
	if len(p.Start) > len(kept) {
		p.Start = gather(p.Start, kept)
	}
	return p, nil, nil
}

// dropSlacks removes each row's last column that has no cost, no other entry and bounds [0, ∞).
// It returns the columns that remain.
func dropSlacks(full *lp.Problem) (*lp.Problem, []int) {
	p := *full
	relaxed := make([]bool, len(p.RowLo))
	var kept []int
	for j := len(p.C) - 1; j >= 0; j-- {
		col := p.A.Column(j, nil)
		onlyVariable := j == 0 && len(kept) == 0
		isSlack := len(col.Rows) == 1 && p.C[j] == 0 && p.Lo[j] == 0 && math.IsInf(p.Hi[j], 1)
		if !isSlack || relaxed[col.Rows[0]] || onlyVariable {
			kept = append(kept, j)
			continue
		}
		i := col.Rows[0]
		relaxed[i] = true
		if col.Values[0] > 0 {
			p.RowLo[i] = math.Inf(-1)
		} else {
			p.RowHi[i] = math.Inf(1)
		}
	}
	slices.Reverse(kept)
	a := lp.NewSparse(len(p.RowLo), int(full.Shape().Nonzeros))
	for _, j := range kept {
		a.Append(full.A.Column(j, nil))
	}
	p.A = a
	p.C = gather(p.C, kept)
	p.Lo = gather(p.Lo, kept)
	p.Hi = gather(p.Hi, kept)
	return &p, kept
}

func gather(v []float64, indices []int) []float64 {
	gathered := make([]float64, len(indices))
	for k, j := range indices {
		gathered[k] = v[j]
	}
	return gathered
}
