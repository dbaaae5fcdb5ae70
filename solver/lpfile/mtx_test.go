package lpfile

import (
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"lpscale/generators"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
	"lpscale/solver/lp"
)

// smallSet is x + 2y ≤ 4 and x − y + z ≥ 1, where z and the last column could both be the slack.
var smallSet = map[string]string{
	"":    "% comment\n2 5 7\n1 1 1\n1\t2\t2\n1 3 1\n\n2 1 1\n2 2 -1\n2 4 1\n2 5 -1",
	"_b":  "2 1\n4\n1\n",
	"_c":  "%%MatrixMarket matrix coordinate integer general\n5 1 2\n1 1 -1\n2 1 -3\n",
	"_hi": "%%MatrixMarket matrix array real general\n5 1\n3\n1e308\n1e+308\n1e308\n1e308\n",
	"_u0": "3 1\n1\n0\n0\n",
}

func readSet(t *testing.T, changes map[string]string) (*lp.Problem, error) {
	dir := t.TempDir()
	files := maps.Clone(smallSet)
	maps.Copy(files, changes)
	for part, content := range files {
		if content != "absent" {
			testenv.WriteFile(t, dir, "lp_s"+part+".mtx", content)
		}
	}
	p, _, err := Read(filepath.Join(dir, "lp_s.mtx"))
	return p, err
}

func TestSlacksBecomeInequalities(t *testing.T) {
	p, err := readSet(t, nil)
	testenv.Must(t, err)
	inf := math.Inf(1)
	want := &lp.Problem{
		C: []float64{-1, -3, 0},
		A: lp.FromEntries(2, 3, []lp.Entry{
			{Row: 0, Col: 0, Value: 1},
			{Row: 0, Col: 1, Value: 2},
			{Row: 1, Col: 0, Value: 1},
			{Row: 1, Col: 1, Value: -1},
			{Row: 1, Col: 2, Value: 1},
		}),
		RowLo: []float64{-inf, 1},
		RowHi: []float64{4, inf},
		Lo:    []float64{0, 0, 0},
		Hi:    []float64{3, inf, inf},
		Start: []float64{1, 0, 0},
	}
	if p.Digest() != want.Digest() {
		t.Errorf("got %+v", p)
	}
}

func TestMTXErrorsNameFileAndLine(t *testing.T) {
	for want, change := range map[string]map[string]string{
		"lp_s_b.mtx: no such file":       {"_b": "absent"},
		"lp_s_b.mtx:3: \"NaN\" is not":   {"_b": "2 1\n4\nNaN\n"},
		"lp_s_b.mtx:2: ends after 1":     {"_b": "2 1\n4\n"},
		"lp_s_b.mtx:4: has more than":    {"_b": "2 1\n4\n1\n1\n"},
		"lp_s_b.mtx:2: \"1,234\" is amb": {"_b": "2 1\n1,234\n1\n"},
		"lp_s_b.mtx:2: the value is inf": {"_b": "2 1\n1e308\n1\n"},
		"needs a vector of 2":            {"_b": "3 1\n4\n1\n1\n"},
		"lp_s.mtx:2: \"0 1\" is not a":   {"": "2 5 1\n0 1 1\n"},
		"already given on line 2":        {"": "2 5 2\n1 1 1\n1 1 2\n"},
		"above the limit":                {"": "2 2000000000 1\n1 1 1\n"},
		"symmetric":                      {"": "%%MatrixMarket matrix coordinate real symmetric\n2 2 0\n"},
		"no size line":                   {"": ""},
	} {
		if _, err := readSet(t, change); !fault.IsRequest(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func asMinimum(p *lp.Problem) *lp.Problem {
	floats.Scale(-1, p.C)
	p.Maximize = false
	return p
}

func TestMTXRoundTrip(t *testing.T) {
	path := filepath.Join(t.TempDir(), "p.mtx")
	noStart := generators.Hypercube{N: 3}.Build()
	noStart.Start = nil
	for _, p := range []*lp.Problem{
		generators.KleeMinty{N: 9}.Build(),
		generators.Random{N: 5, Cuts: 4}.Build(),
		noStart,
	} {
		_, err := Write(path, p)
		testenv.Must(t, err)
		back, _, err := Read(path)
		testenv.Must(t, err)
		if back.Digest() != asMinimum(p).Digest() {
			t.Errorf("%s came back as %+v", p.Name, back)
		}
	}
}

func TestHypercubeMatchesPublishedFile(t *testing.T) {
	problems := testenv.Problems(t)
	i := slices.IndexFunc(problems, func(p testenv.Problem) bool { return p.Name == "lp_rnd16-0.mtx" })
	p, _, err := Read(problems[i].Path)
	testenv.Must(t, err)
	ours := asMinimum(generators.Hypercube{N: 16}.Build())
	p.Start, ours.Start = nil, nil
	if p.Digest() != ours.Digest() {
		t.Error("lp_rnd16-0 is not hypercube:16")
	}
}
