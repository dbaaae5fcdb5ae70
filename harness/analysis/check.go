package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"lpscale/internal/fault"
)

// falseAlarmRate is the chance that noise alone fails a whole comparison, divided among its points.
const falseAlarmRate = 0.02

// Comparison is the verdict of a regression check.
type Comparison struct {
	Format    int     `json:"format"`
	Passed    bool    `json:"passed"`
	Tolerance float64 `json:"tolerance"`
	// Compared counts the points that both sides have.
	Compared int      `json:"compared"`
	Changes  []Change `json:"changes"`
	Warnings []string `json:"warnings,omitempty"`
}

// Quantity names the measure that changed.
type Quantity string

// The quantities. A missing or failed point has no values; a change of base time fails nothing.
const (
	BoundaryMoved   Quantity = "boundary"
	PeakMoved       Quantity = "peak speedup"
	EfficiencyMoved Quantity = "efficiency"
	BaseTimeMoved   Quantity = "base time"
	PointMissing    Quantity = "missing"
	PointFailed     Quantity = "failed"
)

// Change is something that moved by more than the noise and the tolerance, either way.
type Change struct {
	Series   string   `json:"series"`
	Quantity Quantity `json:"quantity"`
	// Workers is 0 for what concerns a whole series.
	Workers    int     `json:"workers,omitempty"`
	Baseline   float64 `json:"baseline,omitempty"`
	Current    float64 `json:"current,omitempty"`
	Predicted  bool    `json:"predicted"`
	Regression bool    `json:"regression"`
}

// Compare compares current results with a baseline. tolerance is the share by which a figure may
// fall. An error says that the two cannot be compared.
func Compare(current, baseline Summary, tolerance float64) (Comparison, error) {
	c := Comparison{Format: current.Format, Tolerance: tolerance, Changes: []Change{}}
	if !(tolerance >= 0 && tolerance < 1) {
		return c, fault.Requestf("--tolerance is %v; give a share from 0 to below 1, such as 0.05", tolerance)
	}
	points := 0
	for _, s := range baseline.Series {
		points += len(s.Points)
	}
	if points == 0 {
		return c, fault.Requestf("the baseline has no verified run, so nothing could fail against it; " +
			"make it from a sweep that succeeded")
	}
	threshold := distuv.UnitNormal.Quantile(1 - falseAlarmRate/float64(points))
	for _, old := range baseline.Series {
		if len(old.Points) == 0 {
			continue
		}
		now, err := matchSeries(old, current.Series, baseline.Series)
		if err != nil {
			return c, err
		}
		if now == nil {
			c.Changes = append(c.Changes, Change{
				Series:     old.Label(),
				Quantity:   PointMissing,
				Predicted:  old.Predicted,
				Regression: true,
			})
			continue
		}
		if now.Identity.Label() != old.Identity.Label() {
			w := fmt.Sprintf("%s is compared with the baseline's %s", now.Label(), old.Label())
			c.Warnings = append(c.Warnings, w)
		}
		if err := c.compareSeries(*now, old, current.Failed, threshold); err != nil {
			return c, err
		}
	}
	c.Passed = !slices.ContainsFunc(c.Changes, func(ch Change) bool { return ch.Regression })
	return c, nil
}

// compareSeries records the changes from old to now. threshold is in standard errors.
func (c *Comparison) compareSeries(now, old Series, failures []Failure, threshold float64) error {
	add := func(q Quantity, workers int, before, after float64, regression bool) {
		c.Changes = append(c.Changes, Change{
			Series:     now.Label(),
			Quantity:   q,
			Workers:    workers,
			Baseline:   before,
			Current:    after,
			Predicted:  now.Predicted,
			Regression: regression,
		})
	}
	for _, p := range old.Points {
		failed := slices.ContainsFunc(failures, func(f Failure) bool {
			return f.Series == now.Identity.Label() && f.Workers == p.Workers
		})
		after, ok := now.Point(p.Workers)
		switch {
		case failed:
			add(PointFailed, p.Workers, 0, 0, true)
		case !ok && !p.Refined: // refined counts follow the peak, wherever that goes
			add(PointMissing, p.Workers, 0, 0, true)
		case ok && after.Problem != p.Problem:
			return fault.Requestf("at L=%d %s cannot be compared with the baseline's %s; use the same sizes",
				p.Workers, after.Problem, p.Problem)
		}
	}
	if _, ok := now.Point(old.Base.Workers); !ok {
		return nil // without that base no speedup is comparable
	}
	if now.Base.Workers != old.Base.Workers {
		return fault.Requestf("%s has its base at L=%d and the baseline at L=%d, "+
			"so their speedups cannot be compared; use the same smallest count",
			now.Label(), now.Base.Workers, old.Base.Workers)
	}
	nowStdErr := c.standardError(now)
	oldStdErr := c.standardError(old)
	moved := func(after, before Point) bool {
		ratio := after.Speedup / before.Speedup
		stdErr := math.Hypot(nowStdErr(after), oldStdErr(before))
		return math.Abs(ratio-1) > c.Tolerance+1e-12 && math.Abs(math.Log(ratio)) > threshold*stdErr
	}
	a, b := now.Boundary, old.Boundary
	shift, stdErr := speedupShift(now, old, nowStdErr, oldStdErr)
	fell := hasFallen(now, old, shift < -threshold*stdErr)
	rose := cmp.Or(a.Low, a.Workers) > cmp.Or(b.High, b.Workers) && b.Reached
	if (fell || rose) && math.Abs(float64(a.Workers)/float64(b.Workers)-1) > c.Tolerance {
		add(BoundaryMoved, 0, float64(b.Workers), float64(a.Workers), fell)
	}
	nowPeak, _ := now.Point(a.Workers)
	oldPeak, _ := old.Point(b.Workers)
	if moved(nowPeak, oldPeak) {
		add(PeakMoved, 0, oldPeak.Speedup, nowPeak.Speedup, nowPeak.Speedup < oldPeak.Speedup)
	}
	for _, before := range old.Points {
		after, ok := now.Point(before.Workers)
		if !ok {
			continue
		}
		c.Compared++
		if moved(after, before) {
			add(EfficiencyMoved, before.Workers, before.Efficiency, after.Efficiency, after.Speedup < before.Speedup)
		}
	}
	if math.Abs(now.Base.Seconds/old.Base.Seconds-1) > c.Tolerance {
		add(BaseTimeMoved, now.Base.Workers, old.Base.Seconds, now.Base.Seconds, false)
	}
	return nil
}
