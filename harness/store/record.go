package store

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/metric"
	"lpscale/internal/lazy"
	"lpscale/solver"
	"lpscale/solver/lp"
)

// Format is the version of records, plans and summaries that this release writes.
const Format = 1

// Identity says what a series measures.
type Identity struct {
	Problem string `json:"problem" yaml:"problem"`
	Solver  string `json:"solver" yaml:"solver"`
	// Options are the solver's options that differ from their defaults.
	Options string `json:"options,omitempty" yaml:"options,omitempty"`
	Backend string `json:"backend" yaml:"backend"`
	// Setting is the part of the backend's settings that affects the results.
	Setting string `json:"setting,omitempty" yaml:"setting,omitempty"`
	// Predicted marks times that come from a model.
	Predicted bool `json:"predicted" yaml:"predicted,omitempty"`
	// Model is the simulator's model of collectives. The first release had only simple, and names none.
	Model string `json:"model,omitempty" yaml:"model,omitempty"`
	// Deterministic marks times that are the same in every run, so that one needs no interval.
	Deterministic bool `json:"deterministic,omitempty" yaml:"deterministic,omitempty"`
	// Weak marks a series whose problem grows with the worker count.
	Weak bool `json:"weak,omitempty" yaml:"weak,omitempty"`
	// Family and Size place the problem among others that differ only in size.
	Family string        `json:"family,omitempty" yaml:"family,omitempty"`
	Size   int           `json:"size,omitempty" yaml:"size,omitempty"`
	Layout solver.Layout `json:"layout,omitempty" yaml:"layout,omitempty"`
	// Counts is the word for what a table or a summary counts, such as nodes. Without one, they are workers.
	Counts string `json:"counts,omitempty" yaml:"counts,omitempty"`
	// Unit is the unit of a rate, where more is better. Its series' seconds are then the reciprocals of the rates.
	Unit string `json:"unit,omitempty" yaml:"unit,omitempty"`
	// Table names the table of timings that the series shares with others.
	Table string `json:"table,omitempty" yaml:"table,omitempty"`
	// Unsolved marks the times of a fixed number of iterations, which leave the problem unsolved.
	Unsolved bool `json:"unsolved,omitempty" yaml:"unsolved,omitempty"`
	// Contents is a hash of the problem in a file, which tells it from another of the same name. The first two releases
	// stored none.
	Contents string `json:"contents,omitempty" yaml:"contents,omitempty"`
	// Clock is set for an outside program that solves the problem. A Go solver's clock starts once it has the problem.
	Clock Clock `json:"clock,omitempty" yaml:"clock,omitempty"`
	// Start is set where the problem has a start point other than the origin, and the solver has a use for one.
	Start Start `json:"start,omitempty" yaml:"start,omitempty"`
	// Inputs is a hash of the contents of a program's inputs. The first three releases stored neither it nor Start.
	Inputs string `json:"inputs,omitempty" yaml:"inputs,omitempty"`
}

// Start says whether a solver got the problem's start point.
type Start string

// The starts.
const (
	GivenStart    Start = "given"
	WithheldStart Start = "withheld" // the program reads a format that cannot hold the point
)

// Clock says what the time of an outside solver covers.
type Clock string

// The clocks.
const (
	WholeClock   Clock = "whole"   // the wall time, with starting the program and reading the problem
	NetClock     Clock = "net"     // the wall time, minus the time of a run that only reads the problem
	PrintedClock Clock = "printed" // whatever the program has timed
)

// Resolution returns the shortest time, and the least difference of times, that the clock can tell.
func (c Clock) Resolution() float64 {
	if c == NetClock {
		return 1e-3
	}
	return 0
}

// IsCommand reports whether the series times a user's program or a preset, as against a Go solver.
func (id Identity) IsCommand() bool { return id.Solver == "command" || id.Clock != "" }

// Label names the series in messages, tables and legends.
func (id Identity) Label() string {
	label := id.Problem
	if id.Solver != "" {
		label += ", " + Qualified(id.Solver, id.Options)
	}
	if id.Backend != "" {
		label += ", " + Qualified(id.Backend, id.Setting)
	}
	if id.Weak {
		label += ", weak scaling"
	}
	if id.Unsolved {
		label += ", " + NotSolved
	}
	if id.Predicted {
		label += " (predicted)"
	}
	return label
}

// NotSolved is what every output says of a series that is Unsolved.
const NotSolved = "not solved"

// Qualified joins a name and its options, if it has any.
func Qualified(name, options string) string {
	if options == "" {
		return name
	}
	return name + " [" + options + "]"
}

