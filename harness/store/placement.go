package store

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Placement is where the processes of a run were seen to be, whatever had been asked for.
type Placement struct {
	Nodes []Node `json:"nodes"`
	// Threads is the most that a rank was told to use.
	Threads int `json:"threads"`
	// Binding is none, core, socket or other.
	Binding string `json:"binding"`
}

// NotObserved starts the warning of a run whose placement could not be found out.
const NotObserved = "the placement was not observed: "

// Node is the part of a placement on one node.
type Node struct {
	Name  string `json:"name"`
	Ranks int    `json:"ranks"`
	// Cores counts the physical cores that those ranks could use together.
	Cores int `json:"cores"`
	// CPUs has the hardware threads that each rank could use, as lists like "0-3,8".
	CPUs []string `json:"cpus"`
}

// String describes a placement without naming its nodes, so that like placements read the same. It
// starts with nodes×ranks, as in "2×4 + 1×3".
func (p Placement) String() string {
	nodesWith := map[int]int{}
	for _, n := range p.Nodes {
		nodesWith[n.Ranks]++
	}
	var terms []string
	for _, ranks := range slices.Backward(slices.Sorted(maps.Keys(nodesWith))) {
		terms = append(terms, fmt.Sprintf("%d×%d", nodesWith[ranks], ranks))
	}
	description := strings.Join(terms, " + ")
	if p.Threads > 1 {
		description += fmt.Sprintf(" with %d threads", p.Threads)
	}
	if p.Binding != "none" {
		description += " bound to " + p.Binding
	}
	return description
}
