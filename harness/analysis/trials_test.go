package analysis

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"lpscale/harness/internal/warning"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

// These tests measure how often the statistics are right, over seeded trials of each kind of noise.

const trials = 200

// The methods were developed on the default seed. The manual's figures come from another.
var (
	seed         = flag.Uint64("seed", 7, "the seed of the trials")
	outlierEvery = flag.Int("outlier-every", 10, "one run in so many is an outlier")
)

// TestMain lets the heap grow, as the trials would otherwise spend much of their time collecting a tiny one.
func TestMain(m *testing.M) {
	debug.SetGCPercent(1000)
	m.Run()
}

// noise multiplies a time by factors whose median is 1.
type noise struct {
	name string
	run  func(*rand.Rand) float64
	// job is the relative standard deviation between jobs, of which each count has jobs.
	job  float64
	jobs int
	// gain, if it is set, is how many times as noisy a count is.
	gain func(l int) float64
}

func lognormal(sd float64) func(*rand.Rand) float64 {
	return func(r *rand.Rand) float64 { return math.Exp(sd * r.NormFloat64()) }
}

var (
	plain  = noise{name: "lognormal", run: lognormal(0.03)}
	skewed = noise{name: "skewed", run: func(r *rand.Rand) float64 { return 1 + 0.03*(r.ExpFloat64()-math.Ln2) }}
	// One run in ten takes 1.3 to 3 times as long. The median is then at 5/9 of the others, which is moved to 1.
	outliers = noise{name: "outliers", run: func(r *rand.Rand) float64 {
		if r.IntN(*outlierEvery) == 0 {
			return 1.3 + 1.7*r.Float64()
		}
		median := distuv.UnitNormal.Quantile(0.5 / (1 - 1/float64(*outlierEvery)))
		return math.Exp(0.03 * (r.NormFloat64() - median))
	}}
	threeJobs = noise{name: "three jobs", run: lognormal(0.01), job: 0.02, jobs: 3}
	sevenJobs = noise{name: "seven jobs", run: lognormal(0.01), job: 0.02, jobs: 7}
	oneJob    = noise{name: "one job", run: lognormal(0.01), job: 0.02, jobs: 1}
	noisyJobs = noise{name: "three noisy jobs", run: lognormal(0.03), job: 0.02, jobs: 3}
	// Three runs in ten are 22% slower, as on a node that has a neighbour.
	bimodal = noise{name: "bimodal", run: func(r *rand.Rand) float64 {
		if r.IntN(10) < 3 {
			return 1.22 * lognormal(0.02)(r)
		}
		return lognormal(0.02)(r)
	}}
	noisyBase = noisyAt("noisy base", 1)
	noisyEnd  = noisyAt("noisy end", 220)
	growing   = noise{name: "growing", run: lognormal(0.005), gain: func(l int) float64 {
		return 1 + float64(l*l)/2000
	}}
)

// noisyAt is noise of 2%, but of 8% at one count.
func noisyAt(name string, count int) noise {
	return noise{name: name, run: lognormal(0.02), gain: func(l int) float64 {
		if l == count {
			return 4
		}
		return 1
	}}
}

// measure summarises a curve under the noise.
func (n noise) measure(random *rand.Rand, curve func(l float64) float64, counts []int, repeats int) Summary {
	times := map[int][]float64{}
	for _, l := range counts {
		effects := make([]float64, max(n.jobs, 1))
		for j := range effects {
			effects[j] = lognormal(n.job)(random)
		}
		for r := range repeats {
			factor := n.run(random)
			if n.gain != nil {
				factor = math.Pow(factor, n.gain(l))
			}
			times[l] = append(times[l], curve(float64(l))*effects[r%len(effects)]*factor)
		}
	}
	return summarizeTimes(times, func(r *store.Record) {
		if n.jobs > 0 {
			r.Provenance.Job = fmt.Sprint(r.Workers, "-", (r.Repeat-1)%n.jobs)
		}
	})
}