// Status says how a run ended.
type Status string

// The statuses. Only a run that is OK enters a table.
const (
	OK      Status = "ok"
	Failed  Status = "failed"
	Timeout Status = "timeout"
	Wrong   Status = "wrong" // the solver claimed an answer that did not pass verification
)

// Record is one run.
type Record struct {
	Format int `json:"format"`
	// Key is a hash of the problem's contents, the solver, its options and the backend's setting.
	Key     string `json:"key"`
	Workers int    `json:"workers"`
	Repeat  int    `json:"repeat"`
	Identity
	// Dimensions say what the run is of. The first two releases stored none.
	Dimensions dimension.List `json:"dimensions,omitempty"`

	Status Status `json:"status"`
	Cause  string `json:"cause,omitempty"`
	// Log is the launcher's or program's output, relative to the results folder.
	Log string `json:"log,omitempty"`
	// Output is what a command wrote to its output file in this run, likewise.
	Output string `json:"output,omitempty"`

	// Limit is the timeout that it had.
	Limit float64 `json:"limit_seconds,omitempty"`
	// CutShort marks a run that was ended for a reason other than its own, such as its job's time limit.
	CutShort bool `json:"cut_short,omitempty"`

	Seconds float64 `json:"seconds"`
	// LaunchSeconds is the rest of the run's wall time: starting ranks, loading and ending.
	LaunchSeconds float64 `json:"launch_seconds"`
	// Wall is the real time of the whole attempt, without warm-ups. The first two releases stored none.
	Wall         float64       `json:"wall_seconds,omitempty"`
	Iterations   int           `json:"iterations"`
	Objective    *float64      `json:"objective,omitempty"`
	Verification *Verification `json:"verification,omitempty"`

	Ranks          int  `json:"ranks"`
	Oversubscribed bool `json:"oversubscribed"`
	// Placement is nil for a solver that ran in the harness's own process.
	Placement *Placement `json:"placement,omitempty"`
	// Compute and Wait split each rank's solve time into that outside and inside collectives.
	Compute  []float64       `json:"compute_seconds,omitempty"`
	Wait     []float64       `json:"wait_seconds,omitempty"`
	Critical float64         `json:"critical_seconds,omitempty"`
	Overlap  float64         `json:"overlap_seconds,omitempty"`
	Phases   []solver.Figure `json:"phases,omitempty"`
	Figures  []solver.Figure `json:"figures,omitempty"`
	Tracking *Tracking       `json:"tracking,omitempty"`
	Warnings []string        `json:"warnings,omitempty"`
	// Metrics holds the metrics that have no field of their own. Unread lists those that the output did not give.
	Metrics []metric.Value  `json:"metrics,omitempty"`
	Unread  []metric.Unread `json:"unread,omitempty"`

	Provenance Provenance `json:"provenance"`
}

// Verification is the outcome of checking the solver's claim.
type Verification struct {
	Claim     solver.Status `json:"claim"`
	Passed    bool          `json:"passed"`
	Tolerance float64       `json:"tolerance"`
	// Check says what the answer was held against, such as "known optimum". It is Unchecked where nothing was at hand.
	// The first two releases stored none.
	Check string `json:"check,omitempty"`
	lp.Residuals
}

// Unchecked is the Check of an outside solver's answer that nothing confirms or contradicts.
const Unchecked = "none"

// Tracking is how closely a drifting problem was followed. An error is the distance from a round's
// answer to the optimum as it stands when the round ends.
type Tracking struct {
	// MedianError and MaxError are over the second half of the rounds, when catching up is done.
	MedianError     float64 `json:"median_error"`
	MaxError        float64 `json:"max_error"`
	RoundsPerSecond float64 `json:"rounds_per_second"`
	// Trail is a sample of the rounds.
	Trail []TrackPoint `json:"trail,omitempty"`
	// Outlines are the corners of the polytope at the start and at the end, for two variables.
	Outlines [][][2]float64 `json:"outlines,omitempty"`
}

// TrackPoint is the state at the end of one round. X and Optimum are kept only for two variables.
type TrackPoint struct {
	Round   int       `json:"round"`
	Seconds float64   `json:"seconds"`
	Error   float64   `json:"error"`
	X       []float64 `json:"x,omitempty"`
	Optimum []float64 `json:"optimum,omitempty"`
}

// Sighting is the former name of TrackPoint.
//
// Deprecated: Use TrackPoint.
type Sighting = TrackPoint

