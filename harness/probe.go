package harness

import (
	"context"
	"errors"
	"slices"

	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

// probeSource stands for the probe in a task.
const probeSource = "probe"

// probe times messages between two ranks. Its figures are latency, bandwidth and overhead.
type probe struct{}

func (probe) Traits() solver.Traits                { return solver.Traits{Layout: solver.MasterWorker} }
func (probe) Admit(lp.Shape, int) (float64, error) { return 0, nil }

func (probe) Load(_ context.Context, c comm.Comm, _ *lp.Problem) (solver.Run, error) {
	return func(context.Context) (solver.Result, error) {
		const burst, long = 200, 1 << 19
		trip, err := exchange(c, 1, 1, 2001)
		stream, streamErr := exchange(c, 1, burst, 51)
		bulk, bulkErr := exchange(c, long, 1, 21)
		// A round trip is two latencies and four overheads; each further message of a burst is one overhead.
		overhead := min(max(0, stream-trip)/(burst-1), trip/4)
		return solver.Result{Status: solver.Limit, Figures: []solver.Figure{
			{Name: "latency", Value: trip/2 - 2*overhead}, {Name: "bandwidth", Value: 8 * long / max(bulk-trip, 1e-9)}, {Name: "overhead", Value: overhead},
		}}, errors.Join(err, streamErr, bulkErr)
	}, nil
}

// exchange returns the median time to send some messages of a length and get a short answer.
func exchange(c comm.Comm, length, messages, tries int) (float64, error) {
	buf, answers, times := lp.Filled(length, 1), make([]float64, c.Size()), make([]float64, tries)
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
	slices.Sort(times)
	return times[tries/2], nil
}
