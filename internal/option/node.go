package option

import (
	"bytes"
	"errors"
	"iter"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/text"
)

// Mapping returns an empty mapping.
func Mapping() *yaml.Node { return &yaml.Node{Kind: yaml.MappingNode} }

// IsNull reports whether n is an absent value.
func IsNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Tag == "!!null" }

// Items returns the items of a list. A nil node has none, and anything else counts as a list of one.
func Items(n *yaml.Node) []*yaml.Node {
	if n == nil {
		return nil
	}
	if n.Kind == yaml.SequenceNode {
		return n.Content
	}
	return []*yaml.Node{n}
}

// Entries yields the keys and values of a mapping, and nothing for another node.
func Entries(n *yaml.Node) iter.Seq2[*yaml.Node, *yaml.Node] {
	return func(yield func(key, value *yaml.Node) bool) {
		for i := 0; n != nil && n.Kind == yaml.MappingNode && i+1 < len(n.Content); i += 2 {
			if !yield(n.Content[i], n.Content[i+1]) {
				return
			}
		}
	}
}

// Get returns the value of a key in any letter case, or nil.
func Get(n *yaml.Node, key string) *yaml.Node {
	for k, v := range Entries(n) {
		if strings.EqualFold(k.Value, key) {
			return v
		}
	}
	return nil
}

// Put sets the value of a key in a mapping.
func Put(n *yaml.Node, key string, value *yaml.Node) {
	for i := 0; i < len(n.Content); i += 2 {
		if strings.EqualFold(n.Content[i].Value, key) {
			n.Content[i+1] = value
			return
		}
	}
	n.Content = append(n.Content, Scalar(key), value)
}

// Text returns a node that reads back as this very string.
func Text(s string) *yaml.Node {
	n := new(yaml.Node)
	n.SetString(s)
	return n
}

// Set applies "dotted.key=value" to a mapping; the value is YAML. In a list, a part of the key is
// an index from 0, or the name or generator of the items meant; any other part applies to all items.
func Set(root *yaml.Node, assignment string) error {
	path, source, ok := strings.Cut(assignment, "=")
	if !ok || path == "" {
		return Errorf(Mapping(), "%s is not of the form KEY=VALUE; write it so", text.Quote(assignment))
	}
	value, err := Parse(source)
	if err != nil || value.Kind == yaml.ScalarNode && value.Style == 0 {
		value = Scalar(strings.TrimSpace(source))
	}
	SetLine(value, 0)
	return setPath(root, strings.Split(strings.TrimSpace(path), "."), value)
}

// SetLine puts a node and all within it on one line.
func SetLine(n *yaml.Node, line int) {
	n.Line = line
	for _, child := range n.Content {
		SetLine(child, line)
	}
}

func setPath(n *yaml.Node, path []string, value *yaml.Node) error {
	if len(path) == 0 {
		*n = *Clone(value)
		return nil
	}
	if n.Kind == yaml.ScalarNode && !IsNull(n) {
		return Errorf(value, "cannot set %q inside the single value %s; set the key that holds it",
			path[0], text.Quote(n.Value))
	}
	if n.Kind != yaml.SequenceNode {
		n.Kind, n.Tag = yaml.MappingNode, ""
		if Get(n, path[0]) == nil {
			Put(n, path[0], Mapping())
		}
		return setPath(Get(n, path[0]), path[1:], value)
	}
	targets := slices.DeleteFunc(slices.Clone(n.Content), func(item *yaml.Node) bool { return !isNamed(item, path[0]) })
	if index, err := strconv.Atoi(path[0]); err == nil {
		if index < 0 || index >= len(n.Content) {
			return Errorf(value, "the list has no item %d; count its %d from 0", index, len(n.Content))
		}
		targets = n.Content[index : index+1]
	}
	if len(targets) > 0 {
		path = path[1:]
	} else {
		targets = n.Content
	}
	for _, item := range targets {
		if err := setPath(item, path, value); err != nil {
			return err
		}
	}
	return nil
}

// isNamed reports whether a list item has the given name or generator, in any letter case.
func isNamed(item *yaml.Node, name string) bool {
	return slices.ContainsFunc([]*yaml.Node{Get(item, "name"), Get(item, "generator")}, func(value *yaml.Node) bool {
		return value != nil && strings.EqualFold(value.Value, name)
	})
}

// Clone returns a deep copy of n.
func Clone(n *yaml.Node) *yaml.Node {
	c := *n
	c.Content = make([]*yaml.Node, len(n.Content))
	for i, child := range n.Content {
		c.Content[i] = Clone(child)
	}
	return &c
}

// Delete removes some keys from a mapping, which may be nil. A shallow copy of the mapping keeps them.
func Delete(n *yaml.Node, keys ...string) {
	if n == nil || n.Kind != yaml.MappingNode {
		return
	}
	var kept []*yaml.Node
	for k, v := range Entries(n) {
		if !slices.ContainsFunc(keys, func(key string) bool { return strings.EqualFold(k.Value, key) }) {
			kept = append(kept, k, v)
		}
	}
	n.Content = kept
}

// Marshal writes a value as YAML, indented as all of the project's files are.
func Marshal[T any](value T) ([]byte, error) {
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	err := errors.Join(encoder.Encode(value), encoder.Close())
	return out.Bytes(), err
}
