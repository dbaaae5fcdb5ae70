package config

import (
	"slices"

	"gopkg.in/yaml.v3"

	"lpscale/internal/option"
)

// entryKeys are the top-level keys that an entry of solvers may set for its own series.
var entryKeys = []string{Sim}

// ownBackends returns the backends of an entry that has any of the entryKeys, and the entry without those keys. The
// backends are nil for an entry that has none.
func (d document) ownBackends(root, entry *yaml.Node, dir string) ([]Backend, *yaml.Node, error) {
	own := option.Get(entry, Sim)
	if own == nil {
		return nil, entry, nil
	}
	if own.Kind != yaml.MappingNode {
		return nil, nil, option.Errorf(own, "sim holds settings; write them as in sim: {connections: lazy}")
	}
	if _, err := simBackends(own, dir, false); err != nil { // it also makes the paths absolute
		return nil, nil, err
	}
	d.Sim = overlaid(d.Sim, own)
	backends, err := d.backends(root, dir)
	rest := *entry
	for _, key := range entryKeys {
		rest.Content = without(&rest, key)
	}
	return backends, &rest, err
}

// overlaid returns a mapping with the keys of over, and with those of under that over lacks. under may be nil.
func overlaid(under, over *yaml.Node) *yaml.Node {
	merged := option.Clone(over)
	for key, value := range option.Entries(under) {
		if option.Get(merged, key.Value) == nil {
			merged.Content = append(merged.Content, key, value)
		}
	}
	return merged
}

// Placed is a load on one backend.
type Placed struct {
	Load
	On Backend
}

// Placements returns each load on each of its backends, in the order of the sweep's backends.
func (c *Config) Placements() []Placed {
	var all []Placed
	for i, b := range c.Backends {
		isFirstOfItsName := slices.IndexFunc(c.Backends, func(other Backend) bool { return other.Name == b.Name }) == i
		for _, load := range c.Loads {
			if load.backends == nil {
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
