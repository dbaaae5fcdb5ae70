package sim

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"lpscale/internal/testenv"
	"lpscale/solver/comm"
	"lpscale/solver/comm/internal/commtest"
)

var roundNumbers = Cluster{
	Machine:   Machine{Latency: 10, Bandwidth: 8, Overhead: 1, Rate: 100, ScalarRate: 10},
	CountWork: true,
}

func TestCollectives(t *testing.T) {
	for _, size := range []int{1, 2, 3, 7, 16} {
		for _, c := range []Cluster{roundNumbers, {Machine: roundNumbers.Machine}} {
			testenv.Must(t, c.Run(t.Context(), size, commtest.Exercise))
		}
	}
}

// A message of two numbers takes 1 to send, 10 in flight, 2 on the wire and 1 to receive.
func TestCollectiveTimes(t *testing.T) {
	two := func() []float64 { return make([]float64, 2) }
	for name, c := range map[string]struct {
		call func(comm.Comm) error
		want [4]float64
	}{
		"broadcast": {
			call: func(c comm.Comm) error { return c.Bcast(two()) },
			want: [4]float64{2, 16, 15, 28},
		},
		"gather": {
			call: func(c comm.Comm) error { return c.Gather(make([]float64, 8), two()) },
			want: [4]float64{18, 1, 1, 1},
		},
		"all-gather": {
			call: func(c comm.Comm) error { return c.AllGather(make([]float64, 8), two()) },
			want: [4]float64{30, 30, 30, 30},
		},
		"all-reduce": {
			call: func(c comm.Comm) error { return c.AllReduce(comm.Sum, two()) },
			want: [4]float64{30.4, 44.4, 43.4, 56.4},
		},
		"work, then a barrier": {
			call: func(c comm.Comm) error {
				c.Work(comm.Vector, 100*float64(c.Rank()))
				c.Work(comm.Scalar, 20)
				return c.Barrier()
			},
			want: [4]float64{29, 29, 29, 29},
		},
	} {
		testenv.Must(t, roundNumbers.Run(t.Context(), 4, func(_ context.Context, self comm.Comm) error {
			err := c.call(self)
			if got := self.Clock().Now; math.Abs(got-c.want[self.Rank()]) > 1e-9 {
				t.Errorf("%s: rank %d ends at %v, want %v", name, self.Rank(), got, c.want[self.Rank()])
			}
			return err
		}))
	}
}

func TestTheMeasuredClockChargesEachRankItsOwnCPUTime(t *testing.T) {
	var compute [3]float64
	cluster := Cluster{Machine: roundNumbers.Machine}
	testenv.Must(t, cluster.Run(t.Context(), 3, func(_ context.Context, c comm.Comm) error {
		for start := cpuTime(); c.Rank() == 1 && cpuTime()-start < 50e6; {
			continue
		}
		if c.Rank() == 2 {
			time.Sleep(50 * time.Millisecond)
		}
		err := c.Barrier()
		compute[c.Rank()] = c.Clock().Compute()
		return err
	}))
	if compute[1] < 0.049 || max(compute[0], compute[2]) > compute[1]/2 {
		t.Errorf("compute times %v", compute)
	}
}

func TestFailureOfOneRankEndsAll(t *testing.T) {
	for want, fault := range map[string]func() error{
		"broken":          func() error { return errors.New("broken") },
		"rank 1 panicked": func() error { panic("oops") },
		"deadlock":        func() error { return nil },
	} {
		err := roundNumbers.Run(t.Context(), 3, func(_ context.Context, c comm.Comm) error {
			if c.Rank() == 1 {
				return fault()
			}
			return c.Barrier()
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
