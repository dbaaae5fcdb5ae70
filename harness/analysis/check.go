package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"lpscale/harness/internal/dimension"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// Scope is what a Gate fails on. Changes of the other kind are listed too.
type Scope string

// The scopes.
const (
	GateScaling Scope = "scaling" // the boundary, the peak speedup and the efficiencies
	GateTime    Scope = "time"    // T(L)
	GateBoth    Scope = "both"
)

// Gate is a regression check.
type Gate struct {
	// Scope is GateScaling if it is empty.
	Scope Scope
	// Tolerance is the share by which a figure may get worse.
	Tolerance float64
	// Noise is the relative standard deviation of a run, and of a job, where the data cannot show it.
	Noise float64
	// Strict fails a comparison that is inconclusive.
	Strict bool
	// Metrics names further metrics that may not get worse, separated by commas.
	Metrics string
}

// Comparison is the verdict of a regression check.
type Comparison struct {
	Format    int     `json:"format"`
	Passed    bool    `json:"passed"`
	Tolerance float64 `json:"tolerance"`
	// Compared counts the points that both sides have.
	Compared int      `json:"compared"`
	Changes  []Change `json:"changes"`
	Warnings []string `json:"warnings,omitempty"`

	// Readings say which columns were taken from tables of timings.
	Readings []string `json:"readings,omitempty"`
	Gate     Scope    `json:"gate"`
	Metrics  []string `json:"metrics,omitempty"`
	Noise    float64  `json:"noise"`
	// Detectable is that of the noisiest series.
	Detectable Sensitivity `json:"detectable"`
	// Inconclusive is set where there is no regression, but one of twice the tolerance might have been
	// missed, or lie in the runs that were set aside as outliers.
	Inconclusive bool `json:"inconclusive"`
	// EveryCount is set where every series is faster, or slower, at every count.
	EveryCount Direction `json:"every_count,omitempty"`
}

// Sensitivity is the smallest share by which a gated figure could get worse and be caught 95 times in 100.
type Sensitivity struct {
	AtAllCounts float64 `json:"at_all_counts"`
	AtOneCount  float64 `json:"at_one_count"`
	// NeedsStreak is set where all the runs of a count may be outliers, so that AtOneCount holds only of a
	// change that three counts in a row share.
	NeedsStreak bool `json:"needs_streak,omitempty"`
}

// Direction is the way in which times have changed.
type Direction string

// The directions.
const (
	Faster Direction = "faster"
	Slower Direction = "slower"
)

// Quantity is what a Change is in.
type Quantity string

// The quantities. A missing or failed point has no values. A mean is geometric, over the counts, and
// is listed only if no single count has changed enough.
const (
	BoundaryMoved       Quantity = "boundary"
	PeakMoved           Quantity = "peak speedup"
	EfficiencyMoved     Quantity = "efficiency"
	MeanEfficiencyMoved Quantity = "mean efficiency"
	BaseTimeMoved       Quantity = "base time"
	TimeMoved           Quantity = "time"
	MeanTimeMoved       Quantity = "mean time"
	RateMoved           Quantity = "rate"
	MeanRateMoved       Quantity = "mean rate"
	MetricMoved         Quantity = "metric"
	MeanMetricMoved     Quantity = "mean metric"
	PointMissing        Quantity = "missing"
	PointFailed         Quantity = "failed"
)

var rateOf = map[Quantity]Quantity{BaseTimeMoved: RateMoved, TimeMoved: RateMoved, MeanTimeMoved: MeanRateMoved}

// Change is something that moved by more than the noise and the tolerance, either way.
type Change struct {
	Series string `json:"series"`
	// BaselineSeries is set where one of the two series is also compared with a third.
	BaselineSeries string   `json:"baseline_series,omitempty"`
	Quantity       Quantity `json:"quantity"`
	// Workers is 0 for what concerns a whole series.
	Workers  int     `json:"workers,omitempty"`
	Baseline float64 `json:"baseline,omitempty"`
	Current  float64 `json:"current,omitempty"`
	// Metric is set where the change is in a metric that the gate names. Unit is that of the metric, or of a rate.
	Metric     string `json:"metric,omitempty"`
	Unit       string `json:"unit,omitempty"`
	Predicted  bool   `json:"predicted"`
	Regression bool   `json:"regression"`
	// Unconfirmed is set on what would be a regression if it did not rest on runs that may be outliers.
	Unconfirmed bool `json:"unconfirmed,omitempty"`
}

