package config

import (
	"fmt"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/option"
	"lpscale/internal/text"
)

// Pairing is a parameter that has a value for each worker count.
type Pairing struct {
	Name   string
	Values []string
}

// Paired are in the order of the file.
type Paired []Pairing

// DecodeNode implements option.Custom.
func (p *Paired) DecodeNode(n *yaml.Node) error {
	if n.Kind != yaml.MappingNode {
		return option.Errorf(n, "expected names with lists here; write them like {p: [1, 1, 2], q: [1, 2, 2]}")
	}
	for key, list := range option.Entries(n) {
		pairing := Pairing{Name: key.Value}
		for _, item := range option.Items(list) {
			if !identifier().MatchString(key.Value) || item.Kind != yaml.ScalarNode {
				return option.Errorf(key, "cannot use %s; name it with letters, digits and _, and list plain values",
					text.Quote(key.Value))
			}
			pairing.Values = append(pairing.Values, item.Value)
		}
		*p = append(*p, pairing)
	}
	return nil
}

// Schema implements option.Described.
func (*Paired) Schema() *option.Schema { return &option.Schema{Type: "object"} }

// VariesByCount reports whether each worker count has values, inputs or a program of its own.
func (c *Command) VariesByCount() bool {
	files := slices.Concat(c.Inputs, c.Prepare, []string{c.Stdin, c.Argv[0]})
	return c.Paired != nil || holds(files, "workers") || holds(files, "ranks") || holds(files, "threads")
}

// At returns the command for the i-th of some worker counts, in the order in which they were given.
func (c *Command) At(i, counts int) (*Command, error) {
	at := *c
	at.Paired = nil
	for _, p := range c.Paired {
		if len(p.Values) != counts {
			return nil, fmt.Errorf("paired.%s has %s for %s; list one for each, in the order of workers",
				p.Name, text.Count(len(p.Values), "value"), text.Count(counts, "worker count"))
		}
		if !c.Uses(p.Name) {
			return nil, fmt.Errorf("the program is never told paired.%s; put {%[1]s} in argv, env or a template",
				p.Name)
		}
		at.own = append(at.own, Value{Name: p.Name, Text: p.Values[i]})
	}
	return &at, nil
}

// PairedValues lists the values that the command has for its worker count, as in "p=2, q=4".
func (c *Command) PairedValues() string {
	var pairs []string
	for _, v := range c.own {
		pairs = append(pairs, v.Name+"="+v.Text)
	}
	return strings.Join(pairs, ", ")
}

// IsPaired reports whether the command has been given the paired values of one worker count.
func (c *Command) IsPaired() bool { return c.own != nil }