// hidesIn reports whether the noise cannot be told from a peak: where the only run of the last count is
// an outlier, it looks just like one that too many workers have slowed. Such a peak must be doubted.
func (n noise) hidesIn(repeats int) bool { return n.name == outliers.name && repeats == 1 }

func doubtsPeak(s Series) bool {
	return slices.ContainsFunc(s.WarningList, func(w warning.Warning) bool { return w.Kind == warning.LoneFall })
}

// forEach runs a parallel subtest for each kind of noise.
func forEach(t *testing.T, kinds []noise, test func(*testing.T, noise, *rand.Rand)) {
	for i, n := range kinds {
		t.Run(n.name, func(t *testing.T) {
			t.Parallel()
			test(t, n, rand.New(rand.NewPCG(*seed, uint64(i))))
		})
	}
}

// rate counts how often something holds.
type rate struct{ hits, tries float64 }

func (r *rate) add(hit bool) {
	r.tries++
	if hit {
		r.hits++
	}
}

func (r rate) within(t *testing.T, what string, low, high float64) {
	t.Helper()
	share := r.hits / r.tries
	t.Logf("%s: %.1f%%", what, 100*share)
	if !(share >= low && share <= high) {
		t.Errorf("%s: %.1f%%, want %g%% to %g%%", what, 100*share, 100*low, 100*high)
	}
}

func peakingAt(shape string, peak float64) func(float64) float64 {
	return func(l float64) float64 { return shapes[shape](l, peak) }
}

var doubling = []int{1, 2, 4, 8, 16, 32, 64, 128, 256}

func TestIntervalsCoverTheTruth(t *testing.T) {
	testenv.Long(t)
	forEach(t, []noise{plain, skewed, outliers, threeJobs, sevenJobs, noisyJobs},
		func(t *testing.T, n noise, random *rand.Rand) {
			curve := peakingAt("with a serial part", 160)
			for _, repeats := range []int{7, 12} {
				var seconds, speedup, boundary rate
				for range trials {
					s := n.measure(random, curve, paperCounts, repeats).Series[0]
					for _, p := range s.Points[1:] {
						truth := curve(float64(p.Workers))
						seconds.add(p.SecondsLow <= truth && truth <= p.SecondsHigh)
						speedup.add(p.SpeedupLow <= curve(1)/truth && curve(1)/truth <= p.SpeedupHigh)
					}
					boundary.add(s.Boundary.Low <= 160 && 160 <= s.Boundary.High)
				}
				seconds.within(t, fmt.Sprint("time, ", repeats, " repeats"), 0.93, 0.995)
				speedup.within(t, fmt.Sprint("speedup, ", repeats, " repeats"), 0.93, 0.995)
				boundary.within(t, fmt.Sprint("boundary, ", repeats, " repeats"), 0.93, 1)
			}
		})
}

func TestIdenticalPairsPass(t *testing.T) {
	testenv.Long(t)
	forEach(t, []noise{plain, skewed, outliers, oneJob, threeJobs, noisyJobs},
		func(t *testing.T, n noise, random *rand.Rand) {
			curve := peakingAt("message cost grows", 120)
			for _, repeats := range []int{1, 3, 5, 7} {
				var scaling, both rate
				for range trials {
					now := n.measure(random, curve, paperCounts, repeats)
					old := n.measure(random, curve, paperCounts, repeats)
					c, err := Compare(now, old, 0.05)
					scaling.add(err != nil || !c.Passed)
					c, err = Gate{Scope: GateBoth, Tolerance: 0.05, Noise: DefaultNoise}.Compare(now, old)
					both.add(err != nil || !c.Passed)
				}
				scaling.within(t, fmt.Sprint("false alarms, ", repeats, " repeats"), 0, 0.05)
				both.within(t, fmt.Sprint("false alarms of both gates, ", repeats, " repeats"), 0, 0.05)
			}
		})
}