// Compare is Gate.Compare with the default scope and noise.
func Compare(current, baseline Summary, tolerance float64) (Comparison, error) {
	return Gate{Tolerance: tolerance, Noise: DefaultNoise}.Compare(current, baseline)
}

func (g Gate) validate() error {
	scopes := []string{string(GateScaling), string(GateTime), string(GateBoth)}
	switch {
	case !(g.Tolerance >= 0 && g.Tolerance < 1):
		return fault.Requestf("--tolerance is %v; give a share from 0 to below 1, such as 0.05", g.Tolerance)
	case !(g.Noise >= 0 && g.Noise < 1):
		return fault.Requestf("--noise is %v; give a share from 0 to below 1, such as 0.03", g.Noise)
	case !slices.Contains(scopes, string(g.Scope)):
		return fault.Requestf("--gate cannot be %s; %s",
			text.Quote(string(g.Scope)), text.Suggest(string(g.Scope), scopes))
	}
	return nil
}

// Compare compares current results with a baseline. An error says that the two cannot be compared.
func (g Gate) Compare(current, baseline Summary) (Comparison, error) {
	g.Scope = cmp.Or(g.Scope, GateScaling)
	c := checker{
		Comparison: Comparison{
			Format:    current.Format,
			Tolerance: g.Tolerance,
			Changes:   []Change{},
			Readings:  slices.Compact(slices.Concat(current.Readings, baseline.Readings)),
			Gate:      g.Scope,
			Metrics:   g.metricNames(),
			Noise:     g.Noise,
		},
		gate:   g,
		failed: failedPoints(current),
	}
	if err := g.validate(); err != nil {
		return c.Comparison, err
	}
	current = current.Upgraded()
	baseline = baseline.Upgraded()
	series := slices.DeleteFunc(slices.Clone(baseline.Series), func(s Series) bool { return len(s.Points) == 0 })
	if len(series) == 0 {
		return c.Comparison, fault.Requestf("the baseline has no verified run, so nothing could fail against it; " +
			"make it from a sweep that succeeded")
	}
	pairs, unpaired, err := pairSeries(current.Series, baseline.Series)
	if err = cmp.Or(err, g.checkMetrics(series), checkMeasured(current.Series)); err != nil {
		return c.Comparison, err
	}
	gates := 1 + len(c.Metrics)
	if g.Scope == GateBoth {
		gates++
	}
	c.alpha = falseAlarmRate / float64(len(pairs)*gates)
	for _, w := range current.AllWarnings() {
		c.warnf("current: %s", w)
	}
	for _, w := range baseline.AllWarnings() {
		c.warnf("baseline: %s", w)
	}
	for _, s := range unpaired {
		c.warnf("%s is not in the baseline, so it is not compared; make a new baseline to guard it", s.Label())
	}
	if err := c.compareAll(pairs); err != nil {
		return c.Comparison, err
	}
	if len(slices.Compact(c.directions)) == 1 {
		c.EveryCount = c.directions[0]
	}
	regressed := anyRegression(c.Changes)
	isBlunt := c.Detectable.AtAllCounts > 2*g.Tolerance+1e-12
	c.Inconclusive = !regressed && (c.Inconclusive || isBlunt)
	c.Passed = !regressed && (!g.Strict || !c.Inconclusive)
	return c.Comparison, nil
}

