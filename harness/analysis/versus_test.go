package analysis

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEqualSeriesAreSeldomToldApart(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	curve := peakingAt("message cost grows", 64)
	wide := noise{run: lognormal(0.15)}
	narrow := noise{run: lognormal(0.004)}
	for _, repeats := range []int{3, 7} {
		var apart, found rate
		for range trials {
			a := wide.measure(random, curve, doubling[:5], repeats).Series[0]
			v := newContender(a).against(wide.measure(random, curve, doubling[:5], repeats).Series[0], 0)
			apart.add(slices.ContainsFunc(v.Points, func(p Advantage) bool { return p.Verdict != "" }))

			slower := func(l float64) float64 { return 1.07 * curve(l) }
			a = narrow.measure(random, curve, doubling[:5], repeats).Series[0]
			v = newContender(a).against(narrow.measure(random, slower, doubling[:5], repeats).Series[0], 0)
			found.add(!slices.ContainsFunc(v.Points, func(p Advantage) bool { return p.Verdict != Faster }))
		}
		apart.within(t, "equal series told apart", 0, 0.1)
		found.within(t, "7% found at every count", 0.95, 1)
	}
}

func TestATimeoutShowsOnlyThatItsSeriesIsSlower(t *testing.T) {
	a := Series{Points: []Point{{Workers: 1, Seconds: 1, Bound: true}, {Workers: 2, Seconds: 1, Bound: true}}}
	b := Series{Points: []Point{{Workers: 1, Seconds: 0.2}, {Workers: 2, Seconds: 3}}}
	v := newContender(a).against(b, 0)
	want := []Advantage{{Workers: 1, Ratio: 0.2, Bound: true, Verdict: Slower}}
	if !slices.Equal(v.Points, want) || !v.Partial {
		t.Errorf("%+v", v)
	}
}
