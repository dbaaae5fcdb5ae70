package lpfile

import (
	"fmt"
	"strings"
	"testing"
)

func TestTwoReadingsOfAnLPFileAreNeverSilent(t *testing.T) {
	const head = "Maximize\n bin + x\nSubject To\n c: bin + x <= 100\n"
	for _, c := range [][2]string{
		{head + "Generals\n bin\n x\nEnd", "x [0 0] [+Inf +Inf] [] <nil>"},
		{head + "Binaries\n x\n bin\nEnd", "x [0 0] [1 1] [] <nil>"},
		{head + "bin\n x\ngen\nsemi\nend", "x [0 0] [+Inf 1] [] <nil>"},
		{head + "Generals\n bin\nbin\n x\nEnd", "x [0 0] [+Inf 1] [] <nil>"},
		{head + "Generals\nbin\nx\nEnd", `p.lp:6: "bin" could be the variable or the start of a section`},
		{head + "Generals\nx\nBIN\nx\nEnd", "x [0 0] [+Inf 1] [] <nil>"},
		{"Maximize\n end + x\nst\n end + x <= 4\nBinary\n end\nend", "x [0 0] [1 +Inf] [] <nil>"},
		{head + " c: x <= 3\nEnd", `p.lp:5: "c" names two rows`},
		{head + "Bounds\n x <= 10\n x <= 4\nEnd", `p.lp:7: "x" has two bounds`},
		{head + "Bounds\n x free\n x <= 4\n x >= 1\nEnd", "x [0 1] [+Inf 4] [] <nil>"},
		{head + " x–bin <= 3\nEnd", "only looks like an operator"},
		{head + " 2·x <= 3\nEnd", "only looks like an operator"},
		{head + " x\u200b <= 3\nEnd", "is invisible"},
		{head + " x ⩽ 3\nEnd", "U+2A7D"},
		{"/* gain */\nmax: 3 a;", "lp_solve"},
		{"// gain\nmax: 3 a;", "lp_solve"},
	} {
		p, warnings, err := Options{Relax: true}.parseLP("p.lp", c[0])
		got := fmt.Sprint(warnings, err)
		if err == nil {
			got = formatProblem(p) + " " + got
		}
		if !strings.Contains(got, c[1]) {
			t.Errorf("%q gives %s", c, got)
		}
	}
}

func TestASecondBoundInAnMPSFileIsNamed(t *testing.T) {
	content := strings.Replace(smallMPS, "ENDATA", "BOUNDS\n UP s x 10\n UP s x 4\nENDATA", 1)
	_, warnings, err := Options{}.parseMPS("p.mps", content)
	if got := fmt.Sprint(warnings, err); !strings.Contains(got, `"x" has two bounds`) {
		t.Error(got)
	}
}
