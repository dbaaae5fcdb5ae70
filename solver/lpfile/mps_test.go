package lpfile

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"lpscale/internal/fault"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/internal/text"
	"lpscale/solver/lp"
)

const smallMPS = `NAME small
ROWS
 N cost
 L cap
COLUMNS
 x cost 1 cap 2
 y cap 3
RHS
 b cap 4
ENDATA
`

const fixedMPS = `NAME          SPACED
ROWS
 N  MY COST
 L  CAP 1
COLUMNS
    X 1       MY COST   1.             CAP 1     2.
    X 2       CAP 1                3                                    CARD0007
RHS
              CAP 1     4
RANGES
              CAP 1     1
BOUNDS
 UP           X 2       5
 MI           X 1
ENDATA
`

// formatProblem formats a problem on one line.
func formatProblem(p *lp.Problem) string {
	s := fmt.Sprint(map[bool]string{true: "max", false: "min"}[p.Maximize], p.C, p.Offset)
	for i, row := range lp.Columns(lp.Transpose(p.A)) {
		s += fmt.Sprint("; ", p.RowLo[i], " ", row.Values, " ", p.RowHi[i])
	}
	return s + fmt.Sprint("; x ", p.Lo, p.Hi)
}

func TestMPSRules(t *testing.T) {
	const plain = "min[1 0] 0; -Inf [2 3] 4; x [0 0] [+Inf +Inf]"
	ranged := func(kind, r string) []string {
		return []string{" L", " " + kind, "ENDATA", "RANGES\n r cap " + r + "\nENDATA"}
	}
	bounded := func(lines string) []string { return []string{"ENDATA", "BOUNDS\n" + lines + "\nENDATA"} }
	for _, c := range []struct {
		rule    string
		edit    []string
		want    string
		warning string
	}{
		{"free form minimises", nil, plain, ""},
		{"fixed form", []string{smallMPS, fixedMPS}, "min[1 0] 0; 3 [2 3] 4; x [-Inf 0] [+Inf 5]", ""},
		{"comments and blank lines first", []string{"NAME", "* note\n\n  \nNAME"}, plain, ""},
		{"numbers as names", []string{"cap", "1", "cost", "2"}, plain, ""},
		{"keywords as names", []string{" x", "RHS", " y", " BOUNDS", " b", "RHS", "cap", "ENDATA"}, plain, ""},
		{"keywords in any case", []string{"ROWS", "rows", " L", " l", "ENDATA\n", "Endata"}, plain, ""},
		{"names keep their case", []string{" y", " X"}, plain, ""},
		{"no set name", []string{" b cap", " cap"}, plain, ""},
		{
			rule: "the first set counts",
			edit: []string{
				"ENDATA",
				" other cap 9\nRANGES\n r cap 1\n s cap 2\nBOUNDS\n UP a x 1\n UP b y 1\nENDATA",
			},
			want:    "3 [2 3] 4; x [0 0] [1 +Inf]",
			warning: "several sets",
		},
		{"scattered column", []string{" cap 2\n y cap 3", "\n y cap 3\n x cap 2"}, plain, ""},
		{
			rule: "the first N row",
			edit: []string{" N cost\n L cap", " L cap\n N cost\n N other", " y cap 3", " y cap 3 other 8"},
			want: plain,
		},
		{"minus the constant", []string{"cap 4", "cap 4 cost 5"}, "min[1 0] -5;", ""},
		{"sense on its line", []string{"ROWS", "OBJSENSE MAX\nROWS"}, "max[1 0]", ""},
		{"sense on the next", []string{"ROWS", "OBJSENSE\n    maximize\nROWS"}, "max[1 0]", ""},
		{"sense at the margin", []string{"ROWS", "OBJSENSE\nMINIMIZE\nROWS"}, plain, ""},
		{"sense in a comment", []string{"NAME", "*SENSE:Maximize\nNAME"}, plain, "comments do not count"},
		{"range on G", ranged("G", "-1"), "; 4 [2 3] 5;", ""},
		{"range on L", ranged("L", "-1"), "; 3 [2 3] 4;", ""},
		{"positive range on E", ranged("E", "1"), "; 4 [2 3] 5;", ""},
		{"negative range on E", ranged("E", "-1"), "; 3 [2 3] 4;", ""},
		{"zero range", ranged("G", "0"), "; 4 [2 3] 4;", ""},
		{"UP, LO and FX", bounded(" UP s x 5\n LO s x -1\n FX s y 2"), "x [-1 2] [5 2]", ""},
		{"FR, MI and PL", bounded(" FR s x\n UP s y 1\n MI s y\n PL s y"), "x [-Inf -Inf] [+Inf +Inf]", ""},
		{"negative UP alone", bounded(" UP s x -1"), "x [-Inf 0] [-1 +Inf]", "p.mps:11: a negative UP"},
		{"negative UP before LO", bounded(" UP s x -1\n LO s x -4"), "x [-4 0] [-1 +Inf]", ""},
		{"infinity", bounded(" UP s x 1e20\n LO s x -1e30\n UP s y 9e19"), "x [-Inf 0] [+Inf 9e+19]", ""},
		{"D exponents", []string{"cap 4", "cap 0.4D+1"}, plain, ""},
		{
			rule: "a blank name repeats the previous one",
			edit: []string{smallMPS, strings.NewReplacer(
				"    X 2       CAP 1                3",
				"    X 2       CAP 1     3              $ the comment may be long, and cross any columns\n"+
					"              MY COST              7",
				" UP           X 2",
				" UP BND       X 2",
			).Replace(fixedMPS)},
			want: "min[1 7] 0; 3 [2 3] 4; x [-Inf 0] [+Inf 5]",
		},
		{"sense before the name", []string{"NAME", "OBJSENSE\n MAX\nNAME"}, "max[1 0]", ""},
		{"sense on its line before the name", []string{"NAME", "OBJSENSE MAX\nNAME"}, "max[1 0]", ""},
		{"lazy rows", []string{" L cap", "LAZYCONS\n L cap"}, plain, ""},
		{"sense last", []string{"ENDATA", "OBJSENSE\n MAX * of profit\nENDATA"}, "max[1 0]", ""},
		{
			rule: "a named objective",
			edit: []string{"ROWS", "OBJNAME\n other\nROWS", " L cap", " L cap\n N other", "cap 3", "cap 3 other 8"},
			want: "min[0 8] 0;",
		},
		{"bounds before the columns", []string{"COLUMNS", "BOUNDS\n UP s x 5\nCOLUMNS"}, "x [0 0] [5 +Inf]", ""},
		{"a column only in BOUNDS", bounded(" UP s z 1\n FR s w"), "x [0 0 0 -Inf] [+Inf +Inf 1 +Inf]",
			`:11: "z" is not`},
		{
			rule:    "such a column with a space",
			edit:    []string{smallMPS, strings.Replace(fixedMPS, "X 2       5", "X 3       5", 1)},
			want:    "x [-Inf 0 0] [+Inf +Inf 5]",
			warning: `p.mps:13: "X 3" is not in COLUMNS`,
		},
		{
			rule: "a free line that fits the fixed columns",
			edit: []string{smallMPS, "ROWS\n N  c\nCOLUMNS\n    x         c         1\nBOUNDS\n FR bnd x\nENDATA"},
			want: "min[1] 0; x [-Inf] [+Inf]",
		},
		{"* after fields", []string{"L cap", "L cap *a remark", "cap 3", "cap 3 * 7", "RHS", "RHS * b"}, plain, ""},
		{"an indented comment", []string{" y cap", "  * the second\n y cap"}, plain, ""},
		{"* in names", []string{"cap", "*cap", " y", " *"}, plain, ""},
		{"names beyond ASCII", []string{smallMPS, strings.ReplaceAll(fixedMPS, "X", "Ж")}, "[2 3] 4; x [-Inf 0]", ""},
		{"a $ comment", []string{"cap 3", "cap 3 $ the second"}, plain, ""},
	} {
		p, warnings, err := Options{}.parseMPS("p.mps", strings.NewReplacer(c.edit...).Replace(smallMPS))
		if err != nil {
			t.Errorf("%s: %v", c.rule, err)
			continue
		}
		warningsMatch := strings.Contains(fmt.Sprint(warnings), c.warning) && (c.warning == "") == (warnings == nil)
		if !strings.Contains(formatProblem(p), c.want) || !warningsMatch {
			t.Errorf("%s: %s %q, want %s %q", c.rule, formatProblem(p), warnings, c.want, c.warning)
		}
	}
}

