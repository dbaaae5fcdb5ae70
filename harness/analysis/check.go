package analysis

import (
	"cmp"
	"slices"

	"lpscale/harness/internal/warning"
	"lpscale/internal/fault"
	"lpscale/internal/list"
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
	// Detectable is the sensitivity of the noisiest series.
	Detectable Sensitivity `json:"detectable"`
	// Inconclusive is set where there is no regression, but one of twice the tolerance might have been
	// missed, or lie in the runs that were set aside as outliers, or where a series has no speedup to gate.
	Inconclusive bool `json:"inconclusive"`
	// Unsettled is set where it is inconclusive for more than its noise, so that a large change may have been missed.
	Unsettled bool `json:"unsettled,omitempty"`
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
	Workers int `json:"workers,omitempty"`
	// Counts is the series' noun, as in a summary. Base is the count that a speedup is measured from, unless that is 1.
	Counts string `json:"counts,omitempty"`
	Base   int    `json:"base,omitempty"`
	// IsAtLastCount is set where one of two boundaries is the last count that was compared, and so only a lower bound.
	IsAtLastCount bool    `json:"at_last_count,omitempty"`
	Baseline      float64 `json:"baseline,omitempty"`
	Current       float64 `json:"current,omitempty"`
	// Metric is set where the change is in a metric that the gate names. Unit is the unit of the metric, or of a rate.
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
	current.Series = upgradedSeries(current.Series)
	baseline.Series = upgradedSeries(baseline.Series)
	for i, s := range baseline.Series {
		if !s.hasTime() {
			baseline.Series[i].Points = nil
		}
	}
	series := list.Filter(baseline.Series, hasPoints)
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
	c.addSummaryWarnings(current.AllWarnings(), baseline.AllWarnings())
	for _, s := range unpaired {
		c.warnings.AddPredicate(s.subject(), "",
			"is not in the baseline, so it is not compared; make a new baseline to guard it")
	}
	if err := c.compareAll(pairs); err != nil {
		return c.Comparison, err
	}
	c.noteWrongAnswers(current)
	if g.Scope == GateScaling && !c.hasCurve && !c.Unsettled && c.Compared > 0 {
		c.Unsettled = true
		c.warnings.Addf(warning.Subject{},
			"sequential solvers have no speedup to compare; gate their times with --gate time")
	}
	if len(slices.Compact(c.directions)) == 1 {
		c.EveryCount = c.directions[0]
	}
	c.Warnings = append(c.Warnings, c.warnings.Merged(list.Map(current.Series, Series.subject))...)
	regressed := anyRegression(c.Changes)
	isInsensitive := c.Detectable.AtAllCounts > 2*g.Tolerance+1e-12
	c.Unsettled = c.Unsettled && !regressed
	c.Inconclusive = c.Unsettled || isInsensitive && !regressed
	c.Passed = !regressed && (!g.Strict || !c.Inconclusive)
	return c.Comparison, nil
}

// checkMeasured refuses results in which the present build of a program has made no run. Each command is a program of
// its own, and all Go solvers are one.
func checkMeasured(current []Series) error {
	program := func(s Series) string {
		if s.IsCommand() {
			return s.Label()
		}
		return ""
	}
	for _, group := range list.Group(current, program) {
		runs, reused := 0, 0
		for _, s := range group {
			reused += s.ReusedRuns
			for _, p := range s.Points {
				runs += p.Runs
			}
		}
		if reused > 0 && reused >= runs {
			return fault.Requestf("another build made every run of %s, so the build that last ran the sweep has not "+
				"been measured; run the sweep into a new folder with --out, and check that", group[0].Label())
		}
	}
	return nil
}
