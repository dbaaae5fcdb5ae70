package config

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"gopkg.in/yaml.v3"

	"lpscale/harness/catalog"
	"lpscale/internal/fault"
	"lpscale/internal/option"
	"lpscale/solver"
)

// ownSettings are the top-level keys that an entry of solvers or of problems may set for its own series.
type ownSettings struct {
	Workers Workers       `yaml:"workers" doc:"As at the top level, for this entry alone"`
	Nodes   Workers       `yaml:"nodes" doc:"As at the top level, for this entry alone"`
	Repeats int           `yaml:"repeats" min:"1" max:"100000" doc:"As at the top level, for this entry alone"`
	Timeout time.Duration `yaml:"timeout" doc:"As at the top level, for this entry alone"`
	Backend []string      `yaml:"backend" enum:"local,mpi,slurm,sim" doc:"As at the top level, for this entry alone"`
	Sim     *yaml.Node    `yaml:"sim" doc:"As at the top level, for this entry alone"`
}

// takeOwn returns the settings of an entry, and the entry without them. A key among options is left in the entry,
// as a registered solver or generator may have an option of that name.
func takeOwn(entry *yaml.Node, options []string, dir string) (own ownSettings, rest *yaml.Node, err error) {
	taken := option.Mapping()
	rest = new(*entry)
	for _, key := range option.Keys(own) {
		if value := option.Get(entry, key); value != nil && !slices.Contains(options, key) {
			option.Put(taken, key, value)
			option.Delete(rest, key)
		}
	}
	if err := option.Decode(taken, &own); err != nil {
		return own, nil, err
	}
	switch {
	case own.checkCounts(taken) != nil:
		return own, nil, own.checkCounts(taken)
	case own.Backend != nil && len(own.Backend) == 0:
		return own, nil, emptyBackend(taken)
	case own.Sim != nil && own.Sim.Kind != yaml.MappingNode:
		return own, nil, option.Errorf(own.Sim, "sim holds settings; write them as in sim: {connections: lazy}")
	case own.Sim != nil:
		_, err = simBackends(own.Sim, dir, false) // it also makes the paths absolute
	}
	if own.Workers != nil {
		option.Put(entry, "workers", own.Workers.node())
	}
	return own, rest, err
}

func (s ownSettings) isEmpty() bool {
	return s.Workers == nil && s.Nodes == nil && s.Repeats == 0 && s.Timeout == 0 && s.Backend == nil && s.Sim == nil
}

// over returns the settings, with those of under for the keys that they lack.
func (s ownSettings) over(under ownSettings) ownSettings {
	if s.Workers == nil && s.Nodes == nil {
		s.Workers, s.Nodes = under.Workers, under.Nodes
	}
	if s.Backend == nil {
		s.Backend = under.Backend
	}
	s.Repeats = cmp.Or(s.Repeats, under.Repeats)
	s.Timeout = cmp.Or(s.Timeout, under.Timeout)
	s.Sim = overlaid(under.Sim, s.Sim)
	return s
}

// overlaid returns a mapping with the keys of over, and with those of under that over lacks. Either may be nil.
func overlaid(under, over *yaml.Node) *yaml.Node {
	if under == nil || over == nil {
		return cmp.Or(over, under)
	}
	merged := option.Clone(over)
	for key, value := range option.Entries(under) {
		if option.Get(merged, key.Value) == nil {
			merged.Content = append(merged.Content, key, value)
		}
	}
	return merged
}

// isSequential reports whether a load has no use for more than one worker.
func (l Load) isSequential() bool {
	if command := l.Cases[0].Command; command != nil {
		return command.Sequential
	}
	return l.Solver.Traits().Layout == solver.Sequential
}

