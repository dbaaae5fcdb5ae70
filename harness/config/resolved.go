package config

import (
	"bytes"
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
	root.Content = append([]*yaml.Node{option.Text("name"), option.Text(c.Name)}, option.Without(root, "name")...)
	for _, pair := range option.Pairs(d) {
		if slices.Contains([]string{"repeats", "warmup", "timeout", "seed"}, pair.Key) {
			option.Put(root, pair.Key, option.Scalar(pair.Value))
		}
	}
	if option.Get(root, "backend") == nil {
		option.Put(root, "backend", option.Text(d.Backend[0]))
	}
	sections := []*yaml.Node{root}
	for _, name := range BackendNames() {
		sections = append(sections, option.Get(root, name))
	}
	for _, section := range sections {
		var counts Workers
		if n := option.Get(section, "workers"); n != nil && counts.DecodeNode(n) == nil {
			option.Put(section, "workers", counts.node())
		}
	}
	root.Style = 0
}

// Resolved returns the configuration as YAML, with overrides applied, defaults written out and
// paths made absolute.
func (c *Config) Resolved() ([]byte, error) {
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := encoder.Encode(c.resolved); err != nil {
		return nil, err
	}
	return out.Bytes(), encoder.Close()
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
