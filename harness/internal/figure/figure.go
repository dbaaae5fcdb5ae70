// Package figure says which plots and tables a report has. It holds their registry, reads the list of figures that a
// user orders, and finds the series that each of those shows.
package figure

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/lazy"
	"lpscale/internal/option"
	"lpscale/internal/text"
)

// Spec is one entry of figures.
type Spec struct {
	Name   string      `yaml:"name" required:"true" doc:"Name of the figure's files in plots/"`
	Panels []Panel     `yaml:"panels" default:"speedup" doc:"What the figure shows, side by side: kinds of plot, or the names of metrics"`
	Series Selection   `yaml:"series" doc:"The series to show, by any parameter, option, problem, solver or backend; by default all"`
	Label  string      `yaml:"label" doc:"Name of each series in the legend, with dimensions in braces, as in n = {n}"`
	Title  string      `yaml:"title" doc:"Line above the panels"`
	X      Axis        `yaml:"x" doc:"The x axis of every panel"`
	Y      Axis        `yaml:"y" doc:"The y axis of every panel"`
	Width  Length      `yaml:"width" doc:"The figure's width, such as 17cm, 85mm or 3.5in"`
	Height Length      `yaml:"height" doc:"The figure's height; by default it follows from the width"`
	Points []Published `yaml:"points" doc:"Published values, drawn as markers"`

	origin origin
}

// origin locates the errors of an entry.
type origin struct {
	// entry names it, as in "figure fig6".
	entry, file string
	node        *yaml.Node
}

// Panel is the name of a kind of plot, in lower case, or that of a metric.
type Panel string

// DecodeNode implements option.Custom.
func (p *Panel) DecodeNode(n *yaml.Node) error {
	name := strings.TrimSpace(n.Value)
	if n.Kind != yaml.ScalarNode || name == "" {
		return option.Errorf(n, "panels takes names; list some, as in [speedup, peak_memory]")
	}
	if slices.Contains(PanelNames(), strings.ToLower(name)) {
		name = strings.ToLower(name)
	}
	*p = Panel(name)
	return nil
}

// isTypo reports whether the name is nearly that of a kind of plot.
func (p Panel) isTypo() bool {
	isNear := func(kind string) bool { return text.IsNear(string(p), kind) }
	return !slices.Contains(PanelNames(), string(p)) && slices.ContainsFunc(PanelNames(), isNear)
}

// Schema implements option.Described.
func (*Panel) Schema() *option.Schema {
	return option.Either(&option.Schema{Enum: PanelNames()}, &option.Schema{Type: "string"})
}

// Axis changes the label, the scale or the range of an axis.
type Axis struct {
	Label string   `yaml:"label" doc:"The text of the axis"`
	Scale string   `yaml:"scale" enum:"linear,log" doc:"The scale of the axis; by default logarithmic for times, and for counts that double"`
	Min   *float64 `yaml:"min" min:"0" max:"1e30" doc:"The lower end of the axis"`
	Max   *float64 `yaml:"max" min:"1e-30" max:"1e30" doc:"The upper end of the axis"`
}

// Published is a set of values from elsewhere.
type Published struct {
	Label        string `yaml:"label" required:"true" doc:"The name of these values in the legend"`
	Speedup      Values `yaml:"speedup" doc:"Speedups by worker count"`
	Efficiency   Values `yaml:"efficiency" doc:"Efficiencies by worker count, as shares such as 0.61"`
	Runtime      Values `yaml:"runtime" doc:"Seconds by worker count"`
	RuntimeSize  Values `yaml:"runtime-size" doc:"Seconds by problem size"`
	BoundarySize Values `yaml:"boundary-size" doc:"Boundaries by problem size"`
	Cost         Values `yaml:"cost" doc:"Count times seconds, by worker count"`
}

// For returns the values for a kind of panel, in a figure whose speedups are over a base count.
// Speedup and efficiency follow from each other, and cost from runtime.
func (p Published) For(panel Panel, base float64) Values {
	switch panel {
	case Speedup:
		return p.Speedup.or(p.Efficiency, func(v Value) float64 { return v.Y * v.X / base })
	case Efficiency:
		return p.Efficiency.or(p.Speedup, func(v Value) float64 { return v.Y * base / v.X })
	case Runtime:
		return p.Runtime
	case RuntimeSize:
		return p.RuntimeSize
	case BoundarySize:
		return p.BoundarySize
	case Cost:
		return p.Cost.or(p.Runtime, func(v Value) float64 { return v.Y * v.X })
	default:
		return nil
	}
}

