package calibration

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"lpscale/internal/list"
	"lpscale/solver/comm/sim"
)

const (
	// A message of up to shortMessage bytes shows the latency, and one from longMessage the bandwidth.
	shortMessage = 64
	longMessage  = 32 << 10
)

// Fitted says which of a machine's values come from the rows.
type Fitted struct {
	Latency, Bandwidth, Overhead                bool
	NodeLatency, NodeBandwidth, MemoryBandwidth bool
	Connection                                  bool
	// Warnings say what is doubtful.
	Warnings []string
}

// Fit returns the machine with its network taken from the rows of pairs, and a factor for each collective.
// Unless it is to keep its network, rows of one node stand for that too if no rows are of several.
func Fit(m sim.Machine, rows []Row, keepsNetwork bool) (sim.Machine, Fitted) {
	inNode := list.Filter(rows, func(r Row) bool { return r.Nodes == 1 })
	across := list.Filter(rows, func(r Row) bool { return r.Nodes > 1 })
	if len(across) == 0 && !keepsNetwork {
		across = inNode
	}
	before := m
	var f Fitted
	set := func(field *float64, value float64) bool {
		if value > 0 {
			*field = Round(value)
		}
		return value > 0
	}
	oneWay := shortTime(across, PingPong)
	// Each further message of a stream is one overhead, and a message's way holds two.
	f.Overhead = set(&m.Overhead, shortTime(across, Stream))
	if oneWay > 0 {
		m.Overhead = Round(min(m.Overhead, oneWay/3))
		f.Latency = set(&m.Latency, oneWay-2*m.Overhead)
	}
	f.Bandwidth = set(&m.Bandwidth, bandwidth(across))
	f.NodeLatency = set(&m.NodeLatency, shortTime(inNode, PingPong))
	f.NodeBandwidth = set(&m.NodeBandwidth, bandwidth(list.Filter(inNode, func(r Row) bool { return r.Ranks == 2 })))
	// A few pairs do not fill the memory.
	manyPairs := list.Filter(inNode, func(r Row) bool { return r.Ranks > 2 })
	if all := bandwidth(manyPairs); all > m.WithDefaults().MemoryBandwidth {
		f.MemoryBandwidth = set(&m.MemoryBandwidth, all)
	}
	// Earlier factors hold only over the same values.
	var all sim.Factors
	for _, c := range *cmp.Or(before.Factors, new(sim.Factors)) {
		isMeasured := func(r Row) bool {
			return r.Operation == string(c.Operation) && r.Ranks == c.Ranks && r.Nodes == c.Nodes
		}
		if m == before && !slices.ContainsFunc(rows, isMeasured) {
			all = append(all, c)
		}
	}
	if before.Factors != nil && m != before {
		f.Warnings = append(f.Warnings, "the network's values have changed, so the profile's earlier calibration is "+
			"dropped; give its tables again with --from")
	}
	// The collectives' factors are over a model that has those of single messages.
	m.Factors = nil
	isOnePair := func(r Row) bool { return r.Operation == PingPong && r.Ranks == 2 }
	all = append(all, factors(m, list.Filter(rows, isOnePair))...)
	m.Factors = &all
	all = append(all, factors(m, list.Filter(rows, Row.isCollective))...)
	if len(all) == 0 {
		m.Factors = nil
	}
	f.Connection = set(&m.Connection, shortTime(across, Connection)) // no factor depends on it
	switch {
	case f.Latency && m.Latency < 1e-9 || f.Bandwidth && m.Bandwidth > 1e13:
		f.Warnings = append(f.Warnings, "no network is that fast; check that the times are in microseconds")
	case f.Latency && m.Latency > 5e-4 || f.NodeLatency && m.NodeLatency > 5e-5:
		f.Warnings = append(f.Warnings, "a short message takes far longer than in a cluster; check that the times "+
			"are in microseconds, and that nothing else ran on the ranks' cores")
	}
	return m, f
}

// shortTime returns the seconds of a short message of one pair, from the rows with the fewest pairs, or 0.
func shortTime(rows []Row, operation string) float64 {
	rows = list.Filter(rows, func(r Row) bool { return r.Operation == operation && r.Bytes <= shortMessage })
	if len(rows) == 0 {
		return 0
	}
	fewest := slices.MinFunc(rows, func(a, b Row) int { return a.Ranks - b.Ranks }).Ranks
	times := list.Map(list.Filter(rows, func(r Row) bool { return r.Ranks == fewest }), Row.seconds)
	if operation == Stream {
		return quantile(times, 0.5) * float64(fewest/2)
	}
	return quantile(times, 0.5)
}

// bandwidth returns the most bytes a second that long messages have taken out of one node, or 0.
func bandwidth(rows []Row) float64 {
	best := 0.0
	for _, r := range rows {
		rate := float64(r.Bytes) / r.seconds() / float64(max(r.Nodes/2, 1))
		switch {
		case r.Bytes < longMessage:
		case r.Operation == Stream:
			best = max(best, rate)
		case r.Operation == PingPong: // pairs need not send in the same direction at once
			best = max(best, float64(r.Bytes)/r.seconds())
		}
	}
	return best
}

// factors returns the measured over the modelled times. Rows that repeat a measurement give their median.
func factors(m sim.Machine, rows []Row) sim.Factors {
	slices.SortFunc(rows, func(a, b Row) int {
		return cmp.Or(cmp.Compare(a.Operation, b.Operation), a.Nodes-b.Nodes, a.Ranks-b.Ranks, a.Bytes-b.Bytes)
	})
	pairs := list.Filter(*cmp.Or(m.Factors, new(sim.Factors)), func(c sim.FactorCurve) bool {
		return c.Operation == sim.PingPong
	})
	return list.Map(list.Group(rows, Row.curve), func(own []Row) sim.FactorCurve {
		curve := sim.FactorCurve{Operation: sim.Operation(own[0].Operation), Ranks: own[0].Ranks, Nodes: own[0].Nodes}
		// A factor of 1 gives the time that a measured one multiplies.
		one := curve
		one.Bytes = []int{0}
		one.Factors = []float64{1}
		unit := m
		unit.Factors = new(append(sim.Factors{one}, pairs...))
		for _, repeats := range list.Group(own, func(r Row) int { return r.Bytes }) {
			factor := quantile(list.Map(repeats, Row.seconds), 0.5) / repeats[0].predict(unit)
			curve.Bytes = append(curve.Bytes, repeats[0].Bytes)
			curve.Factors = append(curve.Factors, Round(min(max(factor, 1e-9), 1e9)))
		}
		return curve
	})
}

// curve returns what the rows of one curve have in common: all but the length of the message and its time.
func (r Row) curve() Row { return Row{Operation: r.Operation, Ranks: r.Ranks, Nodes: r.Nodes} }

// quantile interpolates between the sorted values.
func quantile(values []float64, p float64) float64 {
	slices.Sort(values)
	whole, part := math.Modf(p * float64(len(values)-1))
	i := int(whole)
	return (1-part)*values[i] + part*values[min(i+1, len(values)-1)]
}

// Round keeps the three digits that a measurement has.
func Round(v float64) float64 {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64) // it reads what was just written
	return short
}
