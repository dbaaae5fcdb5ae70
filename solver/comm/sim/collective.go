package sim

import (
	"maps"
	"math"
	"slices"

	"lpscale/solver/comm/internal/wire"
)

// Operation is one of MPI's collectives.
type Operation string

// The operations.
const (
	Barrier   Operation = "barrier"
	Bcast     Operation = "bcast"
	Gather    Operation = "gather"
	Reduce    Operation = "reduce"
	AllGather Operation = "allgather"
	AllReduce Operation = "allreduce"
)

// PingPong is no collective, but one message between two ranks. Its factors hold what latency and bandwidth
// do not, such as the handshake before a long message.
const PingPong Operation = "pingpong"

var rulesOf = map[Operation][]rule{
	Barrier:   barrierRules,
	Bcast:     bcastRules,
	Gather:    gatherRules,
	Reduce:    reduceRules,
	AllGather: allGatherRules,
	AllReduce: allReduceRules,
}

// Operations lists the collectives that the model OpenMPI can time.
func Operations() []Operation { return slices.Sorted(maps.Keys(rulesOf)) }

var operationOf = map[wire.Kind]Operation{
	wire.Barrier:   Barrier,
	wire.Bcast:     Bcast,
	wire.Gather:    Gather,
	wire.AllGather: AllGather,
	wire.AllReduce: AllReduce,
}

// Time returns the seconds until the last of some ranks, which start together, has finished one of the
// Operations, or a PingPong, under the model OpenMPI. bytes is one rank's part.
func (m Machine) Time(op Operation, ranks, tasksPerNode int, bytes float64) float64 {
	c := Cluster{Machine: m.WithDefaults(), TasksPerNode: tasksPerNode}
	n := newNetwork(c, make([]process, ranks), wire.Everyone(ranks))
	if op == PingPong {
		flat.broadcast(n, bytes)
	} else {
		n.run(op, bytes)
	}
	return n.latest()
}

func (n *network) run(op Operation, bytes float64) {
	if op == Barrier {
		bytes = 0
	}
	switch {
	case len(n.group) == 1:
	case n.Factors.has(op, len(n.loads)):
		use := n.fastest(op, bytes)
		n.factor = n.Factors.at(op, len(n.group), len(n.loads), bytes)
		use(n, bytes)
	default:
		n.factor = 1
		choose(rulesOf[op], len(n.group), bytes)(n, bytes)
	}
}

// algorithmsOf lists the algorithms of each operation that are the fastest for some ranks and bytes.
var algorithmsOf = map[Operation][]algorithm{
	Barrier:   {doublingAllReduce, bruck},
	Bcast:     {flat.broadcast, binomial.broadcast, knomial.broadcast, binary.broadcast, scatterAllGather},
	Gather:    {flat.gather, binomial.gather},
	Reduce:    {flat.reduce, binomial.reduce, binary.reduce},
	AllGather: {doublingAllGather, neighborAllGather, ringAllGather},
	AllReduce: {doublingAllReduce, rabenseifner, ringAllReduce, binomial.allReduce},
}

type call struct {
	op    Operation
	bytes float64
}

// fastest returns the algorithm that ends first if all members start together.
func (n *network) fastest(op Operation, bytes float64) algorithm {
	key := call{op: op, bytes: bytes}
	if n.chosen[key] != nil {
		return n.chosen[key]
	}
	trial := *n
	trial.factor = 1
	trial.opened = nil
	trial.group = make([]*process, len(n.group))
	least := math.Inf(1)
	for _, use := range algorithmsOf[op] {
		processes := make([]process, len(n.group))
		for i := range processes {
			trial.group[i] = &processes[i]
		}
		use(&trial, bytes)
		if trial.latest() < least || n.chosen[key] == nil {
			least = trial.latest()
			n.chosen[key] = use
		}
	}
	return n.chosen[key]
}

// collective advances the clocks of a group through one call, given the bytes of each rank's part.
func (w *world) collective(meeting *wire.Meeting, kind wire.Kind, bytes float64) {
	n := w.networks[meeting]
	if n == nil {
		n = newNetwork(w.Cluster, w.processes, meeting.Members)
		w.networks[meeting] = n
	}
	advanceIdeal(n.group, kind)
	n.opened = nil
	if w.LazyConnections && kind != wire.Barrier {
		n.opened = w.opened
	}
	isRouted := kind == wire.ReduceScatter || kind == wire.Collect
	if isRouted && w.Collectives != OpenMPI {
		kind, bytes = plainForm(kind, bytes, len(n.group))
	}
	switch {
	case isRouted && w.Collectives == OpenMPI:
		n.follow(kind, bytes)
	case w.Collectives == Direct:
		n.direct(kind, bytes)
	case w.Collectives != OpenMPI:
		simple{network: n}.collective(kind, bytes)
	case kind == wire.AllReduce && !w.NativeAllReduce:
		// The way up is a broadcast's tree reversed, and as far from the model.
		n.factor = n.Factors.at(Bcast, len(n.group), len(n.loads), bytes)
		binomial.reduce(n, bytes)
		n.run(Bcast, bytes)
	default:
		n.run(operationOf[kind], bytes)
	}
}

// plainForm returns the collective that a model without routes has in the place of a reduce-scatter or its reverse.
func plainForm(kind wire.Kind, bytes float64, size int) (wire.Kind, float64) {
	if kind == wire.ReduceScatter {
		return wire.AllReduce, bytes * float64(size)
	}
	return wire.AllGather, bytes
}

// follow times the messages that lpscale itself sends for a reduce-scatter, or for its reverse. The two are the halves
// of an all-reduce, and are taken to be as far from the model as that is.
func (n *network) follow(kind wire.Kind, bytes float64) {
	size := len(n.group)
	if n.route == nil {
		n.route = wire.Route(size)
	}
	n.factor = n.Factors.at(AllReduce, size, len(n.loads), bytes*float64(size))
	for i, round := range n.route {
		if kind == wire.Collect {
			round = n.route[len(n.route)-1-i]
		}
		for _, t := range round {
			if kind == wire.Collect {
				t.From, t.To = t.To, t.From
			}
			if t.From != t.To {
				n.post(t.From, t.To, bytes*float64(t.Parts(size)), kind == wire.ReduceScatter)
			}
		}
		n.deliver()
	}
}

// direct times a collective in which every message goes from the root or to it.
func (n *network) direct(kind wire.Kind, bytes float64) {
	switch kind {
	case wire.Bcast:
		flat.broadcast(n, bytes)
	case wire.Gather:
		flat.gather(n, bytes)
	case wire.AllGather:
		flat.gather(n, bytes)
		flat.broadcast(n, bytes*float64(len(n.group)))
	case wire.AllReduce:
		flat.allReduce(n, bytes)
	case wire.Barrier:
		// All ranks leave together, so that none starts a measured solve ahead of the root.
		flat.allReduce(n, 0)
		n.setAll(n.latest())
	}
}

// advanceIdeal takes a group through a call on a network that costs nothing. A rank then waits only for
// those whose data it needs.
func advanceIdeal(group []*process, kind wire.Kind) {
	needed := group[0].ideal
	if kind != wire.Bcast {
		for _, p := range group {
			needed = max(needed, p.ideal)
		}
	}
	if kind == wire.Gather {
		group = group[:1]
	}
	for _, p := range group {
		p.Idle += max(0, needed-p.ideal)
		p.ideal = max(p.ideal, needed)
	}
}
