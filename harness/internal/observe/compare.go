package observe

import (
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/internal/launch"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// Request is what was asked for. Bind is empty where it was left open.
type Request struct {
	launch.Placement
	Launcher string
	Threads  int
	// NodeCPUs is how many CPUs a node of the job has, or 0 outside a job.
	NodeCPUs int
}

// Topic is a part of a request.
type Topic string

// The topics.
const (
	Ranks   Topic = "world size"
	Nodes   Topic = "placement"
	Binding Topic = "binding"
	Threads Topic = "threads"
)

// Difference is a way in which the ranks did not get what was asked for. Its text ends with the fix.
type Difference struct {
	Topic Topic
	Text  string
}

// Record stores what the ranks saw, with a warning for each difference from the request.
func Record(record *store.Record, ranks []Rank, want Request) []Difference {
	p := placement(ranks, want)
	record.Placement = &p
	record.Provenance.Binding = p.Binding
	record.Provenance.Launcher = want.Launcher
	record.Provenance.Hosts = list.Ascending(list.Map(ranks, func(r Rank) string { return r.Name }))
	processors := list.Ascending(list.Map(ranks, func(r Rank) string { return r.CPU }))
	record.Provenance.CPU = strings.Join(processors, " + ")
	record.Oversubscribed = record.Oversubscribed || isOversubscribed(ranks) || pinsCollide(ranks)

	differences := slices.Concat(compareNodes(p, want), compareCPUs(p, ranks, want))
	for _, d := range differences {
		record.Warnings = append(record.Warnings, d.Text)
	}
	return differences
}

func differ(topic Topic, format string, args ...any) []Difference {
	return []Difference{{Topic: topic, Text: fmt.Sprintf(format, args...)}}
}

func compareNodes(p store.Placement, want Request) []Difference {
	ranks, most := 0, 0
	for _, n := range p.Nodes {
		ranks += n.Ranks
		most = max(most, n.Ranks)
	}
	nodes := text.Count(len(p.Nodes), "node")
	switch {
	case ranks != want.Ranks:
		return differ(Ranks, "the launcher started %s where %d were asked for; check its options",
			text.Count(ranks, "rank"), want.Ranks)
	case want.RanksPerNode > 0:
		if len(p.Nodes) != want.Nodes() || most > want.RanksPerNode {
			return differ(Nodes, "%d ranks ran on %s with up to %d on each, where %d on each were asked for; "+
				"check the launcher and the site's rules", ranks, nodes, most, want.RanksPerNode)
		}
	case want.NodeCPUs > 0:
		room := max(want.NodeCPUs/want.CPUsPerRank, most)
		if fewest := (ranks + room - 1) / room; len(p.Nodes) > fewest {
			return differ(Nodes, "%d ranks were scattered over %s, though they fit on %d; set slurm.tasks_per_node",
				ranks, nodes, fewest)
		}
	}
	return nil
}

func compareCPUs(p store.Placement, ranks []Rank, want Request) []Difference {
	var all []Difference
	if want.Bind != "" && p.Binding != want.Bind {
		all = differ(Binding, "the binding was %s, where %s was asked for; set bind to match, or use a launcher "+
			"that binds as told (srun does only with the site's task/affinity plugin)", p.Binding, want.Bind)
	}
	fewest := want.CPUsPerRank
	for _, r := range ranks {
		if want.SMT {
			fewest = min(fewest, len(r.CPUs))
		} else {
			fewest = min(fewest, len(r.Cores))
		}
	}
	if fewest < want.CPUsPerRank && want.Cores == 0 {
		all = append(all, differ(Binding, "a rank could use only %d of the %d CPUs that were asked for; "+
			"check bind, smt and the launcher", fewest, want.CPUsPerRank)...)
	}
	if i := slices.IndexFunc(ranks, func(r Rank) bool { return r.Threads != want.Threads }); i >= 0 {
		all = append(all, differ(Threads, "a rank had %s, where %d were asked for; set threads to match, or "+
			"keep scripts, the launcher and OMP_THREAD_LIMIT from changing OMP_NUM_THREADS",
			text.Count(ranks[i].Threads, "thread"), want.Threads)...)
	}
	if overrides := ranks[0].Overrides; len(overrides) > 0 {
		all = append(all, differ(Threads, "%s lets a library start more threads than the run is counted with; "+
			"unset it, or set threads to match", strings.Join(overrides, " and "))...)
	}
	if pinsCollide(ranks) {
		all = append(all, differ(Threads, "OMP_PROC_BIND or OMP_PLACES pins the threads of unbound ranks to the "+
			"same cores; unset them, or set bind to core")...)
	}
	return all
}

// pinsCollide reports whether two ranks would pin their threads within the same set of CPUs.
func pinsCollide(ranks []Rank) bool {
	taken := map[string]bool{}
	for _, r := range ranks {
		place := r.Name + " " + cpuList(r.CPUs)
		if r.Pins && taken[place] {
			return true
		}
		taken[place] = true
	}
	return false
}
