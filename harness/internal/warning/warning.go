// Package warning holds the warnings about series as values, so that like ones can be merged into one line.
package warning

import (
	"fmt"

	"lpscale/internal/text"
)

// Kind says what a warning is about. The warnings of one kind differ only in their counts and numbers.
type Kind string

// SeparateRuns is the advice that ends a warning about pooled runs.
const SeparateRuns = "for a clean series, run it into a new folder with --out"

// templates has the sentence that fits every warning of a kind. In it, %[1]s stands for the counts that the warning
// concerns, and %[2]s for the count 1.
var templates = map[Kind]string{}

func define(name Kind, template string) Kind {
	templates[name] = template
	return name
}

// The kinds. A warning without a kind is merged only with others of the same text.
var (
	Oversubscribed = define("oversubscribed",
		"oversubscribed at %[1]s: more ranks were busy than there are cores, "+
			"so those times show the machine and not the solver")
	Scattered = define("scattered",
		"times differ more than 3-fold at %[1]s: the machine was busy, the runs are too short, "+
			"or unlike runs share this series")
	Split = define("split",
		"the runs at %[1]s disagree: half or more were far slower than the rest, so the median may be too long; "+
			"take more repeats")
	Superlinear = define("superlinear", "the efficiency at %[1]s is above 200%%, which caches seldom explain; "+
		"check that those runs did the whole work")
	LoneFall = define("lone_fall",
		"the fall after the peak rests on a single run, at %[1]s, which may be an outlier; "+
			"repeat that count")
	Bound = define("bound", "at %[1]s timeouts reach the median, so the time is only a lower bound; "+
		"raise timeout and run again")
	AssumedBase = define("assumed_base",
		"there is no time at %[2]s, so the base is %[1]s, taken as perfectly efficient")
	MissingBase = define("missing_base",
		"there is no time at %[1]s, which --base asks for, so the base stays the smallest count")
	FewRepeats = define("few_repeats",
		"too few repeats for a 95% interval: at least 6 good runs are needed at each worker count")
	FailedAttempts = define("failed_attempts", "some attempts failed at %[1]s, and give no time")
	NotRun         = define("not_run", "some planned runs are not run yet")
	Reused         = define("reused",
		"some runs are reused from another build, so the present one has not been measured there; "+
			SeparateRuns)
	Pooled     = define("pooled", "pools runs of different builds, machines or settings; "+SeparateRuns)
	Placements = define("placements",
		"pools runs of different placements; fix the placement, as with slurm.tasks_per_node")
	UnreadMetric = define("unread_metric", "a metric is missing from some runs")
	TooFar       = define("too_far",
		"the target lies further beyond the measurements than the method has been tested; "+
			"its band may be too narrow")
	LoneChange = define("lone_change",
		"whether it has regressed rests on the runs at %[1]s alone, which may be outliers; "+
			"take more repeats, on both sides")
	Unsteady = define("unsteady",
		"at %[1]s half the runs or more were far slower than the rest, and are taken for outliers; "+
			"repeat the sweep to tell that from a change")
	MoreDisturbed = define("more_disturbed", "more runs than in the baseline were far slower than the rest; "+
		"either the machine was busier, or the program now stalls")
	OtherSeries = define("other_series",
		"is compared with a series of the baseline that has other options or settings")
)

// Warning is one warning about one series.
type Warning struct {
	Kind   Kind   `json:"kind"`
	Counts []int  `json:"counts,omitempty"`
	Text   string `json:"text"`
}

// Of returns the warning of a kind in its usual words, about some counts if the kind has any.
func Of(kind Kind, noun text.Noun, counts ...int) Warning {
	w := Warning{Kind: kind, Counts: counts, Text: templates[kind]}
	if len(counts) > 0 {
		w.Text = fmt.Sprintf(w.Text, noun.Count(counts...), noun.Count(1))
	}
	return w
}

// Newf returns a warning in words of its own. The kind may be empty.
func Newf(kind Kind, format string, args ...any) Warning {
	return Warning{Kind: kind, Text: fmt.Sprintf(format, args...)}
}
