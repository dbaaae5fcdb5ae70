package sim

import "lpscale/solver/comm/internal/wire"

// network times the messages of one group of ranks. They come in rounds, and those of a round share the
// links and the memory of their nodes.
type network struct {
	Machine
	group []*process
	// nodes has each member's node, counted within the group.
	nodes []int
	// crowd is, for each node, its ranks over its members. The other groups are taken to be as busy.
	crowd []float64
	// factor multiplies every cost.
	factor float64

	// opened has the connections that are open. It is nil where opening one costs nothing.
	opened map[connection]bool

	// chosen has the fastest algorithm of each call so far.
	chosen map[call]algorithm

	// route is that of a reduce-scatter, once there has been one.
	route [][]wire.Transfer

	round []message
	loads []load
	// roles says what each member has been counted as in the round.
	roles []role
	// delays holds the delays of the last size of message within a node, and between two.
	delays [2]struct{ bytes, seconds float64 }
	// arrivals is scratch for the Simple model.
	arrivals []float64
}

// message goes between two members. A sum is added to what its receiver has.
type message struct {
	from, to int
	bytes    float64
	isSum    bool

	arrival, transfer float64
}

// connection joins two ranks of the world, the lower one first.
type connection [2]int

// load counts the ranks of a node that are busy in a round.
type load struct{ sending, receiving, copying float64 }

// role says whether a rank sends or receives in a round, between nodes and within its own.
type role struct{ sends, receives, gives, takes bool }

// newNetwork returns the network of some members, ascending, of the processes.
func newNetwork(c Cluster, processes []process, members []int) *network {
	n := &network{Machine: c.Machine, factor: 1, chosen: map[call]algorithm{}}
	n.delays[0].bytes, n.delays[1].bytes = -1, -1
	perNode := max(c.TasksPerNode, 1)
	var onNode, inGroup []float64
	for i, member := range members {
		node := member / perNode
		if i == 0 || node != members[i-1]/perNode {
			onNode = append(onNode, float64(min(perNode, len(processes)-node*perNode)))
			inGroup = append(inGroup, 0)
		}
		inGroup[len(inGroup)-1]++
		n.nodes = append(n.nodes, len(inGroup)-1)
		n.group = append(n.group, &processes[member])
	}
	for node := range onNode {
		n.crowd = append(n.crowd, onNode[node]/inGroup[node])
	}
	n.loads = make([]load, len(onNode))
	n.roles = make([]role, len(members))
	return n
}

// post adds a message to the round.
func (n *network) post(from, to int, bytes float64, isSum bool) {
	n.round = append(n.round, message{from: from, to: to, bytes: bytes, isSum: isSum})
}

// deliver sends all the messages of the round, and then receives them.
func (n *network) deliver() {
	n.countLoads()
	for i := range n.round {
		m := &n.round[i]
		from := n.group[m.from]
		overhead, latency, bandwidth := n.path(m)
		m.transfer = n.factor * m.bytes / bandwidth
		n.connect(m)
		from.Now += n.factor * overhead
		start := max(from.Now, from.sendFree)
		from.sendFree = start + m.transfer
		m.arrival = start + n.factor*(latency+n.delay(m))
	}
	for i := range n.round {
		m := &n.round[i]
		to := n.group[m.to]
		overhead, _, _ := n.path(m)
		to.receiveFree = max(m.arrival, to.receiveFree) + m.transfer
		to.Now = max(to.Now, to.receiveFree) + n.factor*overhead
		if m.isSum {
			to.Now += n.factor * m.bytes / 8 / n.ScalarRate
		}
	}
	n.round = n.round[:0]
}

// connect charges the sender of a message for its connection, unless that is open.
func (n *network) connect(m *message) {
	if n.opened == nil || n.nodes[m.from] == n.nodes[m.to] {
		return
	}
	from, to := n.group[m.from], n.group[m.to]
	if c := (connection{min(from.rank, to.rank), max(from.rank, to.rank)}); !n.opened[c] {
		n.opened[c] = true
		from.Now += n.Connection
	}
}

// countLoads counts a rank once, however many messages it has, as those take turns anyway.
func (n *network) countLoads() {
	if len(n.loads) == len(n.group) {
		for node, crowd := range n.crowd {
			n.loads[node] = load{sending: crowd, receiving: crowd}
		}
		return
	}
	clear(n.loads)
	clear(n.roles)
	for _, m := range n.round {
		source, target := n.nodes[m.from], n.nodes[m.to]
		from, to := &n.roles[m.from], &n.roles[m.to]
		if source == target {
			if !from.gives && !to.takes {
				n.loads[source].copying += n.crowd[source]
			}
			from.gives, to.takes = true, true
			continue
		}
		if !from.sends {
			n.loads[source].sending += n.crowd[source]
		}
		if !to.receives {
			n.loads[target].receiving += n.crowd[target]
		}
		from.sends, to.receives = true, true
	}
}

// path returns the costs of a message in the present round. Within a node, half the time of a short one is overhead.
func (n *network) path(m *message) (overhead, latency, bandwidth float64) {
	source, target := n.nodes[m.from], n.nodes[m.to]
	if source == target {
		return n.NodeLatency / 4, n.NodeLatency / 2, min(n.NodeBandwidth, n.MemoryBandwidth/n.loads[source].copying)
	}
	return n.Overhead, n.Latency, n.Bandwidth / max(n.loads[source].sending, n.loads[target].receiving)
}

// delay returns how much longer than in the model a lone message of this size has been measured to take.
// It holds up the receiver, and takes no bandwidth.
func (n *network) delay(m *message) float64 {
	if n.Factors == nil {
		return 0
	}
	nodes := 2
	modelled := n.Latency + 2*n.Overhead + m.bytes/n.Bandwidth
	if n.nodes[m.from] == n.nodes[m.to] {
		nodes = 1
		modelled = n.NodeLatency + m.bytes/n.NodeBandwidth
	}
	d := &n.delays[nodes-1]
	if d.bytes != m.bytes {
		d.bytes = m.bytes
		d.seconds = max(n.Factors.at(PingPong, 2, nodes, m.bytes)-1, 0) * modelled
	}
	return d.seconds
}

// latest returns the time of the member that is furthest on.
func (n *network) latest() float64 {
	latest := 0.0
	for _, p := range n.group {
		latest = max(latest, p.Now)
	}
	return latest
}

// setAll moves every member's clock to a time.
func (n *network) setAll(now float64) {
	for _, p := range n.group {
		p.Now = now
	}
}

// repeat times many rounds that are all alike, and that tie every member to every other, from one of them.
func (n *network) repeat(rounds int, post func()) {
	if rounds == 0 {
		return
	}
	start := n.latest()
	n.setAll(start)
	wereOpen := len(n.opened)
	post()
	n.deliver()
	if len(n.opened) > wereOpen { // the further rounds find their connections open
		n.repeat(rounds-1, post)
		return
	}
	n.setAll(start + float64(rounds)*(n.latest()-start))
}
