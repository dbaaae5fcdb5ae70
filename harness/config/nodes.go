package config

import (
	"cmp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/option"
	"lpscale/internal/placeholder"
)

// otherCountKey returns nodes for workers, workers for nodes, and nothing for any other key.
func otherCountKey(key string) string {
	return map[string]string{"workers": "nodes", "nodes": "workers"}[strings.ToLower(strings.TrimSpace(key))]
}

// TasksPerNode returns the most ranks on a node, or 0 where that is left to the launcher.
func (b Backend) TasksPerNode() int {
	switch b.Name {
	case Slurm:
		return b.Slurm.TasksPerNode
	case MPI:
		return b.MPI.TasksPerNode
	case Sim:
		return b.Sim.TasksPerNode
	default:
		return 0
	}
}

// checkCounts refuses settings that hold both kinds of count.
func (s ownSettings) checkCounts(at *yaml.Node) error {
	if s.Workers != nil && s.Nodes != nil {
		return option.Errorf(cmp.Or(option.Get(at, "nodes"), at),
			"workers and nodes each give the counts; keep one of them")
	}
	return nil
}

// fillNodes gives a backend that lists nodes the ranks which fill them, as its Workers. It also checks that the nodes
// are known wherever a placeholder asks for them.
func (b *Backend) fillNodes(root *yaml.Node) error {
	at := cmp.Or(option.Get(option.Get(root, b.Name), "nodes"), option.Get(root, "nodes"), root)
	usesNodes := b.Name == Slurm && slices.Contains(placeholder.Option.Names(b.Slurm.Options...), "nodes") ||
		b.Name == MPI && slices.Contains(placeholder.Option.Names(b.MPI.Launcher...), "nodes")
	if b.Name == MPI && (b.Nodes != nil || usesNodes) {
		b.MPI.TasksPerNode = cmp.Or(b.MPI.TasksPerNode, b.Slurm.TasksPerNode)
	}
	switch {
	case b.Nodes == nil && usesNodes && b.TasksPerNode() == 0:
		return option.Errorf(at, "{nodes} is not known before a run unless %s.tasks_per_node is set; set it", b.Name)
	case b.Nodes == nil:
		return nil
	case b.Name == Local:
		return option.Errorf(at, "the backend local has no nodes; list workers in its section, as in "+
			"local: {workers: [1, 2]}, or choose the backend slurm, mpi or sim")
	case b.TasksPerNode() == 0:
		return option.Errorf(at, "nodes does not say how many ranks a node takes; set %s.tasks_per_node, "+
			"here or in the file of --site", b.Name)
	case slices.Max(b.Nodes) > MaxWorkers/b.TasksPerNode():
		return option.Errorf(at, "%d nodes of %d ranks are above the limit of %d ranks; list fewer nodes",
			slices.Max(b.Nodes), b.TasksPerNode(), MaxWorkers)
	}
	b.Workers = nil
	for _, nodes := range b.Nodes {
		b.Workers = append(b.Workers, nodes*b.TasksPerNode())
	}
	return nil
}

// checkCountPlaceholders refuses an unknown placeholder among some options.
func checkCountPlaceholders(at *yaml.Node, words []string) error {
	return checkKnown(at, placeholder.Option.Names(words...), placeholder.CountNames)
}
