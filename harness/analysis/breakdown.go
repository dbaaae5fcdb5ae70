package analysis

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"lpscale/harness/internal/curve"
	"lpscale/harness/internal/metric"
	"lpscale/harness/store"
	"lpscale/solver"
)

// Breakdown says where the time of the median run goes. The shares add up to 1.
type Breakdown struct {
	// Compute is the share in which the average worker computes.
	Compute float64 `json:"compute"`
	// Imbalance is how much longer the slowest worker computes.
	Imbalance float64 `json:"imbalance"`
	// Communication is the rest.
	Communication float64 `json:"communication"`
	Master        float64 `json:"master"`
}

func breakdown(records []*store.Record) *Breakdown {
	r := medianRun(records)
	workers, master := r.Compute, 0.0
	if r.Layout == solver.MasterWorker && len(workers) > 0 {
		master, workers = workers[0], workers[1:]
	}
	if len(workers) == 0 || r.Layout == solver.Sequential {
		return nil
	}
	// Ranks' totals hide an imbalance that moves from rank to rank; a solver's own count does not.
	// While the master computes too, the time is its own.
	mean := max(0, stat.Mean(workers, nil)-r.Overlap)
	slowest := max(slices.Max(workers), r.Critical) - r.Overlap
	total := max(r.Seconds, master+slowest)
	return &Breakdown{
		Compute:       mean / total,
		Imbalance:     max(0, slowest-mean) / total,
		Communication: max(0, total-master-slowest) / total,
		Master:        master / total,
	}
}

// Phase is the median time of a part of the solve, and that part's own speedup.
type Phase struct {
	Name    string  `json:"name"`
	Seconds float64 `json:"seconds"`
	Speedup float64 `json:"speedup,omitempty"`
	// Share is of the point's time. It is of the sum of the phases where that is longer. A rate gives no time, and so
	// no shares.
	Share float64 `json:"share,omitempty"`
}

// addPhases lists the phases among a point's metrics. c is the series' curve.
func (s *Series) addPhases(p *Point, c curve.Curve) {
	c.Metric = metric.Seconds // a phase is a time, even where the result is a rate
	total := 0.0
	for _, m := range s.MetricList {
		own, ok := p.Metrics[m.Name]
		if !ok || !m.IsPhase {
			continue
		}
		phase := Phase{Name: m.Name, Seconds: own.Value}
		base := s.Points[c.Base].Metrics[m.Name]
		if own.Value > 0 {
			phase.Speedup = c.SpeedupOf(p.Workers, base.Value, own.Value)
		}
		p.Phases = append(p.Phases, phase)
		total += own.Value
	}
	if s.Result() != metric.Seconds {
		return
	}
	if total > 1.05*p.Seconds {
		s.warnf("the phases add up to more than the time, so their shares are of their own sum; " +
			"leave out a timer that includes others, and check their unit")
	}
	total = max(total, p.Seconds)
	for i := 0; i < len(p.Phases) && total > 0; i++ {
		p.Phases[i].Share = p.Phases[i].Seconds / total
	}
}

// LargestLoss names the largest share that is not Compute.
func (b Breakdown) LargestLoss() (name string, share float64) {
	share = max(b.Imbalance, b.Communication, b.Master)
	switch share {
	case b.Communication:
		return "communication", share
	case b.Imbalance:
		return "imbalance", share
	default:
		return "the master's own work", share
	}
}
