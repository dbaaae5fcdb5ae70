package sim

import (
	"context"
	"errors"
	"math"
	"testing"

	"lpscale/internal/testenv"
	"lpscale/solver/comm"
	"lpscale/solver/comm/internal/commtest"
)

func TestOpenMPIsCollectivesDeliver(t *testing.T) {
	for _, size := range []int{1, 2, 3, 7, 16, 33} {
		c := roundNumbers
		c.Collectives, c.TasksPerNode, c.NativeAllReduce = OpenMPI, 1+size%4, size%2 == 1
		testenv.Must(t, c.Run(t.Context(), size, commtest.Exercise))
	}
}

// The textbook costs, where a message takes α + β·bytes and nothing else takes time.
func TestTimesAreThoseOfOpenMPIsAlgorithms(t *testing.T) {
	const alpha, beta = 1000, 1
	m := Machine{Latency: alpha, Bandwidth: 1 / beta, Rate: math.Inf(1)}
	for _, c := range []struct {
		algorithm   string
		op          Operation
		ranks       int
		bytes, want float64
	}{
		{"binomial", Gather, 1024, 8, 10*alpha + 1023*8*beta},
		{"linear", Gather, 256, 4096, alpha + 255*4096*beta},
		{"binomial", Bcast, 16, 8192, 4 * (alpha + 8192*beta)},
		{"4-nomial", Bcast, 64, 8, 3 * (alpha + 3*8*beta)},
		{"recursive doubling", AllReduce, 64, 1024, 6 * (alpha + 1024*beta)},
		// Four ranks hand in their data first. Their partners' last messages have long been waiting.
		{"recursive doubling", AllReduce, 12, 1024, 4*alpha + 5*1024*beta},
		{"Rabenseifner", AllReduce, 64, 1 << 20, 12*alpha + 2*(1<<20)*63/64*beta},
		{"recursive doubling", AllGather, 16, 8, 4*alpha + 15*8*beta},
		{"ring", AllGather, 64, 1 << 16, 63 * (alpha + (1<<16)*beta)},
		{"neighbour exchange", AllGather, 64, 1024, 32*alpha + 63*1024*beta},
		{"Bruck", Barrier, 100, 0, 7 * alpha},
	} {
		if got := m.Time(c.op, c.ranks, 1, c.bytes); math.Abs(got/c.want-1) > 1e-9 {
			t.Errorf("%s %s of %v bytes on %d ranks: got %v, want %v", c.algorithm, c.op, c.bytes, c.ranks, got, c.want)
		}
	}
}

func TestRanksOfANodeShareItsLinkAndMemory(t *testing.T) {
	m := Machine{Bandwidth: 1, Rate: math.Inf(1), NodeLatency: 1e-30, NodeBandwidth: 100, MemoryBandwidth: 200}
	// On 4 ranks a node, two rounds of recursive doubling are within the nodes, and one is between them.
	want := 2*1000/(200/4.0) + 1000/(1/4.0)
	if got := m.Time(AllReduce, 8, 4, 1000); math.Abs(got/want-1) > 1e-9 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestWaitingForAnotherRanksWorkIsIdle(t *testing.T) {
	c := roundNumbers
	c.Collectives = OpenMPI
	testenv.Must(t, c.Run(t.Context(), 2, func(_ context.Context, self comm.Comm) error {
		// The ranks take turns to be the slow one.
		for turn := range 4 {
			self.Work(comm.Scalar, float64(70*((turn+self.Rank())%2)))
			testenv.Must(t, self.Barrier())
		}
		if clock := self.Clock(); clock.Idle != 14 || clock.Compute() != 14 || clock.Wait < 14+3*12 {
			t.Errorf("%+v", clock)
		}
		return nil
	}))
}

func TestReadingsKeepTheLeastTimeOfTheSameStretch(t *testing.T) {
	var r Readings
	r.begin(1)
	run := func(operations, nanoseconds [2]float64) (charged [2]float64) {
		var p process
		for i := range charged {
			p.operations = operations[i]
			charged[i] = r.filter(&p, nanoseconds[i])
		}
		return charged
	}
	run([2]float64{5, 6}, [2]float64{900, 20})
	if got := run([2]float64{5, 6}, [2]float64{10, 800}); got != [2]float64{10, 20} {
		t.Errorf("the same run: %v", got)
	}
	if got := run([2]float64{7, 6}, [2]float64{50, 60}); got != [2]float64{50, 60} {
		t.Errorf("another run: %v", got)
	}
}

// lastTime returns when the last rank has finished a barrier and some calls.
func lastTime(t *testing.T, c Cluster, size int, calls ...func(comm.Comm) error) float64 {
	last := 0.0
	testenv.Must(t, c.Run(t.Context(), size, func(_ context.Context, c comm.Comm) error {
		err := c.Barrier()
		start := c.Clock()
		for _, call := range calls {
			err = errors.Join(err, call(c))
		}
		last = max(last, c.Clock().Since(start).Now)
		return err
	}))
	return last
}

func TestALazyConnectionIsPaidOnceByItsFirstSender(t *testing.T) {
	bcast := func(c comm.Comm) error { return c.Bcast(make([]float64, 1)) }
	sum := func(c comm.Comm) error { return c.AllReduce(comm.Sum, make([]float64, 1)) }
	ring := func(c comm.Comm) error { return c.AllGather(make([]float64, c.Size()<<13), make([]float64, 1<<13)) }
	free := Machine{Bandwidth: math.Inf(1), Rate: math.Inf(1), NodeLatency: 1e-30, NodeBandwidth: 1e30, Connection: 1}
	for _, test := range []struct {
		name           string
		model          Model
		ranks, perNode int
		calls          []func(comm.Comm) error
		want           float64
	}{
		{"the root connects to each rank", Direct, 9, 1, []func(comm.Comm) error{bcast}, 8},
		{"later messages in either direction are free", Direct, 9, 1, []func(comm.Comm) error{bcast, sum, bcast}, 8},
		{"the ranks connect to the root at once", Direct, 9, 1, []func(comm.Comm) error{sum}, 1},
		{"a node's own ranks need no connection", Direct, 9, 3, []func(comm.Comm) error{bcast}, 6},
		{"a tree connects level by level", OpenMPI, 64, 1, []func(comm.Comm) error{bcast, bcast}, 9},
		{"a ring connects in its first round", OpenMPI, 64, 1, []func(comm.Comm) error{ring}, 1},
	} {
		c := Cluster{Machine: free, CountWork: true, Collectives: test.model, TasksPerNode: test.perNode}
		if got := lastTime(t, c, test.ranks, test.calls...); got > 1e-9 {
			t.Errorf("%s: open connections take %v", test.name, got)
		}
		c.LazyConnections = true
		if got := lastTime(t, c, test.ranks, test.calls...); math.Abs(got-test.want) > 1e-9 {
			t.Errorf("%s: got %v, want %v", test.name, got, test.want)
		}
	}
}

func TestDirectCollectivesCostTheRootAnOverheadForEachRank(t *testing.T) {
	c := Cluster{Machine: Machine{Overhead: 1, Bandwidth: math.Inf(1), Rate: math.Inf(1)}, CountWork: true}
	c.Collectives = Direct
	testenv.Must(t, c.Run(t.Context(), 7, commtest.Exercise))
	// The root sends 100 messages, and the last rank then receives its own.
	if got := lastTime(t, c, 101, func(c comm.Comm) error { return c.Bcast(make([]float64, 1)) }); got != 101 {
		t.Errorf("a broadcast takes %v, want 101", got)
	}
}
