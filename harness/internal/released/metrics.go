package released

import (
	"slices"

	"lpscale/harness/internal/metric"
	"lpscale/harness/store"
	"lpscale/solver"
)

// Metrics returns all that a good run has measured besides its result. Records still hold the metrics of the
// first releases in their own fields, and any newer metric in the list Metrics.
func Metrics(r *store.Record) []metric.Value {
	var all []metric.Value
	for _, f := range r.Phases {
		all = append(all, metric.Phase(f.Name).Of(f.Value))
	}
	if v := r.Verification; v != nil {
		all = append(all, metric.Iterations.Of(float64(r.Iterations)))
		if v.Claim == solver.Optimal {
			all = append(all, metric.Error.Of(v.Gap))
		}
	}
	figures := slices.Clone(r.Figures)
	isPace := func(f solver.Figure) bool { return f.Name == metric.SecondsPerIteration.Name }
	if i := slices.IndexFunc(figures, isPace); i >= 0 {
		all = append(all, metric.SecondsPerIteration.Of(figures[i].Value))
		figures = slices.Delete(figures, i, i+1)
	} else if r.Iterations > 0 && r.Seconds > 0 && r.Unit == "" {
		all = append(all, metric.SecondsPerIteration.Of(r.Seconds/float64(r.Iterations)))
	}
	all = append(all, TrackingMetrics(r.Tracking)...)
	for _, f := range figures {
		all = append(all, metric.Metric{Name: f.Name, Better: metric.Lower}.Of(f.Value))
	}
	return append(all, r.Metrics...)
}

// TrackingMetrics returns the metrics of a run that has followed a drifting problem. k is nil for any other run.
func TrackingMetrics(k *store.Tracking) []metric.Value {
	if k == nil {
		return nil
	}
	return []metric.Value{
		metric.RoundsPerSecond.Of(k.RoundsPerSecond),
		metric.MedianError.Of(k.MedianError),
		metric.MaxError.Of(k.MaxError),
	}
}
