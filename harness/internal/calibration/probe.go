package calibration

import (
	"context"
	"fmt"
	"hash/crc32"
	"math"
	"slices"

	"lpscale/harness/catalog"
	"lpscale/harness/internal/measure"
	"lpscale/harness/internal/observe"
	"lpscale/internal/connection"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/comm/local"
	"lpscale/solver/comm/sim"
	"lpscale/solver/lp"
)

// NetworkProbe takes the place of a solver, and times messages and collectives. ProbedRows reads its result.
var NetworkProbe = catalog.Solver{Solver: networkProbe{}, Source: measure.ProbeSource}

const rowFormat = "%s %d %d %d"

// ProbedRows returns the measurements in a result of NetworkProbe.
func ProbedRows(result solver.Result) []Row {
	rows := make([]Row, len(result.Figures))
	for i, f := range result.Figures {
		r := &rows[i]
		_, _ = fmt.Sscanf(f.Name, rowFormat, &r.Operation, &r.Ranks, &r.Nodes, &r.Bytes) // as prober.note wrote it
		r.Microseconds = max(1e6*f.Value, 1e-3)
	}
	return rows
}

type networkProbe struct{}

func (networkProbe) Traits() solver.Traits { return solver.Traits{Layout: solver.MasterWorker} }

func (networkProbe) Admit(lp.Shape, int) (float64, error) { return 0, nil }

func (networkProbe) Load(_ context.Context, c comm.Comm, _ *lp.Problem) (solver.Run, error) {
	return func(ctx context.Context) (solver.Result, error) {
		p := prober{world: c, nodes: make([]float64, c.Size())}
		self := observe.Self()
		node := crc32.ChecksumIEEE([]byte(self.Name + " " + self.Node + " " + self.NodeID))
		p.err = c.AllGather(p.nodes, []float64{float64(node)})
		p.noteOpenings(connection.LogOf(ctx))
		// The first rank is paired with one on its own node, and with one on another.
		for _, isNear := range []bool{true, false} {
			isPeer := func(other float64) bool { return (other == p.nodes[0]) == isNear }
			if peer := 1 + slices.IndexFunc(p.nodes[1:], isPeer); peer > 0 {
				p.among(func(rank int) bool { return rank == 0 || rank == peer }, p.timePair)
			}
		}
		for _, ranks := range groupSizes(c.Size()) {
			p.among(func(rank int) bool { return rank < ranks }, p.timeCollectives)
		}
		return solver.Result{Status: solver.Limit, Figures: p.figures}, p.err
	}, nil
}

// groupSizes returns some numbers of ranks, each about half the next, up to all.
func groupSizes(all int) []int {
	const most = 5
	var sizes []int
	for size := all; size >= 2 && len(sizes) < most; size /= 2 {
		sizes = append(sizes, size)
	}
	slices.Reverse(sizes)
	return sizes
}

// prober is one rank's part in the probe. After an error it makes no more calls.
type prober struct {
	world comm.Comm
	// nodes identifies that of each rank.
	nodes []float64
	// group is being timed, and spans groupNodes.
	group      comm.Comm
	groupNodes int

	figures []solver.Figure
	err     error
}

func (p *prober) call(f func() error) {
	if p.err == nil {
		p.err = f()
	}
}

// among has some ranks, which include the first, make a measurement while the others wait.
func (p *prober) among(isMember func(rank int) bool, measure func()) {
	color := 0
	if isMember(p.world.Rank()) {
		color = 1
	}
	nodes := map[float64]bool{}
	for rank, node := range p.nodes {
		if isMember(rank) {
			nodes[node] = true
		}
	}
	p.groupNodes = len(nodes)
	p.call(func() (err error) {
		p.group, err = p.world.Split(color)
		return err
	})
	if p.err == nil && color == 1 {
		measure()
	}
	p.call(p.world.Barrier)
}

func (p *prober) note(operation string, numbers int, seconds float64) {
	name := fmt.Sprintf(rowFormat, operation, p.group.Size(), p.groupNodes, 8*numbers)
	p.figures = append(p.figures, solver.Figure{Name: name, Value: seconds})
}

