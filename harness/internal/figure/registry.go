package figure

import (
	"slices"

	"lpscale/harness/internal/metric"
)

// Form says how a plot is laid out. The package report has one function for each form.
type Form int

// The forms.
const (
	Curves    Form = iota // a panel of curves, with Y against X
	Bars                  // a panel for each series, with the shares of its time stacked at each count
	Paths                 // a panel for each series, with the path of its answers in the plane
	Forecasts             // a panel for each prediction, with the times that it rests on
	Profiles              // a panel for each benchmark, with the performance profile of each solver
)

// Along names what runs along an x axis, or what gives one series several curves.
type Along string

// The values of Along.
const (
	Count Along = "count" // the worker count
	Size  Along = "size"  // the dimension that sets the size of the problem
	Time  Along = "time"  // the time within a run
	Phase Along = "phase" // the phases of a run
)

// The quantities that follow from a series' time or rate. Any other quantity is the name of a metric.
const (
	Speedup    = "speedup"
	Efficiency = "efficiency"
	Runtime    = "runtime" // the time or the rate itself
	Cost       = "cost"
	// Boundary stands for the boundary and the count to ask for, which belong to a whole series.
	Boundary = "boundary"
	// EachPrinted stands for each metric that a configuration reads from a program's output.
	EachPrinted = "*"
)

// Answers are the figures of a whole series that a table with a row for each series can show, besides any metric.
var Answers = []string{Boundary, "knee", "recommended", Speedup, Efficiency, "time"}

// Kind is one plot that a report can have.
type Kind struct {
	// Name is the name of a plot's files, and its name in panels.
	Name, Heading string
	// IsNamedAfterY puts the name of the quantity before the heading.
	IsNamedAfterY bool
	Form          Form
	// X is on the x axis, and Y is the quantity on the y axis. Each series has one curve, or one for each value of By.
	X, By Along
	Y     string
	// LogLabel, if it is set, labels a y axis that is always logarithmic.
	LogLabel string
	// IsDefault puts a plot in every report that has something to show in it. IsPanel lets a figure order it.
	IsDefault, IsPanel bool
}

// The names of the panels that are not named after their quantity.
const (
	RuntimeSize  = "runtime-size"
	BoundarySize = "boundary-size"
	Breakdown    = "breakdown"
	Profile      = "profile"
)

// Registry has every plot, in the order of a report.
var Registry = []Kind{
	{Name: "prediction", Heading: "Prediction", Form: Forecasts, IsDefault: true},
	{Name: Profile, Heading: "Performance profile", Form: Profiles, IsDefault: true, IsPanel: true},
	{Name: Speedup, Heading: "Speedup", X: Count, Y: Speedup, IsDefault: true, IsPanel: true},
	{Name: Efficiency, Heading: "Parallel efficiency", X: Count, Y: Efficiency, IsDefault: true, IsPanel: true},
	{Name: Runtime, IsNamedAfterY: true, X: Count, Y: Runtime, IsDefault: true, IsPanel: true},
	{
		Name: RuntimeSize, IsNamedAfterY: true, Heading: " against problem size",
		X: Size, Y: Runtime, By: Count, IsDefault: true, IsPanel: true,
	},
	{
		Name: BoundarySize, Heading: "Boundary against problem size",
		X: Size, Y: Boundary, IsDefault: true, IsPanel: true,
	},
	{Name: Cost, X: Count, Y: Cost, IsPanel: true},
	{
		Name: "speedup-phases", Heading: "Speedup of each phase",
		X: Count, Y: Speedup, By: Phase, IsDefault: true, IsPanel: true,
	},
	{Name: Breakdown, Heading: "Where the time goes", Form: Bars, IsDefault: true, IsPanel: true},
	{Name: "metric", IsNamedAfterY: true, X: Count, Y: EachPrinted, IsDefault: true},
	{
		Name: "tracking-time", Heading: "Tracking error against time",
		X: Time, Y: metric.MedianError.Name, By: Count, LogLabel: "Tracking error", IsDefault: true,
	},
	{
		Name: "tracking-workers", Heading: "Median tracking error",
		X: Count, Y: metric.MedianError.Name, LogLabel: "Tracking error", IsDefault: true,
	},
	{
		Name: "rounds", Heading: "Rounds per second",
		X: Count, Y: metric.RoundsPerSecond.Name, LogLabel: "Rounds/s", IsDefault: true,
	},
	{Name: "pursuit", Form: Paths, IsDefault: true},
}

// PanelNames lists the kinds of plot that a figure can order by name.
func PanelNames() []string {
	var names []string
	for _, k := range Registry {
		if k.IsPanel {
			names = append(names, k.Name)
		}
	}
	return names
}

// PanelKind returns the plot that a name in panels stands for. A name that the registry lacks is that of a metric,
// which is plotted against the worker count.
func PanelKind(panel Panel) Kind {
	name := string(panel)
	if i := slices.IndexFunc(Registry, func(k Kind) bool { return k.IsPanel && k.Name == name }); i >= 0 {
		return Registry[i]
	}
	return Kind{Name: name, X: Count, Y: name}
}