// Decode reads the value of a key figures, from a file whose name is for errors.
func Decode(n *yaml.Node, file string) ([]Spec, error) {
	var specs []Spec
	for _, item := range option.Items(n) {
		var s Spec
		err := option.Decode(item, &s)
		s.origin = origin{entry: "figure " + s.Name, file: file, node: item}
		if err == nil {
			err = s.validate(specs)
		}
		if err != nil {
			return nil, option.Locate(err, file, "--set")
		}
		specs = append(specs, s)
	}
	return specs, nil
}

var (
	validName = lazy.Compile(`^[\pL\pN][\pL\pN_.-]{0,79}$`)
	// DefaultName matches the names that are reserved for default plots. It may not grow, as a configuration may use
	// any other name. A newer default plot gives way to an ordered figure of its name.
	DefaultName = lazy.Compile(`^(speedup|speedup-phases|efficiency|runtime|runtime-size|breakdown|` +
		`tracking-time|tracking-workers|rounds|pursuit)(-\d+)?$`)
)

func (s Spec) validate(earlier []Spec) error {
	isSame := func(other Spec) bool { return strings.EqualFold(other.Name, s.Name) }
	switch {
	case !validName().MatchString(s.Name):
		return option.Errorf(s.origin.at("name"),
			"%s cannot name a file; use letters, digits, - and _", text.Quote(s.Name))
	case DefaultName().MatchString(strings.ToLower(s.Name)) || slices.ContainsFunc(earlier, isSame):
		return option.Errorf(s.origin.at("name"),
			"another figure is called %s; choose another name", text.Quote(s.Name))
	case len(s.Panels) == 0 || len(s.Panels) > 12:
		return option.Errorf(s.origin.at("panels"),
			"a figure takes 1 to 12 panels; list some, as in [speedup, efficiency]")
	}
	for _, key := range []string{"x", "y"} {
		a := map[string]Axis{"x": s.X, "y": s.Y}[key]
		if a.Min != nil && (a.Max != nil && *a.Min >= *a.Max || *a.Min == 0 && a.Scale == "log") {
			return option.Errorf(s.origin.at(key),
				"the axis has no such range; make min the smaller, and positive for a log scale")
		}
	}
	if slices.Equal(s.Panels, []Panel{Efficiency}) && s.Y.Max != nil && *s.Y.Max <= 2 {
		return option.Errorf(s.origin.at("y"), "the axis of efficiency is in percent; write max: 100, not 1")
	}
	for i, p := range s.Points {
		at := option.Items(s.origin.at("points"))[i]
		if !slices.ContainsFunc(s.Panels, func(panel Panel) bool { return len(p.For(panel, 1)) > 0 }) {
			if i := slices.IndexFunc(s.Panels, Panel.isTypo); i >= 0 {
				return option.Errorf(s.origin.at("panels"), "panels cannot be %s; %s",
					text.Quote(string(s.Panels[i])), text.Suggest(string(s.Panels[i]), PanelNames()))
			}
			return option.Errorf(at, "%s has no values for the panels %s; add some, as in speedup: {20: 12.2}",
				text.Quote(p.Label), s.Panels)
		}
		if slices.ContainsFunc(p.Efficiency, func(v Value) bool { return v.Y > 5 }) {
			return option.Errorf(at, "an efficiency is a share; write 0.61 or 61%%, not 61")
		}
	}
	return nil
}

// at returns the node of a key, or else of the entry.
func (o origin) at(key string) *yaml.Node {
	return cmp.Or(option.Get(o.node, key), o.node, option.Mapping())
}

// errorAt returns a request error at the line of a key.
func (o origin) errorAt(key, format string, args ...any) error {
	err := option.Errorf(o.at(key), "%s: %s", o.entry, fmt.Sprintf(format, args...))
	return option.Locate(err, o.file, "--set")
}