func TestMPSErrors(t *testing.T) {
	cases := [][3]string{
		{"ENDATA\n", "", "p.mps:9: the file ends before ENDATA"},
		{" y", " M 'MARKER' 'INTORG'\n y", "p.mps:7: a MARKER"},
		{"ENDATA", "ENDATA\nNAME\nQUADOBJ", "QUADOBJ"},
		{"y cap", "y CAP", `p.mps:7: row "CAP" is not in ROWS`},
		{"cap 3", "cap NaN", "p.mps:7: \"NaN\" is not a number"},
		{" y cap", " x cap", "p.mps:7: this column already has an entry in that row, on line 6"},
		{" L cap", " L cap\n G cap", "p.mps:5: row \"cap\" is declared twice"},
		{"cap 4", "cap 4 cap 5", "p.mps:9: a row gets a second value"},
		{"cap 4", "cap -1e30", "infinite right-hand side"},
		{"RHS", "RSH", "p.mps:8: unknown section"},
		{"ROWS", "OBJSENSE UP\nROWS", "write MAX or MIN"},
		{"ENDATA", "BOUNDS\n UP s x 1\n UP s 1\nENDATA", `p.mps:12: column "s" is not in COLUMNS`},
		{smallMPS, strings.Replace(fixedMPS, "CAP 1     4", "CAP 2     4", 1), `p.mps:9: row "CAP 2"`},
		{smallMPS, "\\ shop\nMinimize\n obj: x\nEnd", "p.mps:1: this is the LP format"},
		{"ROWS", "OBJNAME cap\nROWS", "no row of type N"},
	}
	for _, kind := range []string{"BV", "LI", "UI", "SC"} {
		want := "p.mps:11: the bound type " + kind
		cases = append(cases, [3]string{"ENDATA", "BOUNDS\n " + kind + " s x 1\nENDATA", want})
	}
	for _, section := range []string{"QUADOBJ", "QMATRIX", "QCMATRIX cap", "SOS"} {
		want := "p.mps:10: the section " + strings.Fields(section)[0]
		cases = append(cases, [3]string{"ENDATA", section + "\nENDATA", want})
	}
	for _, c := range cases {
		_, _, err := Options{}.parseMPS("p.mps", strings.Replace(smallMPS, c[0], c[1], 1))
		if !fault.IsRequest(err) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: got %v, want %q", c[1], err, c[2])
		}
	}
}

func TestMPSRoundTrip(t *testing.T) {
	path := filepath.Join(t.TempDir(), "p.MPS.gz")
	for seed := range uint64(100) {
		p := solvertest.General(seed)
		p.Maximize, p.Offset = false, 0
		for i := range p.RowHi {
			p.RowHi[i] = min(p.RowHi[i], 99) // a free row would be dropped
		}
		_, err := Write(path, p)
		testenv.Must(t, err)
		back, _, err := Read(path)
		testenv.Must(t, err)
		if back.Digest() != p.Digest() {
			t.Errorf("%s\ncame back as\n%s", formatProblem(p), formatProblem(back))
		}
	}
}

func BenchmarkReadMPS(b *testing.B) {
	content, err := text.ReadLarge(testenv.PublicFile(b, "large/pds-100.mps.bz2"))
	testenv.Must(b, err)
	b.ReportAllocs()
	b.SetBytes(int64(len(content)))
	for b.Loop() {
		_, _, err := Options{}.parseMPS("p.mps", content)
		testenv.Must(b, err)
	}
}
