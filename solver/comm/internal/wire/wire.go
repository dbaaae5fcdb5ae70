// Package wire holds what the implementations of comm.Comm share.
package wire

import (
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"lpscale/solver/comm"
)

// Kind names a collective.
type Kind string

// The collectives.
const (
	Barrier   Kind = "barrier"
	Bcast     Kind = "broadcast"
	Gather    Kind = "gather"
	AllGather Kind = "all-gather"
	AllReduce Kind = "all-reduce"

	ReduceScatter Kind = "reduce-scatter"
	Collect       Kind = "collect"
)

// Call is one rank's side of a collective.
type Call struct {
	Kind      Kind
	Op        comm.Op
	Part, All []float64
}

// Transport is a backend. It gets only calls whose buffers fit together and are not empty.
type Transport interface {
	Rank() int
	Size() int
	Exchange(call Call) error
	// Subgroup is called by all ranks, each with the ascending ranks of its own group and its
	// place among them.
	Subgroup(members []int, place int) (Transport, error)
	Work(kind comm.Code, operations float64)
	Clock() comm.Clock
}

// World returns the Comm of all ranks over a transport.
func World(t Transport) comm.Comm { return checked{Transport: t, world: true} }

type checked struct {
	Transport
	world bool
}

func (c checked) Barrier() error            { return c.Exchange(Call{Kind: Barrier}) }
func (c checked) Bcast(buf []float64) error { return c.move(Call{Kind: Bcast, Part: buf}) }

func (c checked) Gather(all, part []float64) error {
	return c.move(Call{Kind: Gather, Part: part, All: all})
}

func (c checked) AllGather(all, part []float64) error {
	return c.move(Call{Kind: AllGather, Part: part, All: all})
}

func (c checked) AllReduce(op comm.Op, buf []float64) error {
	return c.move(Call{Kind: AllReduce, Op: op, Part: buf})
}

func (c checked) ReduceScatter(op comm.Op, part, all []float64) error {
	return c.move(Call{Kind: ReduceScatter, Op: op, Part: part, All: all})
}

func (c checked) Collect(all, part []float64) error {
	return c.move(Call{Kind: Collect, Part: part, All: all})
}

func (c checked) move(call Call) error {
	hasAll := call.Kind != Bcast && call.Kind != AllReduce && (call.Kind != Gather || c.Rank() == 0)
	if want := c.Size() * len(call.Part); hasAll && len(call.All) != want {
		return fmt.Errorf("%s into %d values, where %d ranks send %d", call.Kind, len(call.All), c.Size(), want)
	}
	if len(call.Part) == 0 {
		return nil
	}
	if c.Size() == 1 && call.Kind == ReduceScatter {
		copy(call.Part, call.All)
		return nil
	}
	if c.Size() == 1 {
		copy(call.All, call.Part)
		return nil
	}
	return c.Exchange(call)
}

func (c checked) Split(color int) (comm.Comm, error) {
	if !c.world {
		return nil, errors.New("only the group of all ranks can be split")
	}
	colors := make([]float64, c.Size())
	if err := c.AllGather(colors, []float64{float64(color)}); err != nil {
		return nil, err
	}
	var members []int
	place := 0
	for rank, other := range colors {
		if rank == c.Rank() {
			place = len(members)
		}
		if int(other) == color {
			members = append(members, rank)
		}
	}
	t, err := c.Subgroup(members, place)
	return checked{Transport: t}, err
}

// Stopwatch is the clock of a rank that runs in real time.
type Stopwatch struct {
	start time.Time
	wait  time.Duration
}

// NewStopwatch starts a clock.
func NewStopwatch() *Stopwatch { return &Stopwatch{start: time.Now()} }

// Waited counts the time since a collective was entered as waiting.
func (s *Stopwatch) Waited(since time.Time) { s.wait += time.Since(since) }

// Clock implements part of Transport.
func (s *Stopwatch) Clock() comm.Clock {
	return comm.Clock{Now: time.Since(s.start).Seconds(), Wait: s.wait.Seconds()}
}

// Work implements part of Transport: real time needs no count.
func (*Stopwatch) Work(comm.Code, float64) {}

// Guard runs one rank's body, and turns a panic into an error.
func Guard(c comm.Comm, body func(comm.Comm) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("rank %d panicked: %v\n%s", c.Rank(), cause, debug.Stack())
		}
	}()
	return body(c)
}