// checkMeasured refuses results in which the present build of a program has made no run. Each command is a program of
// its own, and all Go solvers are one.
func checkMeasured(current []Series) error {
	program := func(s Series) string {
		if s.Solver == "command" {
			return s.Label()
		}
		return ""
	}
	for _, group := range dimension.Group(current, program) {
		runs, reused := 0, 0
		for _, i := range group {
			reused += current[i].ReusedRuns
			for _, p := range current[i].Points {
				runs += p.Runs
			}
		}
		if reused > 0 && reused >= runs {
			return fault.Requestf("another build made every run of %s, so the build that last ran the sweep has not "+
				"been measured; run the sweep into a new folder with --out, and check that", current[group[0]].Label())
		}
	}
	return nil
}

// checker builds a Comparison, series by series.
type checker struct {
	Comparison
	gate       Gate
	alpha      float64
	failed     map[pointName]bool
	directions []Direction
}

// pointName names a point within a summary.
type pointName struct {
	series  string
	workers int
}

// failedPoints returns the points of a summary that have a failed run. The first two releases named the series of a
// failure without its Source, so such a failure counts for every series that it could be of.
func failedPoints(s Summary) map[pointName]bool {
	labels := map[string][]string{}
	for _, series := range s.Series {
		labels[series.Identity.Label()] = append(labels[series.Identity.Label()], series.Label())
	}
	for _, series := range s.Series {
		labels[series.Label()] = []string{series.Label()}
	}
	failed := map[pointName]bool{}
	for _, f := range s.Failed {
		for _, label := range labels[f.Series] {
			failed[pointName{series: label, workers: f.Workers}] = true
		}
	}
	return failed
}

func (c *checker) warnf(format string, args ...any) {
	if w := fmt.Sprintf(format, args...); !slices.Contains(c.Warnings, w) {
		c.Warnings = append(c.Warnings, w)
	}
}

func (c *checker) add(s Series, changes ...Change) {
	for _, change := range changes {
		change.Series = s.Label()
		change.Predicted = s.Predicted
		if rate, isTime := rateOf[change.Quantity]; isTime && s.Unit != "" {
			change = change.in(s.Result())
			change.Quantity = rate
		}
		c.Changes = append(c.Changes, change)
	}
}

func (c *checker) compareAll(pairs []match) error {
	uses := map[*Series]int{}
	for _, pair := range pairs {
		uses[pair.now]++
		uses[pair.old]++
	}
	for _, pair := range pairs {
		first := len(c.Changes)
		if err := c.compare(pair.now, *pair.old); err != nil {
			return err
		}
		for i := first; i < len(c.Changes) && pair.now != nil && uses[pair.now]+uses[pair.old] > 2; i++ {
			c.Changes[i].BaselineSeries = pair.old.Label()
		}
	}
	return nil
}

// compare notes the changes from old to now, which is nil for a series that is missing.
func (c *checker) compare(now *Series, old Series) error {
	if now == nil {
		c.add(old, Change{Quantity: PointMissing, Regression: true})
		return nil
	}
	if now.Label() != old.Label() {
		c.warnf("%s is compared with the baseline's %s", now.Label(), old.Label())
	}
	if now.Unit != old.Unit || now.Weak != old.Weak {
		return fault.Requestf("%s and the baseline's %s differ in their unit or kind of scaling; "+
			"read both in the same way", now.Label(), old.Label())
	}
	if now.Counts != old.Counts && now.Counts != "" && old.Counts != "" {
		c.warnf("%s counts %s, but the baseline %s", now.Label(), now.Counts, old.Counts)
	}
	if now.model() != old.model() && now.model() != "" && old.model() != "" {
		c.warnf("the network model has changed: %s has collectives: %s, and the baseline %s; "+
			"make a new baseline, or set sim.collectives to %[3]s", now.Label(), now.model(), old.model())
	}
	if err := c.checkPoints(*now, old); err != nil {
		return err
	}
	if base, ok := now.Point(old.Base.Workers); !ok || base.Bound {
		return nil // without that base no speedup is comparable
	}
	if now.Base.Workers != old.Base.Workers {
		return fault.Requestf("%s has its base at L=%d and the baseline at L=%d, "+
			"so their speedups cannot be compared; use the same smallest count",
			now.Label(), now.Base.Workers, old.Base.Workers)
	}
	if old.Points[0].Bound {
		return fault.Requestf("the baseline's base time of %s is only a bound; make it again with a longer timeout",
			old.Label())
	}

	p := newPair(c.gate, *now, old, c.noise(*now, old, "they"), c.noise(old, *now, "they"), c.alpha)
	for scope, sensitivity := range map[Scope]Sensitivity{GateScaling: p.compareScaling(), GateTime: p.compareTimes()} {
		if c.Gate == scope || c.Gate == GateBoth {
			c.noteSensitivity(sensitivity)
		}
	}
	c.weighOutliers(now.Label(), p)
	c.add(*now, p.changes...)
	c.Compared += len(p.now)
	c.directions = append(c.directions, p.direction())
	for _, name := range c.Metrics {
		if err := c.compareMetric(*now, old, name); err != nil {
			return err
		}
	}
	return nil
}

