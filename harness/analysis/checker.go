package analysis

import (
	"slices"

	"lpscale/harness/internal/curve"
	"lpscale/harness/internal/warning"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// checker builds a Comparison, series by series.
type checker struct {
	Comparison
	gate       Gate
	alpha      float64
	failed     map[pointName]bool
	directions []Direction
	// hasCurve is set once a series has been compared at several counts.
	hasCurve bool
	warnings warning.Set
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

// addSummaryWarnings takes over the warnings of the two summaries.
func (c *checker) addSummaryWarnings(current, baseline []string) {
	for _, w := range current {
		side := "current: "
		if slices.Contains(baseline, w) {
			side = "current and baseline: "
		}
		c.Warnings = append(c.Warnings, side+w)
	}
	for _, w := range baseline {
		if !slices.Contains(current, w) {
			c.Warnings = append(c.Warnings, "baseline: "+w)
		}
	}
}

func (c *checker) add(s Series, changes ...Change) {
	for _, change := range changes {
		c.Changes = append(c.Changes, change.forSeries(s))
	}
}

// forSeries completes a change with what its series says. A change of the times of a rate becomes a change of that
// rate.
func (c Change) forSeries(s Series) Change {
	c.Series = s.Label()
	c.Predicted, c.Counts = s.Predicted, s.Counts
	if rate, isTime := rateOf[c.Quantity]; isTime && s.Unit != "" {
		c = c.inUnitsOf(s.Result())
		c.Quantity = rate
	}
	return c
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

// checkKinds refuses two series that measure different things, and warns of two that may.
func (c *checker) checkKinds(now, old Series) error {
	if now.Label() != old.Label() {
		c.warnings.AddPredicate(now.subject(), warning.OtherSeries, "is compared with the baseline's %s", old.Label())
	}
	contrast := contrastOf(now, old)
	c.Unsettled = c.Unsettled || contrast.isDoubtful()
	for _, d := range contrast {
		c.warnings.AddPredicate(now.subject(), "", "%s", d.predicate("the baseline"))
	}
	return contrast.refusal(now.Label(), "the baseline's "+old.Label())
}

// compare notes the changes from old to now, which is nil for a series that is missing.
func (c *checker) compare(now *Series, old Series) error {
	if now == nil {
		c.add(old, Change{Quantity: PointMissing, Regression: true})
		return nil
	}
	if err := c.checkKinds(*now, old); err != nil {
		return err
	}
	if err := c.checkPoints(*now, old); err != nil {
		return err
	}
	if base, ok := now.Point(old.Base.Workers); !ok || base.Bound {
		return nil // without that base no speedup is comparable
	}
	if now.Base.Workers != old.Base.Workers {
		return fault.Requestf("%s has its base at %s and the baseline at %s, "+
			"so their speedups cannot be compared; use the same smallest count",
			now.Label(), now.noun().Count(now.Base.Workers), old.noun().Count(old.Base.Workers))
	}
	if old.Points[0].Bound {
		return fault.Requestf("the baseline's base time of %s is only a bound; make it again with a longer timeout",
			old.Label())
	}

	p := c.pair(c.gate, *now, old, now.curve(), old.curve(), "they")
	for scope, sensitivity := range map[Scope]Sensitivity{GateScaling: p.compareScaling(), GateTime: p.compareTimes()} {
		if c.Gate == scope || c.Gate == GateBoth {
			c.noteSensitivity(sensitivity)
		}
	}
	c.hasCurve = c.hasCurve || len(p.slowdowns) > 1
	if c.Gate == GateScaling && len(p.slowdowns) < 2 && !now.IsSequential() {
		c.Unsettled = true
		c.warnings.AddPredicate(now.subject(), "",
			"has only one count on both sides, which shows no scaling; add counts, or use --gate time")
	}
	c.weighOutliers(now.subject(), p)
	c.add(*now, p.changes...)
	c.Compared += len(p.slowdowns)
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
func (c *checker) weighOutliers(subject warning.Subject, p *pair) {
	if slices.ContainsFunc(p.suspects(), func(d suspect) bool { return d.now }) {
		c.Detectable.NeedsStreak = true
	}
	if counts := p.contestedCounts(); counts != nil {
		p.withdrawRegressions()
		c.Unsettled = true
		c.warnings.Add(subject, warning.Of(warning.LoneChange, subject.Noun, counts...))
	}
	if counts := p.unsteady(); counts != nil {
		c.Unsettled = true
		c.warnings.Add(subject, warning.Of(warning.Unsteady, subject.Noun, counts...))
	}
	if p.isMoreDisturbed() {
		c.Unsettled = true
		c.warnings.Add(subject, warning.Newf(warning.MoreDisturbed, "%d of %d runs were far slower than the rest, "+
			"against %d of %d in the baseline; either the machine was busier, or the program now stalls",
			len(p.disturbed.delays), p.disturbed.runs, len(p.disturbedBefore.delays), p.disturbedBefore.runs))
	}
}

// checkPoints notes the baseline's points that have failed or are missing.
func (c *checker) checkPoints(now, old Series) error {
	for _, p := range old.Points {
		failed := c.failed[pointName{series: now.Label(), workers: p.Workers}]
		after, ok := now.Point(p.Workers)
		otherSize := func(size, before string) error {
			return fault.Requestf("at %s %s cannot be compared with the baseline's %s; use the same sizes",
				now.noun().Count(p.Workers), size, before)
		}
		switch {
		case failed || after.Bound:
			c.add(now, Change{Quantity: PointFailed, Workers: p.Workers, Regression: true})
		case !ok && !p.Refined: // refined counts follow the peak, wherever that goes
			c.add(now, Change{Quantity: PointMissing, Workers: p.Workers, Regression: true})
		case !ok || now.Solver == "" || old.Solver == "": // a table names no sizes
		case after.Problem != p.Problem:
			return otherSize(after.Problem, p.Problem)
		case now.Weak && after.Paired != p.Paired && after.Paired != "" && p.Paired != "":
			return otherSize(after.Paired, p.Paired)
		}
	}
	return nil
}

// noteWrongAnswers fails every point that gave a wrong answer, whether the baseline has that point or not.
func (c *checker) noteWrongAnswers(current Summary) {
	isNoted := map[pointName]bool{}
	for _, change := range c.Changes {
		if change.Quantity == PointFailed {
			isNoted[pointName{series: change.Series, workers: change.Workers}] = true
		}
	}
	byLabel := map[string]Series{}
	for _, s := range current.Series {
		byLabel[s.Label()] = s
	}
	for _, f := range current.Failed {
		if at := (pointName{series: f.Series, workers: f.Workers}); f.Status == store.Wrong && !isNoted[at] {
			isNoted[at] = true
			change := Change{Quantity: PointFailed, Workers: f.Workers, Regression: true}.forSeries(byLabel[f.Series])
			change.Series = f.Series
			c.Changes = append(c.Changes, change)
		}
	}
}

// pair pairs a curve of a current series with one of the baseline's, and says what it takes from the gate's Noise.
// values names what the curves hold.
func (c *checker) pair(g Gate, now, old Series, after, before curve.Curve, values string) *pair {
	noise := func(s Series, own, peer curve.Curve) noiseModel {
		m := newNoiseModel(own, peer, c.Noise)
		assume := func(what string) {
			c.warnings.AddPredicate(s.subject(), "",
				"has too few %s to show how %s vary, so that is taken from --noise as %s",
				what, values, text.BriefPercent(c.Noise))
		}
		if m.assumesRuns {
			assume("runs a count")
		}
		if m.assumesJobs || m.shared > 0 && c.Gate != GateScaling {
			assume("jobs a count")
		}
		return m
	}
	return newPair(g, after, before, noise(now, after, before), noise(old, before, after), c.alpha)
}