// place gives the sweep its backends, and each load that has settings of its own the backends that those make.
func (c *Config) place(d document) error {
	shared, err := d.backends(c.resolved, c.Dir, ownSettings{})
	if err != nil {
		return err
	}
	lacksWorkers := func(b Backend) bool { return b.Workers == nil }
	for i := range shared {
		if shared[i].fillNodes(c.resolved) != nil {
			shared[i].Workers = nil // it is a fault only if some load runs there
		}
	}
	made := map[string][]Backend{}
	for i := range c.Loads {
		load := &c.Loads[i]
		if load.own.isEmpty() && !slices.ContainsFunc(shared, lacksWorkers) {
			c.Backends = shared
			continue
		}
		key := fmt.Sprint(load.own)
		if made[key] == nil {
			if made[key], err = d.backends(c.resolved, c.Dir, load.own); err != nil {
				return err
			}
		}
		load.backends = append([]Backend{}, made[key]...)
		for k := range load.backends {
			b := &load.backends[k]
			if load.isSequential() && b.TasksPerNode() == 0 {
				b.Nodes = nil
			}
			switch err := b.fillNodes(c.resolved); {
			case err != nil:
				return err
			case b.Workers == nil && load.isSequential():
				b.Workers = Workers{1}
			case b.Workers == nil:
				return option.Errorf(c.resolved,
					`the key "workers" is missing; add the worker counts, as in workers: [1, 2, 4]`)
			}
		}
	}
	for _, load := range c.Loads {
		for _, b := range load.backends {
			isSame := func(other Backend) bool { return other.Name == b.Name && other.Setting() == b.Setting() }
			if !slices.ContainsFunc(c.AllBackends(), isSame) {
				c.further = append(c.further, b)
			}
		}
	}
	if c.Backends == nil {
		c.Backends, c.further = c.further, nil
	}
	return nil
}

// AllBackends returns Backends, and then those that only the entries with settings of their own run on.
func (c *Config) AllBackends() []Backend { return slices.Concat(c.Backends, c.further) }

// Placed is a load on one backend.
type Placed struct {
	Load
	On Backend
}

// Placements returns each load on each of its backends, in the order of the sweep's backends.
func (c *Config) Placements() []Placed {
	var all []Placed
	backends := c.AllBackends()
	for i, b := range backends {
		isFirstOfItsName := slices.IndexFunc(backends, func(other Backend) bool { return other.Name == b.Name }) == i
		for _, load := range c.Loads {
			if load.backends == nil && i < len(c.Backends) {
				all = append(all, Placed{Load: load, On: b})
			}
			for _, own := range load.backends {
				if own.Name == b.Name && isFirstOfItsName {
					all = append(all, Placed{Load: load, On: own})
				}
			}
		}
	}
	return all
}

// narrowEntries holds the entries that name their own backends to those of the command line. It removes an entry that
// is left with none, as its program may be built for one backend alone, and returns a warning for each.
func narrowEntries(root *yaml.Node, chosen []string) (warnings []string, err error) {
	isLeftOut := func(n *yaml.Node) bool {
		name := strings.ToLower(strings.TrimSpace(n.Value))
		return slices.Contains(BackendNames(), name) && !slices.Contains(chosen, name)
	}
	for _, key := range []string{"problems", "solvers"} {
		list := option.Get(root, key)
		var kept []*yaml.Node
		for i, entry := range option.Items(list) {
			own := option.Get(entry, "backend")
			if slices.ContainsFunc(option.Items(own), isLeftOut) && !slices.Contains(optionsOf(entry), "backend") {
				left := slices.DeleteFunc(slices.Clone(option.Items(own)), isLeftOut)
				if len(left) == 0 {
					warnings = append(warnings, fmt.Sprintf("entry %d of %s is left out, as its own backend is not %s",
						i+1, key, strings.Join(chosen, " or ")))
					continue
				}
				option.Put(entry, "backend", &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle, Content: left})
			}
			kept = append(kept, entry)
		}
		switch {
		case len(kept) == len(option.Items(list)):
		case len(kept) == 0:
			return nil, fault.Requestf("every entry of %s has a backend of its own, and none is %s; "+
				"change those entries, or use run without --backend", key, strings.Join(chosen, " or "))
		default:
			list.Content = kept
		}
	}
	return warnings, nil
}

// expandShortForms rewrites the short forms of entries, such as "alfamove" and "hypercube:16", as mappings.
func expandShortForms(root *yaml.Node) error {
	if err := rewrite(option.Get(root, "problems"), catalog.ProblemEntry); err != nil {
		return err
	}
	return rewrite(option.Get(root, "solvers"), func(name string) (*yaml.Node, error) { return solverEntry(name), nil })
}

func solverEntry(name string) *yaml.Node {
	entry := option.Mapping()
	option.Put(entry, "name", option.Text(name))
	return entry
}

// rewrite replaces each scalar item of list with the mapping that long returns for it.
func rewrite(list *yaml.Node, long func(string) (*yaml.Node, error)) error {
	for _, item := range option.Items(list) {
		if item.Kind != yaml.ScalarNode || option.IsNull(item) {
			continue
		}
		entry, err := long(item.Value)
		if err != nil {
			return option.Errorf(item, "%v", err)
		}
		option.SetLine(entry, item.Line)
		*item = *entry
	}
	return nil
}
