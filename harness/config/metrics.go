package config

import (
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/harness/internal/figure"
	"lpscale/harness/internal/metric"
	"lpscale/internal/option"
	"lpscale/internal/text"
)

// Metric is a number that a program prints besides its time. Metrics are no part of a run's ID, so that one can be
// added to a finished sweep and read from the stored output.
type Metric struct {
	Name    string  `yaml:"-"`
	Pattern Pattern `yaml:"pattern" required:"true" doc:"Regular expression whose first group is the value"`
	Unit    string  `yaml:"unit" doc:"Any text, such as MB"`
	Better  string  `yaml:"better" enum:"lower,higher" default:"lower" doc:"The direction in which the metric improves"`
	Match   string  `yaml:"match" enum:"last,first,sum,max,min,longest" default:"last" doc:"Which of several matches counts; longest is max"`
}

// Metrics are in the order of the file.
type Metrics []Metric

// DecodeNode implements option.Custom. A bare pattern stands for {pattern: PATTERN}.
func (m *Metrics) DecodeNode(n *yaml.Node) error {
	if n.Kind != yaml.MappingNode {
		return option.Errorf(n, `expected names with patterns here; write them like {memory: 'used (\S+) MB'}`)
	}
	for key, value := range option.Entries(n) {
		if value.Kind != yaml.MappingNode {
			entry := option.Mapping()
			option.Put(entry, "pattern", value)
			value = entry
		}
		var one Metric
		if err := option.Decode(value, &one); err != nil {
			return err
		}
		one.Name = key.Value
		if err := checkMetric(key, one.Pattern); err != nil {
			return err
		}
		*m = append(*m, one)
	}
	return nil
}

// Schema implements option.Described.
func (*Metrics) Schema() *option.Schema { return &option.Schema{Type: "object"} }

// Phases are a program's own timers. Each has only a name and a pattern, and takes its unit and its match from the
// command's time.
type Phases []Metric

// DecodeNode implements option.Custom.
func (p *Phases) DecodeNode(n *yaml.Node) error {
	for key, value := range option.Entries(n) {
		if n.Kind == yaml.MappingNode && value.Kind != yaml.ScalarNode {
			return option.Errorf(key, `the phase %s takes only a pattern, as in {solve: 'solve: (\S+)'}; `+
				"its unit and match are those of seconds", text.Quote(key.Value))
		}
	}
	return (*Metrics)(p).DecodeNode(n)
}

// Schema implements option.Described.
func (*Phases) Schema() *option.Schema { return &option.Schema{Type: "object"} }

func checkMetric(name *yaml.Node, pattern Pattern) error {
	taken := append(figure.PanelNames(), metric.Seconds.Name, metric.Rate.Name, metric.PeakMemory.Name)
	switch {
	case !metric.IsName(name.Value):
		return option.Errorf(name, "%s cannot name a metric; use up to 60 letters, digits, spaces, _, - and .",
			text.Quote(name.Value))
	case slices.Contains(taken, strings.ToLower(name.Value)):
		return option.Errorf(name, "reports already have a figure called %s; choose another name", name.Value)
	case pattern.Regexp().NumSubexp() == 0:
		return option.Errorf(name, `the pattern of %s has no group; put parentheses around the number, `+
			`as in 'used (\S+) MB'`, name.Value)
	}
	return nil
}

// checkMetrics refuses a name that is both a metric's and a phase's.
func (c *Command) checkMetrics(entry *yaml.Node) error {
	for _, phase := range c.Phases {
		if slices.ContainsFunc(c.Metrics, func(m Metric) bool { return strings.EqualFold(m.Name, phase.Name) }) {
			return option.Errorf(option.Get(entry, "phases"), "%s is both in metrics and in phases; keep one of them",
				phase.Name)
		}
	}
	return nil
}
