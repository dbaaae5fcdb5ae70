package harness

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

// peaked returns a table in which the time of each size is least at the count that boundary gives.
func peaked(sizes, counts []int, boundary func(n float64) float64) string {
	table := "n,nodes,seconds\n"
	for _, n := range sizes {
		for _, l := range counts {
			b := boundary(float64(n))
			table += fmt.Sprintf("%d,%d,%g\n", n, l, b*b/float64(l)+float64(l))
		}
	}
	return table
}

// geometric returns counts from 1 up to a limit, each about a factor above the last.
func geometric(factor float64, limit int) (counts []int) {
	for l := 1; l <= limit; l = int(math.Ceil(float64(l) * factor)) {
		counts = append(counts, l)
	}
	return counts
}

// report reports a table into the folder out.
func (s study) report(table string, r Reporter) (analysis.Summary, error) {
	s.write("t.csv", table)
	s.out.Reset()
	s.log.Reset()
	r.Out, r.Log = s.out, s.log
	return r.Report([]string{s.path("t.csv")}, s.path("out"))
}

func TestASizeStudySaysHowTheBoundaryGrows(t *testing.T) {
	sizes := []int{4, 8, 12, 16, 20, 24}
	fine := geometric(1.1, 3000)
	scattered := map[float64]float64{4: 200, 8: 10, 12: 500, 16: 20, 20: 900, 24: 30}
	for _, test := range []struct {
		want          string
		sizes, counts []int
		boundary      func(n float64) float64
	}{
		{"grows linearly, by 9.95 nodes", sizes, fine, func(n float64) float64 { return 10 * n }},
		{"grows linearly, by ", sizes, fine, func(n float64) float64 { return 10*n - 30 }},
		{"grows as a power, n^1.99", sizes, fine, func(n float64) float64 { return n * n }},
		{"grows as a power, n^0.49", []int{100, 1e3, 1e4, 1e5}, fine, math.Sqrt},
		{"grows exponentially, by a factor of 1.29 each", sizes, fine,
			func(n float64) float64 { return 3 * math.Pow(1.3, n) }},
		{"grows, but the data cannot tell how", []int{10, 12, 14}, geometric(2, 512),
			func(n float64) float64 { return math.Pow(2, n/2) }},
		{"cannot tell whether the boundary grows", sizes, fine, func(float64) float64 { return 50 }},
		{"follows no regular course", sizes, fine, func(n float64) float64 { return scattered[n] }},
		{"falls as n grows", sizes, fine, func(n float64) float64 { return 2000 / n }},
		{"such a peak at 1 of the 6", sizes, geometric(1.1, 130), func(n float64) float64 { return 11 * n }},
	} {
		s := newStudy(t)
		_, err := s.report(peaked(test.sizes, test.counts, test.boundary), Reporter{NoPlots: true})
		testenv.Must(t, err)
		s.contains(s.out.String(), "Sizes of", test.want)
	}
}

func TestABoundaryThatWasNotReachedIsALowerBoundEverywhere(t *testing.T) {
	s := newStudy(t)
	_, err := s.report(peaked([]int{4, 16, 400}, geometric(2, 64), func(n float64) float64 { return n }), Reporter{})
	testenv.Must(t, err)
	s.contains(s.read("out/sizes.csv"), ",16,false,16,true,16,16,8,1,16,8.03125,32,",
		",400,false,64,false,,,64,1,64,")
	s.contains(s.read("out/summary.md"), "| 400 | ≥ 64 | 64 |", "| 16 | 16 | 8 | 8.03 | 32.00 |")
	s.contains(s.read("out/summary.tex"), "400 & $\\geq$ 64")
	s.contains(s.read("out/report.html"), "<td>400</td><td>≥ 64</td>")
	s.contains(s.read("out/plots/boundary-size.csv"), "boundary,400,64,,,false,true", "recommended,16,8,,,false,false")

	_, err = s.report(peaked([]int{2, 16}, []int{8, 16, 32}, identity), Reporter{})
	testenv.Must(t, err)
	s.contains(s.read("out/summary.md"), "| 2 | ≤ 8 |")
	s.contains(s.read("out/plots/boundary-size.csv"), "boundary,2,8,,,false,true")

	_, err = s.report("nodes,seconds\n1,2\n2,1\n", Reporter{})
	testenv.Must(t, err)
	for _, stale := range []string{"out/sizes.csv", "out/plots/boundary-size.svg"} {
		if _, err := os.Stat(s.path(stale)); err == nil {
			t.Errorf("%s is left from the earlier report", stale)
		}
	}
}

