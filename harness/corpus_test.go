package harness

import (
	"encoding/csv"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"lpscale/harness/analysis"
	"lpscale/internal/list"
	"lpscale/internal/testenv"
)

// These tests score the predictions on public timings. Each case goes through a table of its own, as a user's would.

type corpusRun struct {
	source, family, seconds string
	size, workers           int
}

// corpusBy returns the runs of the corpus in groups.
func corpusBy(t *testing.T, key func(corpusRun) string) (groups [][]corpusRun) {
	data, err := os.ReadFile(testenv.PublicFile(t, "scaling/corpus.csv"))
	testenv.Must(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	testenv.Must(t, err)
	var runs []corpusRun
	for _, row := range rows[1:] {
		r := corpusRun{source: row[0], family: row[1], seconds: row[4]}
		r.size, _ = strconv.Atoi(row[2])
		r.workers, _ = strconv.Atoi(row[3])
		runs = append(runs, r)
	}
	for _, indices := range list.GroupIndices(runs, key) {
		var group []corpusRun
		for _, i := range indices {
			group = append(group, runs[i])
		}
		groups = append(groups, group)
	}
	return groups
}

func summarizeCorpus(t *testing.T, runs []corpusRun, keep func(corpusRun) bool) analysis.Summary {
	table := "size,workers,seconds\n"
	for _, r := range runs {
		if keep(r) {
			table += fmt.Sprintf("%d,%d,%s\n", max(r.size, 1), r.workers, r.seconds)
		}
	}
	s, err := Reporter{}.summarize(testenv.WriteFile(t, t.TempDir(), "t.csv", table))
	testenv.Must(t, err)
	return s
}

func countsOf(points []analysis.Point) (counts []int) {
	for _, p := range points {
		counts = append(counts, p.Workers)
	}
	return counts
}

// scores holds predictions beside the truth, by their source.
type scores map[string][]scored

type scored struct {
	truth analysis.Series
	analysis.Prediction
}

// check weighs the cases so that no source counts for more than most, and holds them to their limits.
func (all scores) check(t *testing.T, most, medianLimit, tailLimit, leastCoverage float64) {
	var misses, weights, covered, asked, askedWeights []float64
	bit := map[bool]float64{true: 1}
	for _, cases := range all {
		weight := min(1, most/float64(len(cases)))
		for _, c := range cases {
			for _, p := range c.Points {
				truth, _ := c.truth.Point(p.Workers)
				misses = append(misses, max(p.Seconds/truth.Seconds, truth.Seconds/p.Seconds))
				covered = append(covered, bit[truth.Seconds >= p.SecondsLow && truth.Seconds <= p.SecondsHigh])
				weights = append(weights, weight/float64(len(c.Points)))
			}
			l := c.truth.Recommended.Workers
			asked = append(asked, bit[l >= c.Recommended.Low && l <= c.Recommended.High])
			askedWeights = append(askedWeights, weight)
		}
	}
	coverage := stat.Mean(covered, weights)
	stat.SortWeighted(misses, weights)
	median := stat.Quantile(0.5, stat.Empirical, misses, weights)
	tail := stat.Quantile(0.9, stat.Empirical, misses, weights)
	askedCoverage := stat.Mean(asked, askedWeights)
	t.Logf("%d cases: median %.3f, 90th percentile %.3f, times covered %.1f%%, counts covered %.1f%%",
		len(asked), median, tail, 100*coverage, 100*askedCoverage)
	if !(median <= medianLimit && tail <= tailLimit && min(coverage, askedCoverage) >= leastCoverage) {
		t.Errorf("want at most %v and %v, and a coverage of %v", medianLimit, tailLimit, leastCoverage)
	}
}

func TestTheCorpusWithItsLargestSizesHidden(t *testing.T) {
	for kept, name := range []string{"no run", "one run"} {
		t.Run(name, func(t *testing.T) {
			all := scores{}
			for _, family := range corpusBy(t, func(r corpusRun) string { return r.source + r.family }) {
				whole := summarizeCorpus(t, family, func(corpusRun) bool { return true }).Series
				whole = slices.DeleteFunc(whole, func(s analysis.Series) bool { return len(s.Points) < 3 })
				if len(whole) < 3 {
					continue
				}
				truth := slices.MaxFunc(whole, func(a, b analysis.Series) int { return a.Size - b.Size })
				s := summarizeCorpus(t, family, func(r corpusRun) bool {
					return r.size < truth.Size || kept == 1 && r.size == truth.Size && r.workers == truth.Base.Workers
				})
				testenv.Must(t, s.Predict([]int{truth.Size}, countsOf(truth.Points[kept:])))
				c := scored{truth: truth, Prediction: s.Predictions[0]}
				all[family[0].source] = append(all[family[0].source], c)
			}
			all.check(t, 3, 1.15, 1.9, 0.8)
		})
	}
}

func TestTheCorpusWithSomeCountsHidden(t *testing.T) {
	for name, isHidden := range map[string]func(counts []int, i int) bool{
		"above a quarter": func(counts []int, i int) bool { return 4*counts[i] > counts[len(counts)-1] },
		"every second":    func(counts []int, i int) bool { return i%2 == 1 && i < len(counts)-1 },
	} {
		t.Run(name, func(t *testing.T) {
			all := scores{}
			byCurve := func(r corpusRun) string { return fmt.Sprint(r.source, r.family, r.size) }
			for _, curve := range corpusBy(t, byCurve) {
				truth := summarizeCorpus(t, curve, func(corpusRun) bool { return true }).Series[0]
				counts := countsOf(truth.Points)
				var hidden []int
				for i, l := range counts {
					if isHidden(counts, i) {
						hidden = append(hidden, l)
					}
				}
				if len(counts) < 6 || len(counts)-len(hidden) < 3 {
					continue
				}
				s := summarizeCorpus(t, curve, func(r corpusRun) bool { return !slices.Contains(hidden, r.workers) })
				testenv.Must(t, s.Predict(nil, hidden))
				if len(s.Predictions[0].Points) != len(hidden) {
					t.Errorf("%v: %v", curve[0], s.Predictions[0].Warnings)
				}
				c := scored{truth: truth, Prediction: s.Predictions[0]}
				all[curve[0].source] = append(all[curve[0].source], c)
			}
			all.check(t, 10, 1.2, 2.1, 0.85)
		})
	}
}
