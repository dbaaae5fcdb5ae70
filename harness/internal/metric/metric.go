// Package metric names what a run measures. A metric is a name, a unit and the direction that is better. Time is
// one metric among others: any metric that a record holds reaches the summaries, the figures and the gate.
package metric

import (
	"lpscale/internal/lazy"
	"lpscale/internal/list"
)

// Direction says which values of a metric are better.
type Direction string

// The directions.
const (
	Lower  Direction = "lower"
	Higher Direction = "higher"
)

// Metric describes one quantity.
type Metric struct {
	Name   string    `json:"name" yaml:"name"`
	Unit   string    `json:"unit" yaml:"unit,omitempty"`
	Better Direction `json:"better" yaml:"better"`
	// IsPhase marks a part of a run's time, in seconds.
	IsPhase bool `json:"phase,omitempty" yaml:"phase,omitempty"`
	// Reading is set on a metric that a program prints. It is a checksum of the way in which the output is read, so
	// that values which an earlier pattern found are not taken for those of the present one.
	Reading string `json:"reading,omitempty" yaml:"reading,omitempty"`
}

// Value is what one run has measured of a metric.
type Value struct {
	Metric
	Value float64 `json:"value"`
	// PrintedUnit is the unit of the value where the program has printed one and the configuration gives none.
	PrintedUnit string `json:"printed_unit,omitempty"`
}

// Of returns a value of the metric.
func (m Metric) Of(value float64) Value { return Value{Metric: m, Value: value} }

// IsPrinted reports whether a configuration reads the metric from a program's output.
func (m Metric) IsPrinted() bool { return m.Reading != "" }

// IsReadAs reports whether two printed metrics have the same values, whatever their units are called.
func (m Metric) IsReadAs(other Metric) bool {
	return m.Name == other.Name && m.Reading == other.Reading
}

// Unread says why a printed metric could not be read from the output of a run.
type Unread struct {
	Metric
	Cause string `json:"cause"`
}

// BuiltIn lists the metrics that the harness measures itself.
var BuiltIn []Metric

func define(name, unit string, better Direction) Metric {
	m := Metric{Name: name, Unit: unit, Better: better}
	BuiltIn = append(BuiltIn, m)
	return m
}

// The built-in metrics.
var (
	Seconds = define("seconds", "s", Lower)
	// Rate takes the place of Seconds where a program prints a throughput. Each series gives it its own unit.
	Rate = define("rate", "", Higher)
	// PeakMemory is the most that was resident in the largest process of a run.
	PeakMemory = define("peak_memory", "bytes", Lower)
	Iterations = define("iterations", "", Lower)
	// SecondsPerIteration is the time over the iterations, unless the solver reports a figure of this name.
	SecondsPerIteration = define("seconds_per_iteration", "s", Lower)
	// Error is the relative distance of the objective from the known optimum, or else from the dual bound.
	Error = define("error", "", Lower)

	// These three say how closely a drifting problem is followed.
	MedianError     = define("median_error", "", Lower)
	MaxError        = define("max_error", "", Lower)
	RoundsPerSecond = define("rounds_per_second", "1/s", Higher)
)

// Result returns the metric that speedups are taken from: the time, or a rate if that has a unit.
func Result(rateUnit string) Metric {
	if rateUnit == "" {
		return Seconds
	}
	rate := Rate
	rate.Unit = rateUnit
	return rate
}

// Phase returns the metric of a part of the time.
func Phase(name string) Metric { return Metric{Name: name, Unit: "s", Better: Lower, IsPhase: true} }

// Cost turns a value into one for which lower is better, and such a cost back into the value.
func (m Metric) Cost(value float64) float64 {
	if m.Better == Higher {
		return 1 / value
	}
	return value
}

// Names returns the name of each metric.
func Names(metrics []Metric) []string {
	return list.Map(metrics, func(m Metric) string { return m.Name })
}

var validName = lazy.Compile(`^[\pL\pN_]([\pL\pN_. -]{0,58}[\pL\pN_])?$`)

// IsName reports whether a configuration may give a metric this name, which also becomes part of a file's.
func IsName(name string) bool { return validName().MatchString(name) }
