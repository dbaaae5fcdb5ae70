package observe

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/store"
	"lpscale/internal/list"
)

// byNode groups ranks by their nodes, in the order of the nodes' names.
func byNode(ranks []Rank) [][]Rank {
	nodes := list.Group(ranks, func(r Rank) [3]string { return [3]string{r.Node, r.Name, r.NodeID} })
	slices.SortFunc(nodes, func(a, b []Rank) int {
		return cmp.Or(cmp.Compare(a[0].Node, b[0].Node), cmp.Compare(a[0].Name, b[0].Name),
			cmp.Compare(a[0].NodeID, b[0].NodeID))
	})
	return nodes
}

// CountNodes returns the number of nodes that the ranks are on.
func CountNodes(ranks []Rank) int { return len(byNode(ranks)) }

// OverfillNode reports whether the ranks of some node must share cores, whatever else runs on its host.
func OverfillNode(ranks []Rank) bool { return slices.ContainsFunc(byNode(ranks), isOversubscribed) }

// nodeNames returns the first of Slurm's names, the hosts' names and both with a number that tells all nodes apart.
func nodeNames(nodes [][]Rank) []string {
	var names []string
	for _, name := range []func(Rank) string{
		func(r Rank) string { return cmp.Or(r.Node, r.Name) },
		func(r Rank) string { return r.Name },
		func(r Rank) string { return r.Name + "/" + r.NodeID },
	} {
		names = list.Map(nodes, func(ranks []Rank) string { return name(ranks[0]) })
		if len(list.Ascending(names)) == len(names) {
			break
		}
	}
	return names
}

// cores returns the physical cores that some ranks of one host can use together.
func cores(ranks []Rank) []int {
	return list.Ascending(slices.Concat(list.Map(ranks, func(r Rank) []int { return r.Cores })...))
}

// placement summarises what the ranks saw.
func placement(ranks []Rank, want Request) store.Placement {
	nodes := byNode(ranks)
	p := store.Placement{Binding: binding(nodes, want)}
	for i, name := range nodeNames(nodes) {
		node := store.Node{Name: name, Ranks: len(nodes[i]), Cores: len(cores(nodes[i]))}
		slices.SortFunc(nodes[i], func(a, b Rank) int { return slices.Compare(a.CPUs, b.CPUs) })
		for _, r := range nodes[i] {
			node.CPUs = append(node.CPUs, cpuList(r.CPUs))
			p.Threads = max(p.Threads, r.Threads)
		}
		p.Nodes = append(p.Nodes, node)
	}
	return p
}

// binding returns the policy that explains the ranks' CPUs. Several may, as for one rank on a node
// with one core, and the one that was asked for is then taken.
func binding(nodes [][]Rank, want Request) string {
	explains := map[string]bool{"none": true, "core": true, "socket": true}
	for _, ranks := range nodes {
		for _, r := range ranks {
			// Ranks that are not bound all have what their job has, or else this whole machine.
			isFree := slices.Equal(r.CPUs, ranks[0].CPUs) && len(r.Cores) >= want.Cores
			explains["none"] = explains["none"] && isFree
			explains["core"] = explains["core"] && len(r.Cores) <= want.CPUsPerRank
			explains["socket"] = explains["socket"] && r.Sockets == 1
		}
	}
	if want.Bind == "socket" && !explains["none"] && explains["core"] {
		return "core"
	}
	for _, policy := range []string{want.Bind, "none", "core", "socket"} {
		if explains[policy] {
			return policy
		}
	}
	return "other"
}

// isOversubscribed reports whether some threads must share a physical core: there is a set of cores
// to which more threads are confined than it has cores. Ranks' sets are nested or apart, so it is
// enough to try each rank's and their union.
func isOversubscribed(ranks []Rank) bool {
	for _, onHost := range list.Group(ranks, func(r Rank) string { return r.Name }) {
		sets := map[string][]int{"all": cores(onHost)}
		for _, r := range onHost {
			sets[cpuList(r.Cores)] = r.Cores
		}
		for _, set := range sets {
			threads := 0
			for _, r := range onHost {
				if isSubset(r.Cores, set) {
					threads += r.Threads
				}
			}
			if threads > len(set) {
				return true
			}
		}
	}
	return false
}

func isSubset(part, sorted []int) bool {
	return !slices.ContainsFunc(part, func(v int) bool {
		_, found := slices.BinarySearch(sorted, v)
		return !found
	})
}

// cpuList writes ascending numbers as Linux does: "0-3,8".
func cpuList(cpus []int) string {
	var ranges []string
	for len(cpus) > 0 {
		n := 1
		for n < len(cpus) && cpus[n] == cpus[0]+n {
			n++
		}
		if n == 1 {
			ranges = append(ranges, fmt.Sprint(cpus[0]))
		} else {
			ranges = append(ranges, fmt.Sprintf("%d-%d", cpus[0], cpus[n-1]))
		}
		cpus = cpus[n:]
	}
	return strings.Join(ranges, ",")
}
