// Package commtest holds the behaviour that every comm.Comm must show.
package commtest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"lpscale/solver/comm"
)

// Exercise is one rank's part in a check of every collective.
func Exercise(_ context.Context, c comm.Comm) error {
	if err := collectives(c); err != nil {
		return err
	}
	group, err := c.Split(c.Rank() % 2)
	if err != nil {
		return err
	}
	if size := (c.Size() + 1 - c.Rank()%2) / 2; group.Rank() != c.Rank()/2 || group.Size() != size {
		return fmt.Errorf("rank %d became %d of %d", c.Rank(), group.Rank(), group.Size())
	}
	if _, err := group.Split(0); err == nil {
		return errors.New("a subgroup was split")
	}
	return errors.Join(collectives(group), c.Barrier())
}

// term returns a rank's summand. The magnitudes differ so much that the sum depends on the order.
func term(rank int) float64 { return math.Pow(-7.3, float64(rank%5*4)) + 1/float64(rank+3) }

func treeSum(from, span, size int) float64 {
	switch {
	case span == 1:
		return term(from)
	case from+span/2 >= size:
		return treeSum(from, span/2, size)
	default:
		return treeSum(from, span/2, size) + treeSum(from+span/2, span/2, size)
	}
}

func collectives(c comm.Comm) error {
	var errs []error
	expect := func(name string, err error, got, want []float64) {
		if err != nil || !slices.Equal(got, want) {
			mismatch := fmt.Errorf("%s on rank %d of %d: got %v, want %v", name, c.Rank(), c.Size(), got, want)
			errs = append(errs, errors.Join(err, mismatch))
		}
	}
	me := float64(c.Rank())
	var tiled []float64
	for rank := range c.Size() {
		tiled = append(tiled, float64(rank), float64(rank)+0.5)
	}
	buf := []float64{me + 7, me}
	expect("Bcast", c.Bcast(buf), buf, []float64{7, 0})
	expect("an empty Bcast", c.Bcast(nil), nil, nil)
	all := make([]float64, len(tiled))
	if c.Rank() == 0 {
		expect("Gather", c.Gather(all, []float64{me, me + 0.5}), all, tiled)
	} else {
		expect("Gather", c.Gather([]float64{}, []float64{me, me + 0.5}), nil, nil)
	}
	clear(all)
	expect("AllGather", c.AllGather(all, []float64{me, me + 0.5}), all, tiled)
	if c.AllGather(all[1:], buf) == nil {
		errs = append(errs, errors.New("a short buffer was accepted"))
	}
	buf = []float64{term(c.Rank()), 1}
	expect("a sum", c.AllReduce(comm.Sum, buf), buf, []float64{treeSum(0, 1<<20, c.Size()), float64(c.Size())})
	buf = []float64{me, -me}
	expect("a maximum", c.AllReduce(comm.Max, buf), buf, []float64{float64(c.Size() - 1), 0})
	// A plain Comm has the same results as one with its own versions.
	for _, c := range []comm.Comm{c, struct{ comm.Comm }{Comm: c}} {
		part := make([]float64, 2)
		for rank := range c.Size() {
			all[2*rank] = term(c.Rank())
			all[2*rank+1] = float64(rank)
		}
		expect("ReduceScatter", comm.ReduceScatter(c, comm.Sum, part, all), part,
			[]float64{treeSum(0, 1<<20, c.Size()), me * float64(c.Size())})
		for i := range all {
			all[i] = tiled[i] - math.Abs(me-float64(i%c.Size()))
		}
		expect("a scattered maximum", comm.ReduceScatter(c, comm.Max, part, all), part, []float64{me, me + 0.5})
		expect("Collect", comm.Collect(c, all, part), all, tiled)
		if comm.ReduceScatter(c, comm.Sum, part, all[1:]) == nil {
			errs = append(errs, errors.New("a short buffer was scattered"))
		}
	}
	return errors.Join(errs...)
}
