package pack

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/harness/config"
	"lpscale/harness/store"
	"lpscale/internal/option"
)

// siteKeys are the keys of the slurm section that could be right at only one site.
var siteKeys = []string{"account", "budget", "constraint", "partition", "qos"}

func (s *Study) writeConfig(copied store.Folder) error {
	tree := option.Clone(s.tree)
	option.Delete(tree, "site")
	option.Delete(option.Get(tree, config.Slurm), siteKeys...)
	for _, entry := range option.Items(option.Get(tree, "solvers")) {
		// A command's words are relative to its own folder.
		if dirs := option.Get(entry, "dir"); dirs != nil {
			from := s.layout.place(option.Items(dirs)[0].Value)
			for key, value := range option.Entries(entry) {
				if !slices.Contains([]string{"dir", config.Sim}, strings.ToLower(key.Value)) {
					rewriteAll(value, func(word string) string { return s.layout.scrub(s.byName(word), from) })
				}
			}
		}
	}
	scrub := func(word string) string { return s.layout.scrub(word, ".") }
	rewriteAll(tree, scrub)
	source, err := option.Marshal(tree)
	m := s.manifest
	m.Source, m.Project = "", nil
	var node yaml.Node
	if err := errors.Join(err, node.Encode(m)); err != nil {
		return err
	}
	rewriteAll(&node, scrub)
	var portable store.Manifest
	return cmp.Or(node.Decode(&portable), copied.SaveConfig(source, portable))
}

// byName returns the bare name for the path of a program that was installed outside the project, so that the PATH
// finds it at another site.
func (s *Study) byName(word string) string {
	for _, f := range s.LeftOut {
		if f.path == word && f.isProgram && s.layout.place(word) == "" {
			return f.Name
		}
	}
	return word
}

// rewriteAll changes each piece of text within a node, and drops the comments.
func rewriteAll(n *yaml.Node, change func(string) string) {
	n.HeadComment, n.LineComment, n.FootComment = "", "", ""
	if changed := change(n.Value); n.Kind == yaml.ScalarNode && changed != n.Value {
		n.SetString(changed)
	}
	for _, child := range n.Content {
		rewriteAll(child, change)
	}
}

// valuesOf lists the values of some keys, wherever they are within a node.
func valuesOf(n *yaml.Node, keys ...string) (values []string) {
	for _, key := range keys {
		for _, item := range option.Items(option.Get(n, key)) {
			values = append(values, item.Value)
		}
	}
	for _, child := range n.Content {
		values = append(values, valuesOf(child, keys...)...)
	}
	return values
}
