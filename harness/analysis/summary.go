package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/metric"
	"lpscale/harness/internal/warning"
	"lpscale/harness/store"
	"lpscale/internal/text"
)

// Summary is the contents of summary.json.
type Summary struct {
	Format int      `json:"format"`
	Name   string   `json:"name"`
	Series []Series `json:"series"`
	// Readings say which columns were taken from each table of timings.
	Readings []string `json:"readings,omitempty"`
	// Comparisons are of the series that do the same work.
	Comparisons []Versus `json:"comparisons,omitempty"`
	// Benchmark has a row for each solver and count, where several solvers meet several problems.
	Benchmark []Standing `json:"benchmark,omitempty"`
	// Predictions are made only by Predict. NotPredicted says why it has left out some series.
	Predictions  []Prediction `json:"predictions,omitempty"`
	NotPredicted []string     `json:"not_predicted,omitempty"`
	// Failed lists the runs whose last attempts failed, and every wrong answer of the present program.
	Failed []Failure `json:"failed,omitempty"`
	// Retried lists the other attempts that failed by the solver's fault.
	Retried []Failure `json:"retried,omitempty"`
	// Spending has an entry for each results folder whose jobs are on record.
	Spending []Spending `json:"spending,omitempty"`
	// Missing counts the planned runs that have no record.
	Missing  int      `json:"missing,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// Studies has an entry for each set of series that differ only in their size.
	Studies []Study `json:"size_studies,omitempty"`

	derived derived
}

// Series is one curve.
type Series struct {
	store.Identity
	// Source tells the series from others of the same Identity, as by its folder or by the input of an overlay.
	Source string `json:"source,omitempty"`
	// Key is the key of the series' first run. A table of timings has none.
	Key string `json:"key,omitempty"`
	// CommandLine is a program's command line, with the placeholders that change from run to run.
	CommandLine string `json:"command_line,omitempty"`
	// Commit is the commit of the code that made the runs, or nil if it is not known.
	Commit *store.Commit `json:"commit,omitempty"`
	// Dimensions has the values of DimensionList by their keys. The list also has their order and roles.
	Dimensions    map[string]string `json:"dimensions"`
	DimensionList dimension.List    `json:"dimension_list"`
	// MetricList describes the metrics of the points.
	MetricList []metric.Metric `json:"metric_list,omitempty"`
	// PrintedUnits has, by name, the unit that the program printed for a rate or a metric that was given none.
	PrintedUnits map[string]string `json:"printed_units,omitempty"`
	// Answer is nil where no run has given one that lpscale reads.
	Answer *Answer `json:"answer,omitempty"`
	// Base is the point that speedups are relative to. It and Boundary are nil without points.
	Base     *Base     `json:"base,omitempty"`
	Boundary *Boundary `json:"boundary,omitempty"`
	// Recommended is nil where no count has a time that is more than a bound.
	Recommended *Recommendation `json:"recommended,omitempty"`
	Points      []Point         `json:"points"`
	Fits        []Fit           `json:"fits,omitempty"`
	Yardstick   *Yardstick      `json:"yardstick,omitempty"`
	Origins     []Origin        `json:"provenance,omitempty"`
	// ReusedRuns counts the good runs that were not made by the build that last ran the sweep.
	ReusedRuns int      `json:"reused_runs,omitempty"`
	Warnings   []string `json:"warnings,omitempty"`
	// WarningList gives the kind and the counts of each of the Warnings that has a kind.
	WarningList []warning.Warning `json:"warning_list,omitempty"`

	// gated names the metrics that are being compared besides the result.
	gated []string
}

// Label names the series. No two series of a summary have the same label.
func (s Series) Label() string {
	if s.Source != "" {
		return s.Source + ": " + s.Identity.Label()
	}
	return s.Identity.Label()
}

// model returns the simulator's model of collectives, or nothing for a series that was not simulated.
func (s Series) model() string {
	if s.Backend != "sim" {
		return ""
	}
	return cmp.Or(s.Model, "simple")
}

// Base is the smallest worker count that has a time, unless Rebase has chosen another.
type Base struct {
	Workers int     `json:"workers"`
	Seconds float64 `json:"seconds"`
}

// Point is the verified runs at one worker count. The ends of an interval are 0 where there is none.
type Point struct {
	// Workers counts nodes in a series whose Counts says so. A sweep in nodes then has Ranks too.
	Workers int `json:"workers"`
	Ranks   int `json:"ranks,omitempty"`
	// Problem is set under weak scaling, where each point has its own.
	Problem string `json:"problem,omitempty"`
	// Paired lists the values that go with this count alone, such as "n=2000".
	Paired string `json:"paired,omitempty"`
	Runs   int    `json:"runs"`
	// Seconds is the median of Samples and Timeouts.
	Seconds        float64   `json:"seconds"`
	SecondsLow     float64   `json:"seconds_low,omitempty"`
	SecondsHigh    float64   `json:"seconds_high,omitempty"`
	Speedup        float64   `json:"speedup"`
	SpeedupLow     float64   `json:"speedup_low,omitempty"`
	SpeedupHigh    float64   `json:"speedup_high,omitempty"`
	Efficiency     float64   `json:"efficiency"`
	Iterations     int       `json:"iterations"`
	Oversubscribed bool      `json:"oversubscribed"`
	Samples        []float64 `json:"samples,omitempty"`
	// Rate is set in a series that has a Unit. It is the median rate, and Seconds its reciprocal.
	Rate float64 `json:"rate,omitempty"`
	// Cost is the count times Seconds, or 0 for a rate. NodeHours is 0 where the nodes are not known.
	Cost      float64 `json:"cost"`
	NodeHours float64 `json:"node_hours,omitempty"`
	// Jobs has the job of each sample, if they ran in jobs.
	Jobs []string `json:"jobs,omitempty"`
	// Timeouts has the limit of each attempt that passed it, and so took at least that long.
	Timeouts []float64 `json:"timeouts,omitempty"`
	// Bound is set where those reach the median. The true time is then longer, and the speedup lower.
	Bound bool `json:"bound,omitempty"`
	// FailedAttempts counts all that failed, were wrong or timed out, unless they were cut short.
	FailedAttempts int `json:"failed_attempts"`
	// Nodes, and the Threads of each rank, are the most that a run was seen to have; 0 if none was observed.
	Nodes   int `json:"nodes,omitempty"`
	Threads int `json:"threads,omitempty"`
	// Placements describes the runs' placements. More than one means that unlike runs are pooled.
	Placements []string `json:"placements,omitempty"`
	// Refined marks a count that was added to bracket the peak.
	Refined bool `json:"refined,omitempty"`
	// Error is the largest relative gap to the optimum that verification found.
	Error float64 `json:"error,omitempty"`
	// SerialFraction is Karp and Flatt's: the share that Amdahl's law would need for this speedup.
	SerialFraction *float64   `json:"serial_fraction,omitempty"`
	Breakdown      *Breakdown `json:"breakdown,omitempty"`
	Phases         []Phase    `json:"phases,omitempty"`
	// Tracking has the medians of the runs' figures, and the trail of the median run.
	Tracking *store.Tracking `json:"tracking,omitempty"`
	// Metrics has every metric by its name, the time and the phases too.
	Metrics map[string]Measurement `json:"metrics"`
}

// Summarize analyses the runs that a manifest lists.
func Summarize(m store.Manifest, runs store.Runs) Summary {
	s := Summary{Format: store.Format, Name: m.Name, Series: []Series{}, Warnings: slices.Clone(m.Warnings)}
	if m.Reading != "" {
		s.Readings = []string{m.Reading}
	}
	used := map[string]bool{}
	counts := make([][]attempts, len(m.Series))
	for n, planned := range m.Series {
		absent := 0
		for i := range planned.Workers {
			a, missing := collectAttempts(planned, i, runs)
			a.workers = planned.Count(a.workers)
			counts[n] = append(counts[n], a)
			absent += missing
		}
		series := newSeries(inNodes(planned), counts[n], m.Seed)
		series.warnOfAttempts(counts[n])
		series.noteReuse(counts[n])
		if planned.Commit != nil && series.ReusedRuns == 0 {
			series.SetCommit(*planned.Commit)
		}
		s.Missing += absent
		if absent > 0 {
			series.warn(warning.Newf(warning.NotRun, "%s not run yet", text.Count(absent, "planned run")))
		}
		s.Series = append(s.Series, series)
	}
	s.disambiguate()
	for n, series := range s.Series {
		for _, a := range counts[n] {
			for _, r := range slices.Concat(a.good, a.standing) {
				used[r.ID()] = true
			}
			s.Failed = append(s.Failed, failures(series, a.workers, a.standing)...)
			s.Retried = append(s.Retried, failures(series, a.workers, a.retried)...)
		}
	}
	for _, d := range runs.Damaged {
		w := fmt.Sprintf("runs/%s is damaged and left out: %v; run the sweep again to replace it", d.Name, d.Cause)
		s.Warnings = append(s.Warnings, w)
	}
	for _, d := range runs.DamagedAttempts {
		w := fmt.Sprintf("attempts/%s, which may record a failure, is damaged and left out: %v", d.Name, d.Cause)
		s.Warnings = append(s.Warnings, w)
	}
	s.warnOfOthers(runs, used)
	s.derive(choices{base: smallestCount})
	return s
}