// noteOpenings notes the median time to open a connection within the first rank's node, and that to another node.
func (p *prober) noteOpenings(log *connection.Log) {
	for nodes := 1; nodes <= 2 && log != nil; nodes++ {
		var times []float64
		for _, o := range log.Openings {
			if (p.nodes[o.Peer] == p.nodes[0]) == (nodes == 1) {
				times = append(times, o.Seconds)
			}
		}
		if times != nil {
			name := fmt.Sprintf(rowFormat, Connection, 2, nodes, 0)
			p.figures = append(p.figures, solver.Figure{Name: name, Value: median(times)})
		}
	}
}

// time returns the median over some tries of the slowest rank's time for a call. It stops early if calls are
// slow, as they are where ranks share a core.
func (p *prober) time(isSynchronised bool, f func()) float64 {
	const batch, batches, enough = 5, 40, 0.05
	var times []float64
	for spent := 0.0; len(times) < batch*batches && spent < enough && p.err == nil; {
		// The last number is the batch's whole time.
		own := make([]float64, batch+1)
		begin := p.group.Clock()
		for try := range batch {
			if isSynchronised {
				p.call(p.group.Barrier)
			}
			start := p.group.Clock()
			f()
			own[try] = p.group.Clock().Since(start).Now
		}
		own[batch] = p.group.Clock().Since(begin).Now
		p.call(func() error { return p.group.AllReduce(comm.Max, own) })
		times = append(times, own[:batch]...)
		spent += own[batch]
	}
	if p.err != nil {
		return 0
	}
	return median(times)
}

// timePair times some messages one way and a short answer.
func (p *prober) timePair() {
	const burst, long = 200, 1 << 19
	answers := make([]float64, 2)
	exchange := func(numbers, messages int) float64 {
		buf := lp.Filled(numbers, 1)
		return p.time(false, func() {
			for range messages {
				p.call(func() error { return p.group.Bcast(buf) })
			}
			p.call(func() error { return p.group.Gather(answers, buf[:1]) })
		})
	}
	roundTrip := exchange(1, 1)
	p.note(PingPong, 1, roundTrip/2)
	for numbers := 1 << 7; numbers <= long; numbers *= 8 {
		// The long way is at least half, whatever noise has done to the short one.
		both := exchange(numbers, 1)
		p.note(PingPong, numbers, max(both-roundTrip/2, both/2))
	}
	all := exchange(1, burst)
	p.note(Stream, 1, max(all-roundTrip, all/2)/(burst-1))
}

func (p *prober) timeCollectives() {
	// maxGathered is the most numbers that a rank receives.
	const maxGathered = 1 << 22
	g := p.group
	collective := func(op sim.Operation, numbers int, f func() error) {
		p.note(string(op), numbers, p.time(true, func() { p.call(f) }))
	}
	collective(sim.Barrier, 0, g.Barrier)
	for numbers := 1; numbers <= 1<<18; numbers *= 8 {
		part := lp.Filled(numbers, 0)
		collective(sim.Bcast, numbers, func() error { return g.Bcast(part) })
		collective(sim.AllReduce, numbers, func() error { return g.AllReduce(comm.Sum, part) })
		if total := numbers * g.Size(); total <= maxGathered {
			all := make([]float64, total)
			collective(sim.Gather, numbers, func() error { return g.Gather(all, part) })
			collective(sim.AllGather, numbers, func() error { return g.AllGather(all, part) })
		}
	}
}

// Rate returns the operations that a solver does in a second on one worker of this machine.
func Rate(ctx context.Context, s solver.Solver, p *lp.Problem) (float64, error) {
	ranks := s.Traits().Layout.Ranks(1)
	// The time on a machine that does one operation a second is their number.
	counter := sim.Cluster{Machine: sim.Machine{Bandwidth: math.Inf(1), Rate: 1}, CountWork: true}
	counted, err := measure.SolveAll(ctx, counter.Run, ranks, s, p)
	if err != nil {
		return 0, err
	}
	times := make([]float64, 7)
	for i := range times {
		out, err := measure.SolveAll(ctx, local.Run, ranks, s, p)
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
