package runner

import (
	"context"
	"errors"
	"math"
	"slices"

	"lpscale/harness/catalog"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/comm/local"
	"lpscale/solver/comm/sim"
	"lpscale/solver/lp"
)

// NetworkProbe takes the place of a solver, and times messages between two ranks. The figures of
// its result are latency, bandwidth and overhead.
var NetworkProbe = catalog.Solver{Solver: networkProbe{}, Source: "probe"}

type networkProbe struct{}

func (networkProbe) Traits() solver.Traits { return solver.Traits{Layout: solver.MasterWorker} }

func (networkProbe) Admit(lp.Shape, int) (float64, error) { return 0, nil }

func (networkProbe) Load(_ context.Context, c comm.Comm, _ *lp.Problem) (solver.Run, error) {
	return func(context.Context) (solver.Result, error) {
		const burst, long = 200, 1 << 19
		roundTrip, err := exchange(c, 1, 1, 2001)
		stream, streamErr := exchange(c, 1, burst, 51)
		bulk, bulkErr := exchange(c, long, 1, 21)
		// A round trip is two latencies and four overheads; each further message of a burst is one overhead.
		overhead := min(max(0, stream-roundTrip)/(burst-1), roundTrip/4)
		figures := []solver.Figure{
			{Name: "latency", Value: roundTrip/2 - 2*overhead},
			{Name: "bandwidth", Value: 8 * long / max(bulk-roundTrip, 1e-9)},
			{Name: "overhead", Value: overhead},
		}
		return solver.Result{Status: solver.Limit, Figures: figures}, errors.Join(err, streamErr, bulkErr)
	}, nil
}

// exchange returns the median time to send some messages of a length and get a short answer.
func exchange(c comm.Comm, length, messages, tries int) (float64, error) {
	buf := lp.Filled(length, 1)
	answers := make([]float64, c.Size())
	times := make([]float64, tries)
	for try := range times {
		start := c.Clock()
		for range messages {
			if err := c.Bcast(buf); err != nil {
				return 0, err
			}
		}
		if err := c.Gather(answers, buf[:1]); err != nil {
			return 0, err
		}
		times[try] = c.Clock().Since(start).Now
	}
	return median(times), nil
}

// Rate returns the operations that a solver does in a second on one worker of this machine.
func Rate(ctx context.Context, s solver.Solver, p *lp.Problem) (float64, error) {
	ranks := s.Traits().Layout.Ranks(1)
	// The time on a machine that does one operation a second is their number.
	counter := sim.Cluster{Machine: sim.Machine{Bandwidth: math.Inf(1), Rate: 1}, CountWork: true}
	counted, err := measureAll(ctx, counter.Run, ranks, s, p)
	if err != nil {
		return 0, err
	}
	times := make([]float64, 7)
	for i := range times {
		out, err := measureAll(ctx, local.Run, ranks, s, p)
		if err != nil {
			return 0, err
		}
		times[i] = out.Seconds
	}
	return counted.Seconds / median(times), nil
}

// median sorts the values and returns the middle one, or the larger of two.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}
