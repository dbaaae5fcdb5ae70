package config

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/host"
	"lpscale/internal/option"
)

// MaxWorkers limits L.
const MaxWorkers = 100_000

// Workers lists worker counts without duplicates, in the order in which they were given.
type Workers []int

// count is a worker count, or the word "cores" for those of this machine.
type count int

// DecodeNode implements option.Custom.
func (c *count) DecodeNode(n *yaml.Node) error {
	if strings.EqualFold(n.Value, "cores") {
		*c = count(host.Cores())
		return nil
	}
	v, err := option.Number(n, "a worker count", true, 1, MaxWorkers)
	*c = count(v)
	return err
}

type workerRange struct {
	From   count   `yaml:"from" default:"1" doc:"First count"`
	To     count   `yaml:"to" required:"true" doc:"Count not to be passed"`
	Step   int     `yaml:"step" min:"1" max:"100000" doc:"Added each time; 1 by default"`
	Factor float64 `yaml:"factor" min:"1.01" max:"100000" doc:"Multiplied each time, instead of a step"`
}

// DecodeNode implements option.Custom.
func (w *Workers) DecodeNode(n *yaml.Node) error {
	seen := map[int]bool{}
	budget := 10 * MaxWorkers
	for _, item := range option.Items(n) {
		r, err := decodeRange(item)
		if err != nil {
			return err
		}
		for x := float64(r.From); math.Round(x) <= float64(r.To); x = x*r.Factor + float64(r.Step) {
			budget--
			if budget < 0 {
				return option.Errorf(item, "the ranges are above the limit of %d counts; shorten them", 10*MaxWorkers)
			}
			if l := int(math.Round(x)); !seen[l] {
				seen[l] = true
				*w = append(*w, l)
			}
		}
	}
	if len(*w) == 0 {
		return option.Errorf(n, "workers is empty; list some counts, as in [1, 2, 4]")
	}
	return nil
}

func decodeRange(item *yaml.Node) (r workerRange, err error) {
	if item.Kind == yaml.MappingNode {
		err = option.Decode(item, &r)
	} else {
		err = r.From.DecodeNode(item)
		r.To = r.From
	}
	switch {
	case err != nil:
		return r, err
	case r.Step != 0 && r.Factor != 0:
		return r, option.Errorf(item, "a range has both step and factor; keep one")
	case r.From > r.To:
		return r, option.Errorf(item, "the range from %d to %d is empty; make from the smaller", r.From, r.To)
	case r.Factor == 0:
		r.Step, r.Factor = max(r.Step, 1), 1
	}
	return r, nil
}

// Sorted returns the counts in ascending order.
func (w Workers) Sorted() []int { return slices.Sorted(slices.Values(w)) }

// node returns the counts as a plain list, which means the same on any machine.
func (w Workers) node() *yaml.Node {
	list := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
	for _, count := range w {
		list.Content = append(list.Content, option.Scalar(strconv.Itoa(count)))
	}
	return list
}
