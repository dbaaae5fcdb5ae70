package option

import (
	"reflect"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

// Axis is a list that stands where a single value is expected.
type Axis struct {
	// Path is the keys that lead to the list.
	Path   []string
	Values []*yaml.Node
}

// Axes finds the axes of a mapping that is to be decoded into a struct like target.
func Axes(n *yaml.Node, target any) ([]Axis, error) {
	return axes(n, reflect.TypeOf(target), nil)
}

func axes(n *yaml.Node, t reflect.Type, path []string) ([]Axis, error) {
	for t != nil && t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	var fields []field
	if t != nil && t.Kind() == reflect.Struct {
		fields = fieldsOf(t)
	}
	var found []Axis
	for key, value := range Entries(n) {
		var inner reflect.Type
		if i := slices.IndexFunc(fields, func(f field) bool { return strings.EqualFold(f.key, key.Value) }); i >= 0 {
			inner = fields[i].Type
		}
		here := append(slices.Clone(path), key.Value)
		switch {
		case inner != nil && inner.Kind() == reflect.Slice && value.Kind == yaml.SequenceNode:
			// The field itself takes a list, so this is no axis.
		case value.Kind == yaml.SequenceNode && len(value.Content) == 0:
			return nil, Errorf(value, "the list of %s is empty, so nothing would run; "+
				"give a value or remove the key", key.Value)
		case value.Kind == yaml.SequenceNode:
			found = append(found, Axis{Path: here, Values: value.Content})
		default:
			nested, err := axes(value, inner, here)
			if err != nil {
				return nil, err
			}
			found = append(found, nested...)
		}
	}
	return found, nil
}

// Expand returns a mapping for each combination of the values of n's axes. A nil mapping stays nil.
func Expand(n *yaml.Node, target any) ([]*yaml.Node, error) {
	all, err := Axes(n, target)
	if err != nil {
		return nil, err
	}
	return Cross(n, all)
}

// maxCombinations limits the product of a mapping's axes.
const maxCombinations = 10_000

// Cross returns a copy of n for each combination of the values of the axes; the last varies fastest.
func Cross(n *yaml.Node, over []Axis) ([]*yaml.Node, error) {
	count := 1
	for _, axis := range over {
		count *= len(axis.Values)
		if count > maxCombinations {
			return nil, Errorf(n, "these lists have more than the limit of %d combinations; "+
				"shorten them or split the sweep", maxCombinations)
		}
	}
	all := []*yaml.Node{n}
	for _, axis := range over {
		var next []*yaml.Node
		for _, partial := range all {
			for _, value := range axis.Values {
				next = append(next, withValue(partial, axis.Path, value))
			}
		}
		all = next
	}
	return all, nil
}

// withValue returns n with the value at path replaced. The rest of the tree is shared.
func withValue(n *yaml.Node, path []string, value *yaml.Node) *yaml.Node {
	if len(path) == 0 {
		return value
	}
	c := *n
	c.Content = slices.Clone(n.Content)
	Put(&c, path[0], withValue(Get(n, path[0]), path[1:], value))
	return &c
}
