package config

import (
	"gopkg.in/yaml.v3"

	"lpscale/harness/catalog"
	"lpscale/internal/option"
)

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