// noteSensitivity keeps the sensitivity of the bluntest test.
func (c *checker) noteSensitivity(s Sensitivity) {
	c.Detectable.AtAllCounts = max(c.Detectable.AtAllCounts, s.AtAllCounts)
	c.Detectable.AtOneCount = max(c.Detectable.AtOneCount, s.AtOneCount)
}

// weighOutliers notes where outliers and a change cannot be told apart.
func (c *checker) weighOutliers(label string, p *pair) {
	if slices.ContainsFunc(p.doubts(), func(d doubt) bool { return d.now }) {
		c.Detectable.NeedsStreak = true
	}
	if counts := p.contestedCounts(); counts != nil {
		p.withdrawRegressions()
		c.Inconclusive = true
		c.warnf("%s: whether it has regressed rests on the runs at L=%v alone, which may be outliers; "+
			"take more repeats, on both sides", label, counts)
	}
	if counts := p.unsteady(); counts != nil {
		c.Inconclusive = true
		c.warnf("%s: at L=%v half the runs or more were far slower than the rest, and are taken for outliers; "+
			"repeat the sweep to tell that from a change", label, counts)
	}
	if p.isMoreDisturbed() {
		c.Inconclusive = true
		c.warnf("%s: %d of %d runs were far slower than the rest, against %d of %d in the baseline; "+
			"either the machine was busier, or the program now stalls", label,
			len(p.disturbed.delays), p.disturbed.runs, len(p.disturbedBefore.delays), p.disturbedBefore.runs)
	}
}

// checkPoints notes the baseline's points that have failed or are missing.
func (c *checker) checkPoints(now, old Series) error {
	for _, p := range old.Points {
		failed := c.failed[pointName{series: now.Label(), workers: p.Workers}]
		after, ok := now.Point(p.Workers)
		switch {
		case failed || after.Bound:
			c.add(now, Change{Quantity: PointFailed, Workers: p.Workers, Regression: true})
		case !ok && !p.Refined: // refined counts follow the peak, wherever that goes
			c.add(now, Change{Quantity: PointMissing, Workers: p.Workers, Regression: true})
		case ok && after.Problem != p.Problem && now.Solver != "" && old.Solver != "": // a table names no sizes
			return fault.Requestf("at L=%d %s cannot be compared with the baseline's %s; use the same sizes",
				p.Workers, after.Problem, p.Problem)
		}
	}
	return nil
}

// noise returns the model of a series, and says what it takes from the gate's Noise. subject names what varies.
func (c *checker) noise(s, peer Series, subject string) noiseModel {
	m := newNoiseModel(s, peer, c.Noise)
	assume := func(what string) {
		c.warnf("%s has too few %s to show how %s vary, so that is taken from --noise as %.3g%%",
			s.Label(), what, subject, 100*c.Noise)
	}
	if m.assumesRuns {
		assume("runs a count")
	}
	if m.assumesJobs || m.shared > 0 && c.Gate != GateScaling {
		assume("jobs a count")
	}
	return m
}