func TestRegressionsAreCaught(t *testing.T) {
	testenv.Long(t)
	forEach(t, []noise{plain, skewed, outliers, threeJobs}, func(t *testing.T, n noise, random *rand.Rand) {
		caught := func(what string, before, after func(float64) float64, counts []int) {
			var r rate
			for range trials {
				c, err := Compare(n.measure(random, after, counts, 7), n.measure(random, before, counts, 7), 0.05)
				r.add(err == nil && !c.Passed)
			}
			r.within(t, what, 0.95, 1)
		}
		for _, shape := range []string{"message cost grows", "the peak keeps its height"} {
			caught(shape+", 160 to 120", peakingAt(shape, 160), peakingAt(shape, 120), paperCounts)
		}
		caught("64 to 48", peakingAt("with a serial part", 64), peakingAt("with a serial part", 48), doubling)
		curve := peakingAt("with a serial part", 64)
		slower := func(l float64) float64 {
			if l > 1 {
				return 1.2 * curve(l)
			}
			return curve(l)
		}
		caught("20% slower", curve, slower, doubling)
		caught("20% slower, three counts", curve, slower, doubling[:3])
	})
}

func TestRisingCurvesHaveNoPeak(t *testing.T) {
	testenv.Long(t)
	forEach(t, []noise{plain, skewed, outliers, oneJob, threeJobs}, func(t *testing.T, n noise, random *rand.Rand) {
		for _, repeats := range []int{1, 3, 7} {
			for _, serial := range []float64{0.01, 0.05} {
				var peaks, fits rate
				amdahl := func(l float64) float64 { return serial + (1-serial)/l }
				for range trials {
					s := n.measure(random, amdahl, paperCounts, repeats).Series[0]
					excused := n.hidesIn(repeats) && doubtsPeak(s)
					peaks.add(s.Boundary.Reached && !excused)
					fits.add(slices.ContainsFunc(s.Fits, func(f Fit) bool { return f.Boundary > 0 }))
				}
				peaks.within(t, fmt.Sprint("peaks, ", repeats, " repeats, serial ", serial), 0, 0.049)
				fits.within(t, fmt.Sprint("fitted peaks, ", repeats, " repeats, serial ", serial), 0, 0.049)
			}
		}
	})
}

func TestRealPeaksAreFound(t *testing.T) {
	forEach(t, []noise{plain, outliers, threeJobs}, func(t *testing.T, n noise, random *rand.Rand) {
		var reached, fitted, narrow rate
		for range trials {
			s := n.measure(random, peakingAt("message cost grows", 80), paperCounts, 7).Series[0]
			reached.add(s.Boundary.Reached)
			narrow.add(s.Boundary.Low >= 60 && s.Boundary.High <= 140)
			fitted.add(s.Fits[1].BoundaryLow <= 80 && 80 <= s.Fits[1].BoundaryHigh)
		}
		reached.within(t, "reached", 0.95, 1)
		narrow.within(t, "interval within 60 to 140", 0.9, 1)
		fitted.within(t, "fitted interval covers", 0.93, 1)
	})
}

func TestUnequalNoiseRaisesFewAlarms(t *testing.T) {
	testenv.Long(t)
	forEach(t, []noise{bimodal, noisyBase, noisyEnd, growing}, func(t *testing.T, n noise, random *rand.Rand) {
		amdahl := func(l float64) float64 { return 0.01 + 0.99/l }
		for _, repeats := range []int{3, 7} {
			var alarms, peaks, fits rate
			for range trials {
				now := n.measure(random, amdahl, paperCounts, repeats)
				c, err := Compare(now, n.measure(random, amdahl, paperCounts, repeats), 0.05)
				alarms.add(err != nil || !c.Passed)
				peaks.add(now.Series[0].Boundary.Reached)
				fits.add(slices.ContainsFunc(now.Series[0].Fits, func(f Fit) bool { return f.Boundary > 0 }))
			}
			alarms.within(t, fmt.Sprint("false alarms, ", repeats, " repeats"), 0, 0.05)
			peaks.within(t, fmt.Sprint("peaks, ", repeats, " repeats"), 0, 0.049)
			fits.within(t, fmt.Sprint("fitted peaks, ", repeats, " repeats"), 0, 0.049)
		}
	})
}