// Provenance says what ran where.
type Provenance struct {
	Revision string `json:"revision"`
	// Build is a hash of the binary that was timed.
	Build string `json:"build"`
	// Program is a hash of a command's code alone, where Build also covers data files.
	Program string `json:"program,omitempty"`
	// Files lists the files of a command's build. The first two releases stored none.
	Files   []File   `json:"files,omitempty"`
	Go      string   `json:"go"`
	MPI     string   `json:"mpi,omitempty"`
	Kernel  string   `json:"kernel,omitempty"`
	CPU     string   `json:"cpu"`
	Hosts   []string `json:"hosts"`
	Binding string   `json:"binding,omitempty"`
	// Launcher is what started the ranks, with its version or MPI plugin.
	Launcher string `json:"launcher,omitempty"`
	Job      string `json:"job,omitempty"`
	// JobSetup is a hash of a job's extra options and setup lines.
	JobSetup string    `json:"job_setup,omitempty"`
	Started  time.Time `json:"started"`
}

// File is a file of a command's build, as a run found it when it started.
type File struct {
	// Name is what the command calls the file.
	Name string   `json:"name"`
	Path string   `json:"path"`
	Role FileRole `json:"role"`
	// Hash is empty for a file that was not there, or is known to be an output.
	Hash string `json:"hash,omitempty"`
	// Writes counts how often the file was written during the run and its warm-ups. IsCreated is set if it was not
	// there before them.
	Writes    int  `json:"writes,omitempty"`
	IsCreated bool `json:"created,omitempty"`
	// IsMade marks a file that a prepare step or a job's setup lines write.
	IsMade bool `json:"made,omitempty"`
}

// FileRole says what a file is to a command.
type FileRole string

// The roles.
const (
	ProgramFile FileRole = "program" // the first word of argv
	CodeFile    FileRole = "code"    // any other program, a script or a library
	DataFile    FileRole = "data"    // any other file that argv or env names
	SourceFile  FileRole = "source"  // a file that the prepare step reads
)

// RunID names a run and its file.
func RunID(key string, workers, repeat int) string {
	return fmt.Sprintf("%s-L%d-r%d", key, workers, repeat)
}

// ID returns the record's RunID.
func (r *Record) ID() string { return RunID(r.Key, r.Workers, r.Repeat) }

// Measure adds the value of a metric that is never 0, unless it is 0 because it could not be measured.
func (r *Record) Measure(m metric.Metric, value float64) {
	if value != 0 {
		r.Metrics = append(r.Metrics, m.Of(value))
	}
}

// Placement is where the processes of a run were seen to be, whatever had been asked for.
type Placement struct {
	Nodes []Node `json:"nodes"`
	// Threads is the most that a rank was told to use.
	Threads int `json:"threads"`
	// Binding is none, core, socket or other.
	Binding string `json:"binding"`
}

// NotObserved starts the warning of a run whose placement could not be found out.
const NotObserved = "the placement was not observed: "

// Node is the part of a placement on one node.
type Node struct {
	Name  string `json:"name"`
	Ranks int    `json:"ranks"`
	// Cores counts the physical cores that those ranks could use together.
	Cores int `json:"cores"`
	// CPUs has the hardware threads that each rank could use, as lists like "0-3,8".
	CPUs []string `json:"cpus"`
}

// String describes a placement without naming its nodes, so that like placements read the same. It
// starts with nodes×ranks, as in "2×4 + 1×3".
func (p Placement) String() string {
	nodesWith := map[int]int{}
	for _, n := range p.Nodes {
		nodesWith[n.Ranks]++
	}
	var terms []string
	for _, ranks := range slices.Backward(slices.Sorted(maps.Keys(nodesWith))) {
		terms = append(terms, fmt.Sprintf("%d×%d", nodesWith[ranks], ranks))
	}
	description := strings.Join(terms, " + ")
	if p.Threads > 1 {
		description += fmt.Sprintf(" with %d threads", p.Threads)
	}
	if p.Binding != "none" {
		description += " bound to " + p.Binding
	}
	return description
}

var limitInCause = lazy.Compile(`timeout of (\S+);`)

// TimeLimit returns the run's timeout in seconds, or 0 if that is not known. The first release
// gave it only in the cause of a timeout.
func (r *Record) TimeLimit() float64 {
	if m := limitInCause().FindStringSubmatch(r.Cause); m != nil && r.Limit == 0 {
		limit, _ := time.ParseDuration(m[1]) // 0 for any other text
		return limit.Seconds()
	}
	return r.Limit
}

// ProgramOrBuild identifies the code that ran.
func (p Provenance) ProgramOrBuild() string { return cmp.Or(p.Program, p.Build) }
