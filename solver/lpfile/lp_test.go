package lpfile

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"lpscale/internal/fault"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/internal/text"
	"lpscale/solver"
	"lpscale/solver/edgewalk"
)

const smallLP = `\ A comment
Maximize
 gain: 4 p + 3 q
Subject To
 wood: p + q <= 6
 glue: 2 p + q <= 9
End
`

func TestLPRules(t *testing.T) {
	const plain = "max[4 3] 0; -Inf [1 1] 6; -Inf [2 1] 9; x [0 0] [+Inf +Inf]"
	bounded := func(lines string) []string { return []string{"End", "Bounds\n" + lines + "\nEnd"} }
	for _, c := range []struct {
		rule    string
		edit    []string
		want    string
		warning string
	}{
		{"as written", nil, plain, ""},
		{"short keywords", []string{"Maximize", "MAX", "Subject To", "s.t.", "End", "end"}, plain, ""},
		{"such that", []string{"Subject To", "such  that"}, plain, ""},
		{"minimum", []string{"Maximize", "minimise"}, "min[4 3]", ""},
		{"items after keywords", []string{"Maximize\n", "Maximize ", "To\n", "To "}, plain, ""},
		{"no labels", []string{"gain:", "", "wood:", "", "glue:", ""}, plain, ""},
		{"numbers as labels", []string{"wood", "1", "glue", "2a"}, plain, ""},
		{"no spaces", []string{"2 p + q <= 9", "2p+q<=9"}, plain, ""},
		{"wrapped lines", []string{"2 p + q <= 9", "2\n p \\ remark\n +\n q\n <=\n 9"}, plain, ""},
		{"two rows on a line", []string{"6\n", "6 "}, plain, ""},
		{"other relations", []string{"<= 6", "=< 6", "<= 9", "< 9"}, plain, ""},
		{"at least and equal", []string{"<= 6", "=> -6", "<= 9", "= 9"}, "-6 [1 1] +Inf; 9 [2 1] 9", ""},
		{"exponents", []string{"2 p", "0.2e1p", "9", "90E-1", "4 p", ".4e+1 p"}, plain, ""},
		{"a name that starts with e", []string{"q", "e", "3 q", "3e"}, plain, ""},
		{"a repeated variable", []string{"2 p + q", "p + q + p", "4 p", "5 p - p"}, plain, "two terms"},
		{"two signs", []string{"+ 3 q", "- - 3 q"}, plain, ""},
		{"the objective's constant", []string{"3 q", "3 q - 5"}, "max[4 3] -5;", ""},
		{"a row's constant", []string{"q <= 6", "q + 1 <= 7"}, plain, ""},
		{"a range", []string{"wood:", "wood: -2 <="}, "; -2 [1 1] 6;", ""},
		{"the limit first", []string{"p + q <= 6", "6 >= p + q"}, plain, ""},
		{"an empty objective", []string{"4 p + 3 q", ""}, "max[0 0] 0;", ""},
		{"an empty row", []string{"p + q <= 6", "<= 6"}, "; -Inf [] 6;", ""},
		{"lazy rows", []string{" glue", "Lazy Constraints\n glue"}, plain, ""},
		{"indices in names", []string{" p", " x[1,-2]", " q", " y(a_b,3)"}, plain, ""},
		{"keywords as names", []string{"wood", "end", "glue: 2 p", "bin + bin", " p", " bin"}, plain, "two terms"},
		{"bounds", bounded(" -1 <= p <= 5\n q = 2"), "x [-1 2] [5 2]", ""},
		{"one side each", bounded(" p >= -3 p <= 1\n 7 >= q"), "x [-3 0] [1 7]", ""},
		{"free and infinite", bounded(" p Free\n -INF <= q <= +infinity"), "x [-Inf -Inf] [+Inf +Inf]", ""},
		{"large is infinite", bounded(" -1e30 <= p <= 1e20"), "x [-Inf 0] [+Inf +Inf]", ""},
		{"a negative upper bound", bounded(" p <= -1"), "x [0 0] [-1 +Inf]", "negative upper bound"},
		{"a misspelt name", bounded(" P <= 1"), "[+Inf +Inf 1]", `p.lp:8: "P"`},
		{"empty sections", []string{"End", "bounds\nbin\ngen\nsemi\nSemi-Continuous\nend"}, plain, ""},
		{"glpsol's constant", []string{"Subject", "\\* constant term = 7 *\\\nSubject"}, plain, "p.lp:4: a comment"},
	} {
		p, warnings, err := Options{}.parseLP("p.lp", strings.NewReplacer(c.edit...).Replace(smallLP))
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

func TestLPErrorsGiveTheirLineAndTheFix(t *testing.T) {
	for _, c := range [][3]string{
		{"End\n", "", "p.lp:6: the file ends before End"},
		{"<= 9\nEnd\n", "<=", "p.lp:6: the file ends where a number should follow"},
		{"Maximize", "Maximalise", "p.lp:2: the file does not start with its objective"},
		{smallLP, smallMPS, "p.lp:1: this is MPS"},
		{"Maximize\n gain:", "max:", "p.lp:2: a colon after the sense"},
		{"Subject To", "Subjekt To", "p.lp:3: a + or a -, or the line Subject To, should follow"},
		{"p + q <= 6", "p q <= 6", `p.lp:5: "q" stands where a relation`},
		{" <= 6", "", `p.lp:5: a relation such as <= should follow "q"`},
		{"<= 6", "<= 6 q", `p.lp:5: "q" follows the right-hand side`},
		{"<= 6", "<= 6 + q <= 7", `p.lp:5: "+" follows the right-hand side`},
		{"<= 6", "<= q", `p.lp:5: "q" stands where a number should`},
		{"<= 6", "<= 6;", `p.lp:5: ";" follows`},
		{"3 q", "3 q;", "p.lp:3: \"q;\" ends with a semicolon"},
		{"<= 6", "<= 1,000", "p.lp:5: \"1,000\" is ambiguous"},
		{"<= 6", "<= 1.2.3", "p.lp:5: \"1.2.3\" is not a number"},
		{"<= 6", "<= -inf", "p.lp:5: no number satisfies"},
		{"wood:", "wood: 1 >=", "p.lp:5: the two relations"},
		{"2 p", "1e999 p", "p.lp:6: a coefficient is infinite"},
		{"2 p", "2 * p", `p.lp:6: "*" marks a quadratic term`},
		{"3 q", "3 q + [ p ^ 2 ] / 2", `p.lp:3: "[" marks a quadratic term`},
		{"<= 9", "= 1 -> p <= 2", "p.lp:6: an indicator"},
		{"End", "SOS\n s1: S1:: p:1 q:2\nEnd", `p.lp:7: the section "SOS"`},
		{"End", "Minimize\n p\nEnd", "p.lp:7: this starts a second objective"},
		{"End", "End\n p <= 1", `p.lp:8: "p" follows End`},
		{"End", "Bounds\n 2 p <= 1\nEnd", `p.lp:8: "2" stands where a variable's name should`},
		{smallLP, `\* Problem: X *\` + "\nMinimize\n x + x\nEnd", `p.lp:3: "x" appears twice`},
		{"End", "General\n p\nEnd", "p.lp:8: this section declares integer"},
	} {
		_, _, err := Options{}.parseLP("p.lp", strings.Replace(smallLP, c[0], c[1], 1))
		if !fault.IsRequest(err) || !strings.Contains(err.Error(), c[2]) || !strings.Contains(err.Error(), "; ") {
			t.Errorf("%q: got %v, want %q", c[1], err, c[2])
		}
	}
}

func TestRelaxDropsIntegrality(t *testing.T) {
	marked := func(bounds string) string {
		return strings.NewReplacer(" x", " M 'MARKER' 'INTORG'\n x", " y", " M 'MARKER' 'INTEND'\n y",
			"ENDATA", "BOUNDS\n"+bounds+"\nENDATA").Replace(smallMPS)
	}
	declared := func(sections string) string { return strings.Replace(smallLP, "End", sections+"\nEnd", 1) }
	for _, c := range []struct{ name, content, want, warning string }{
		{"p.mps", marked(""), "x [0 0] [1 +Inf]", "is binary"},
		{"p.mps", marked(" PL s x"), "x [0 0] [+Inf +Inf]", ""},
		{"p.mps", marked(" LO s x 2"), "x [2 0] [+Inf +Inf]", "only a lower bound"},
		{"p.mps", marked(" UP s x 7\n BV s y"), "x [0 0] [7 1]", ""},
		{"p.mps", marked(" LI s x -2\n UI s x 3\n BV s y 1"), "x [-2 0] [3 1]", ""},
		{"p.mps", marked(" FR s x\n LO s y 2\n SC s y 5"), "x [-Inf 0] [+Inf 5]", ""},
		{"p.lp", declared("General\n p\nBinary\n q"), "x [0 0] [+Inf 1]", ""},
		{"p.lp", declared("Bounds\n q = 1\nBinaries\n p q"), "x [0 1] [1 1]", ""},
		{"p.lp", declared("Bounds\n 2 <= p <= 5\nSemi-continuous\n p"), "x [0 0] [5 +Inf]", ""},
	} {
		path := testenv.WriteFile(t, t.TempDir(), c.name, c.content)
		if _, _, err := Read(path); err == nil || !strings.Contains(err.Error(), "--relax") {
			t.Errorf("without Relax: %v\n%s", err, c.content)
		}
		p, warnings, err := Options{Relax: true}.Read(path)
		testenv.Must(t, err)
		warningsMatch := strings.Contains(fmt.Sprint(warnings), c.warning) && (c.warning == "") == (warnings == nil)
		if !strings.Contains(formatProblem(p), c.want) || !warningsMatch {
			t.Errorf("%s %q, want %s %q, from\n%s", formatProblem(p), warnings, c.want, c.warning, c.content)
		}
	}
}

func TestNetlibHasTheSameAnswersInTheLPFormat(t *testing.T) {
	glpsol := testenv.Program(t, "glpsol", "glpk-utils")
	for _, file := range testenv.Netlib(t) {
		t.Run(file.Name, func(t *testing.T) {
			t.Parallel()
			content, err := text.ReadLarge(file.Path)
			testenv.Must(t, err)
			mps := testenv.WriteFile(t, t.TempDir(), "p.mps", content)
			converted := filepath.Join(t.TempDir(), "p.lp")
			if out, err := exec.Command(glpsol, "--mps", mps, "--check", "--wlp", converted).Output(); err != nil {
				t.Skipf("glpsol cannot convert it:\n%s", out)
			}
			p, _, err := Read(converted)
			if exec.Command(glpsol, "--lp", converted, "--check").Run() != nil { // it cannot read its own file
				if err == nil || !strings.Contains(err.Error(), "two variables this name") {
					t.Errorf("got %v", err)
				}
				return
			}
			testenv.Must(t, err)
			if p.Shape().Rows > 2500 && !testenv.IsSlow() {
				return // solving these few would double the time of the test
			}
			result, err := solvertest.Solve(edgewalk.Solver{}, p, 1)
			testenv.Must(t, err)
			switch {
			case file.IsInfeasible && result.Status == solver.Infeasible:
			case file.IsInfeasible, result.Status != solver.Optimal:
				t.Errorf("the status is %s", result.Status)
			case solvertest.Error(p.Objective(result.X), file.Minimum) > 1e-9:
				t.Errorf("the minimum is %v, want %v", p.Objective(result.X), file.Minimum)
			}
		})
	}
}

func TestAFormulaThatReadsAsANameGetsAWarning(t *testing.T) {
	for row, wantsWarning := range map[string]bool{"2(x + y)": true, "x/2 + y": true, "x(1,2) + km/h": false} {
		_, warnings, err := Options{}.parseLP("f.lp", "max\n z\nst\n z + "+row+" <= 4\nend\n")
		if err != nil || strings.Contains(strings.Join(warnings, ""), "multiply it out") != wantsWarning {
			t.Errorf("%s: %v, %v", row, warnings, err)
		}
	}
}
