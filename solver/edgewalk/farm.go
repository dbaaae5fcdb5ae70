package edgewalk

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"lpscale/solver"
	"lpscale/solver/bsf"
	"lpscale/solver/comm"
)

// An order is the variable whose edge has won, or −1 at the start. A reply has these fields.
const (
	replyVariable = iota
	replyGain
	replySlope
	// replyObjective shows that the worker is at the master's vertex.
	replyObjective
	replyLen
)

// offer is an edge that has been followed. A variable of −1 stands for none, which loses to any.
type offer struct {
	variable    int32
	gain, slope float64
}

// beats orders offers by gain, then by slope and then by index, so that it does not matter who makes them.
func (o offer) beats(other offer) bool {
	order := cmp.Or(cmp.Compare(o.gain, other.gain), cmp.Compare(o.slope, other.slope), int(other.variable-o.variable))
	return o.variable >= 0 && (other.variable < 0 || order > 0)
}

// assess follows an edge. A gain that is only a perturbation's counts as none, and so leaves the choice to the slope.
func (w *walk) assess(j int32) offer {
	r := w.follow(j, false)
	o := offer{variable: j, gain: r.gain, slope: -r.sign * r.reduced / math.Sqrt(r.length)}
	switch {
	case r.hasSmallPivot() || !(o.gain >= 0):
		o.gain = -1
	case w.isDegenerate(r, 10*w.perturbation):
		o.gain = 0
	}
	return o
}

// rank is one rank's part in a solve.
type rank struct {
	*walk
	c    comm.Comm
	farm *bsf.Farm
}

// charge hands the operations so far to the simulator's clock.
func (r rank) charge() {
	r.c.Work(comm.Scalar, float64(r.operations+r.factors.Operations))
	r.operations, r.factors.Operations = 0, 0
}

func (r rank) runAlone(ctx context.Context) error {
	defer r.charge()
	for candidates := r.next(); candidates != nil; candidates = r.next() {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		r.take(candidates[0])
	}
	return nil
}

// applyOrder makes the move of an order, and returns the candidates after it.
func (r rank) applyOrder(order []float64) []int32 {
	if order[0] >= 0 {
		r.take(int32(order[0]))
	}
	return r.next()
}

func (r rank) serve(ctx context.Context) error {
	return r.farm.Serve(func(order, reply []float64) error {
		defer r.charge()
		candidates := r.applyOrder(order)
		best := offer{variable: -1}
		for k := r.farm.Worker(); k < len(candidates) && ctx.Err() == nil; k += r.farm.Workers() {
			if o := r.assess(candidates[k]); o.beats(best) {
				best = o
			}
		}
		reply[replyVariable] = float64(best.variable)
		reply[replyGain] = best.gain
		reply[replySlope] = best.slope
		reply[replyObjective] = r.objective
		return context.Cause(ctx)
	})
}

// runMaster makes each move while the workers make it too. Every rank has already spent setup seconds.
func (r rank) runMaster(ctx context.Context, setup float64) error {
	order := []float64{-1}
	followed := 0
	for r.Status == "" {
		replies, err := r.farm.StepWhile(order, func() {
			followed += len(r.applyOrder(order))
			r.charge()
		})
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		best := offer{variable: -1}
		for worker, reply := range replies {
			if cmp.Compare(reply[replyObjective], r.objective) != 0 {
				return fmt.Errorf("worker %d has left the master's path; run all ranks on processors of one kind",
					worker+1)
			}
			o := offer{variable: int32(reply[replyVariable]), gain: reply[replyGain], slope: reply[replySlope]}
			if o.beats(best) {
				best = o
			}
		}
		r.c.Work(comm.Scalar, float64(replyLen*len(replies)))
		order[0] = float64(best.variable)
	}
	r.Critical = setup + r.farm.Critical()
	r.Overlap = setup + r.farm.Overlap()
	r.Figures = []solver.Figure{{Name: "edges", Value: float64(followed)}}
	return r.farm.Dismiss()
}