func TestAReportLeavesAFileOfTheUsersThatIsCalledSizes(t *testing.T) {
	table := peaked([]int{4, 16}, geometric(2, 64), math.Sqrt)
	s := newStudy(t, "out/sizes.csv", table)
	_, err := s.report(table, Reporter{NoPlots: true})
	testenv.Must(t, err)
	if s.read("out/sizes.csv") != table {
		t.Error("the user's file was replaced")
	}
	s.contains(s.log.String(), "sizes.csv is not a report's")
}

const twoSolvers = `
problems: {generator: klee-minty, n: [4, 3]}
solvers: [{name: alfamove, projection: exact}, simplex]
workers: [1, 2]
backend: sim
sim: {clock: work, repeats: 1}
tables: `

func TestAnOrderedTableSetsPublishedValuesBesideOurs(t *testing.T) {
	s := newStudy(t)
	s.run(twoSolvers + `{name: t, rows: n, series: {solver: alfamove}, source: "a|b", columns: [
{of: iterations, published: {3: "=5", 9: 17}},
{of: iterations, series: {solver: simplex}}, {of: speedup, workers: 1}]}`)
	const want = `n,iterations,iterations (a|b),simplex: iterations,speedup at L=1 (predicted)
3,5,'=5,7,1.00
4,7,,15,1.00
9,,17,,
`
	if got := s.read("out/tables/t.csv"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	s.contains(s.read("out/tables/t.md"), `| iterations (a\|b) |`, "| 4 | 7 |  | 15 | 1.00 |")
	s.contains(s.read("out/tables/t.tex"), "{rrrrr}", "4 & 7 &  & 15 & 1.00")
	s.contains(s.read("out/report.html"), "<td>4</td><td>7</td><td></td><td>15</td>")
	s.run(twoSolvers + "{name: u, rows: solver, series: {n: 4}, columns: [iterations]}")
	s.contains(s.read("out/tables/u.csv"), "alfamove,7\nsimplex,15\n")
	if _, err := os.Stat(s.path("out/tables/t.tex")); err == nil {
		t.Error("the earlier table is left")
	}
}

func TestAMistakeInATableIsRefusedBeforeAnyRun(t *testing.T) {
	for table, want := range map[string]string{
		"{name: t, rows: n, columns: [time]}":                                 "more than one series",
		"{name: t, rows: m, columns: [time]}":                                 `no chosen series has "m"`,
		"{name: t, rows: n, series: {solver: simplex}, columns: [boundaryy]}": `did you mean "boundary"`,
		"{name: t, rows: n, columns: [{of: time, series: {solver: fejer}}]}":  "no series matches",
		"{name: t, rows: n, columns: [{of: boundary, workers: 2}]}":           "remove workers",
		"{name: ../t, rows: n, columns: [time]}":                              "cannot name a file",
		"{name: t, rows: n, columns: [{of: time, published: {3: 1,5}}]}":      "decimal point",
	} {
		c, err := config.Parse("s.yaml", twoSolvers+table, config.Overrides{})
		if err == nil {
			_, err = plan.New(t.Context(), c)
		}
		if !fault.IsRequest(err) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "s.yaml:7") {
			t.Errorf("%s: got %v, want %q", table, err, want)
		}
	}
}
