package sim

import (
	"math"
	"slices"
)

// Factors say how many times as long as in the model operations have been measured to take.
//
// A collective that has any is modelled by its fastest algorithm, and not by Open MPI's choice. The measured
// library may have chosen otherwise, and a factor must not carry the cost of one algorithm over to another.
type Factors []FactorCurve

// FactorCurve is the factors of one operation on one number of ranks and nodes.
type FactorCurve struct {
	Operation Operation `yaml:"operation" required:"true" enum:"allgather,allreduce,barrier,bcast,gather,pingpong,reduce" doc:"The collective, or pingpong for one message"`
	Ranks     int       `yaml:"ranks" required:"true" min:"2" doc:"Ranks on which it was measured"`
	Nodes     int       `yaml:"nodes" required:"true" min:"1" doc:"Nodes on which it was measured"`
	Bytes     []int     `yaml:"bytes,flow" required:"true" min:"0" doc:"Sizes of one rank's part, ascending"`
	Factors   []float64 `yaml:"factors,flow" required:"true" min:"1e-9" max:"1e9" doc:"Measured over modelled time, for each size"`
}

// appliesTo reports whether the curve says anything of an operation on some nodes. What was measured within one
// node says nothing of several, and the reverse.
func (c FactorCurve) appliesTo(op Operation, nodes int) bool {
	return c.Operation == op && (c.Nodes == 1) == (nodes == 1)
}

func (f *Factors) has(op Operation, nodes int) bool {
	return f != nil && slices.ContainsFunc(*f, func(c FactorCurve) bool { return c.appliesTo(op, nodes) })
}

// at returns the factor of an operation, or 1 if it has not been measured. Curves count by the inverse square of their
// distance in nodes and in ranks on a node, so a measured layout gets its own.
func (f *Factors) at(op Operation, ranks, nodes int, bytes float64) float64 {
	if f == nil {
		return 1
	}
	var sum, weights float64
	for _, c := range *f {
		if !c.appliesTo(op, nodes) {
			continue
		}
		inNodes := math.Log(float64(c.Nodes) / float64(nodes))
		inDensity := math.Log(float64(c.Ranks)/float64(ranks)) - inNodes
		weight := 1 / (inNodes*inNodes + densityWeight*inDensity*inDensity + 1e-9)
		sum += weight * c.logAt(bytes)
		weights += weight
	}
	if weights == 0 {
		return 1
	}
	return math.Exp(sum / weights)
}

// densityWeight makes twice the ranks on a node as far off as a thousand times the nodes, as the
// ranks on a node decide whether memory or the network is the limit.
const densityWeight = 100

// logAt interpolates between the logarithms of the factors, and keeps the last beyond either end.
func (c FactorCurve) logAt(bytes float64) float64 {
	i, _ := slices.BinarySearch(c.Bytes, int(math.Ceil(bytes)))
	if i == 0 || i == len(c.Bytes) {
		return math.Log(c.Factors[max(i-1, 0)])
	}
	below := float64(c.Bytes[i-1] + 1)
	share := math.Log((bytes+1)/below) / math.Log(float64(c.Bytes[i]+1)/below)
	return (1-share)*math.Log(c.Factors[i-1]) + share*math.Log(c.Factors[i])
}
