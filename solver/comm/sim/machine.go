package sim

import "cmp"

// Machine is a cluster of equal nodes, behind a switch that never congests.
type Machine struct {
	Latency    float64 `yaml:"latency" min:"0" max:"1000" required:"true" doc:"Seconds from one node to another"`
	Bandwidth  float64 `yaml:"bandwidth" min:"1" required:"true" doc:"Bytes a second into or out of a node"`
	Overhead   float64 `yaml:"overhead" min:"0" max:"1000" required:"true" doc:"Seconds of CPU time to send a message, and again to receive it"`
	Rate       float64 `yaml:"rate" min:"1" required:"true" doc:"Operations a second in tuned vector kernels"`
	ScalarRate float64 `yaml:"scalar_rate" min:"1" doc:"Operations a second in other code; by default the same"`

	NodeLatency     float64 `yaml:"node_latency,omitempty" min:"1e-12" max:"1000" doc:"Seconds for a short message within a node"`
	NodeBandwidth   float64 `yaml:"node_bandwidth,omitempty" min:"1" doc:"Bytes a second between two ranks of a node"`
	MemoryBandwidth float64 `yaml:"memory_bandwidth,omitempty" min:"1" doc:"Bytes a second of all the messages within a node"`

	Connection float64 `yaml:"connection,omitempty" min:"0" max:"1000" doc:"Seconds that a rank spends opening a connection to a rank on another node"`

	// Factors is nil for a machine whose operations have not been measured.
	Factors *Factors `yaml:"calibration,omitempty" doc:"How many times as long as in the model each operation takes"`
}

// WithDefaults returns the machine with values for the fields that are 0. Those within a node are
// round figures for a server of two sockets.
func (m Machine) WithDefaults() Machine {
	m.ScalarRate = cmp.Or(m.ScalarRate, m.Rate)
	m.NodeLatency = cmp.Or(m.NodeLatency, min(0.5e-6, m.Latency+2*m.Overhead))
	m.NodeBandwidth = cmp.Or(m.NodeBandwidth, 1e10)
	m.MemoryBandwidth = cmp.Or(m.MemoryBandwidth, max(4e10, m.NodeBandwidth))
	return m
}

// Model is a way to time collectives.
type Model string

// The models.
const (
	// Simple has one rank on each node, binomial trees and a linear gather. It ignores Factors.
	Simple Model = "simple"
	// OpenMPI takes the algorithm that Open MPI would, for each number of ranks and of bytes.
	OpenMPI Model = "openmpi"
	// Direct has the root send to each rank in turn, and receive from each in turn.
	Direct Model = "direct"
)

// Cluster is a machine, a model of its collectives, and a way to charge for computing.
type Cluster struct {
	Machine
	// CountWork charges the operations that a rank counts, at the machine's rates. Otherwise a rank
	// is charged the CPU time that it takes here.
	CountWork bool
	// Collectives is Simple if it is empty.
	Collectives Model
	// TasksPerNode is the number of consecutive ranks that share a node, or 0 for one. Simple ignores it.
	TasksPerNode int
	// NativeAllReduce times AllReduce as MPI's own under OpenMPI, and not as the ordered tree.
	NativeAllReduce bool
	// LazyConnections charges the machine's Connection to the sender of the first message between two ranks on
	// different nodes. A barrier opens no connection, so one before the clock starts hides none. Simple ignores it.
	LazyConnections bool
	// Readings, unless it is nil, filters the CPU times through those of earlier runs of the same body.
	Readings *Readings
}
