package pack

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/harness/config"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/internal/option"
)

// siteKeys are the keys of the slurm section that could be right at only one site.
var siteKeys = []string{"account", "budget", "constraint", "partition", "qos"}

// portableTree returns the configuration with relative paths, and without its site.
func (s *Study) portableTree() *yaml.Node {
	tree := option.Clone(s.tree)
	option.Delete(tree, "site")
	option.Delete(option.Get(tree, config.Slurm), siteKeys...)
	var entries []*yaml.Node
	for _, entry := range option.Items(option.Get(tree, "solvers")) {
		entries = append(entries, s.portableEntries(entry)...)
	}
	if len(entries) > len(option.Items(option.Get(tree, "solvers"))) {
		option.Put(tree, "solvers", &yaml.Node{Kind: yaml.SequenceNode, Content: entries})
	}
	rewriteAll(tree, func(word string) string { return s.layout.scrub(word, ".") })
	return tree
}

// portableEntries makes a command's words relative to its own folder. If it has several folders that need different
// words, it becomes an entry for each.
func (s *Study) portableEntries(entry *yaml.Node) (entries []*yaml.Node) {
	rewrite := func(entry *yaml.Node, dir string) (words []string) {
		from := s.layout.place(dir)
		for key, value := range option.Entries(entry) {
			if !slices.Contains([]string{"dir", config.Sim}, strings.ToLower(key.Value)) {
				rewriteAll(value, func(word string) string { return s.layout.scrub(s.byName(word), from) })
				words = append(words, scalarsOf(value)...)
			}
		}
		return words
	}
	dirs := option.Get(entry, "dir")
	if dirs == nil {
		return []*yaml.Node{entry}
	}
	var words [][]string
	for _, dir := range option.Items(dirs) {
		own := option.Clone(entry)
		option.Put(own, "dir", option.Clone(dir))
		words = append(words, rewrite(own, dir.Value))
		entries = append(entries, own)
	}
	if len(slices.CompactFunc(words, slices.Equal)) > 1 {
		return entries
	}
	rewrite(entry, option.Items(dirs)[0].Value)
	return []*yaml.Node{entry}
}

func (s *Study) writeConfig(copied store.Folder) error {
	source, err := option.Marshal(s.portableTree())
	m := s.manifest
	m.Source, m.Project = "", nil
	var node yaml.Node
	if err := errors.Join(err, node.Encode(m)); err != nil {
		return err
	}
	rewriteAll(&node, func(word string) string { return s.layout.scrub(word, ".") })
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

// scalarsOf lists each piece of text within a node.
func scalarsOf(n *yaml.Node) []string {
	return slices.Concat(append(list.Map(n.Content, scalarsOf), []string{n.Value})...)
}
