package local

import (
	"context"
	"errors"
	"strings"
	"testing"

	"lpscale/solver/comm"
	"lpscale/solver/comm/internal/commtest"
)

func TestCollectives(t *testing.T) {
	for _, size := range []int{1, 2, 3, 7, 16} {
		if err := Run(t.Context(), size, commtest.Exercise); err != nil {
			t.Error(err)
		}
	}
}

func TestFailureOfOneRankEndsAll(t *testing.T) {
	for want, fault := range map[string]func(comm.Comm) error{
		"broken":          func(comm.Comm) error { return errors.New("broken") },
		"rank 1 panicked": func(comm.Comm) error { panic("oops") },
		"deadlock":        func(comm.Comm) error { return nil },
		"calls broadcast": func(c comm.Comm) error { return c.Bcast([]float64{1}) },
	} {
		err := Run(t.Context(), 3, func(_ context.Context, c comm.Comm) error {
			if c.Rank() == 1 {
				return fault(c)
			}
			return c.Barrier()
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
