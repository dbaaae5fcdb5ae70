package config

import (
	"slices"

	"gopkg.in/yaml.v3"

	"lpscale/internal/option"
)

// planKey holds the list of series in a stored configuration. Reading one as a configuration ignores it.
const planKey = "plan"

// resolve writes into the tree what the file left to defaults or to the machine, so that the
// stored configuration means the same sweep wherever and whenever it is read.
func (c *Config) resolve(d document) {
	root := c.resolved
	option.Delete(root, "name")
	root.Content = slices.Insert(root.Content, 0, option.Text("name"), option.Text(c.Name))
	for _, pair := range option.Pairs(d) {
		if slices.Contains([]string{"repeats", "warmup", "timeout", "seed"}, pair.Key) {
			option.Put(root, pair.Key, option.Scalar(pair.Value))
		}
	}
	if option.Get(root, "backend") == nil {
		option.Put(root, "backend", option.Text(d.Backend[0]))
	}
	for _, section := range withBackendSections(root) {
		var counts Workers
		if n := option.Get(section, "workers"); n != nil && counts.DecodeNode(n) == nil {
			option.Put(section, "workers", counts.node())
		}
	}
	root.Style = 0
}

// Resolved returns the configuration as YAML, with overrides applied, defaults written out and
// paths made absolute.
func (c *Config) Resolved() ([]byte, error) { return option.Marshal(c.resolved) }

// withBackendSections returns the top level of a configuration, and each backend's section or nil.
func withBackendSections(root *yaml.Node) []*yaml.Node {
	sections := []*yaml.Node{root}
	for _, name := range BackendNames() {
		sections = append(sections, option.Get(root, name))
	}
	return sections
}

// keepStoredModel has a configuration that the first release stored go on meaning the same sweep. Its
// simulated series name no model, as there was only one.
func keepStoredModel(root *yaml.Node) {
	series := option.Get(option.Get(root, planKey), "series")
	isOfFirstRelease := func(s *yaml.Node) bool {
		backend := option.Get(s, "backend")
		return backend != nil && backend.Value == Sim && option.Get(s, "model") == nil
	}
	if series == nil || !slices.ContainsFunc(series.Content, isOfFirstRelease) {
		return
	}
	section := option.Get(root, Sim)
	if section == nil || section.Kind != yaml.MappingNode {
		section = option.Mapping()
		option.Put(root, Sim, section)
	}
	if option.Get(section, "collectives") == nil {
		option.Put(section, "collectives", option.Text("simple"))
	}
}
