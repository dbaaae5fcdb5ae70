package analysis

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

// aspect is one way in which two series may measure different things.
type aspect struct {
	// of words a series' side of the aspect as a predicate, such as "counts nodes". It returns nothing where that side
	// is unknown, or does not matter.
	of func(Series) string
	// applies, unless it is nil, says whether the aspect matters between two series.
	applies func(a, b Series) bool
	// forbids, unless it is nil, says whether two series that differ in the aspect cannot be compared.
	forbids func(a, b Series) bool
	// consequence completes a sentence that has named both sides.
	consequence string
	// isDoubtful is set where the difference leaves a pass inconclusive.
	isDoubtful bool
}

func always(_, _ Series) bool { return true }

func either(is func(Series) bool) func(a, b Series) bool {
	return func(a, b Series) bool { return is(a) || is(b) }
}

func choose(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

// labelled words a value that may be unknown.
func labelled(predicate, value string) string {
	if value == "" {
		return ""
	}
	return predicate + " " + value
}

var (
	predictionAspect = &aspect{
		of:          func(s Series) string { return choose(s.Predicted, "is predicted", "is measured") },
		forbids:     always,
		consequence: "measured and predicted numbers cannot be compared; use results of the same kind",
	}
	unitAspect = &aspect{
		of:          func(s Series) string { return "measures " + cmp.Or(s.Unit, "time") },
		forbids:     always,
		consequence: "the two differ in their unit; read both in the same way",
	}
	printedUnitAspect = &aspect{
		of:      Series.printedUnits,
		applies: differInPrintedUnit,
		forbids: always,
		consequence: "the numbers are in different units; set the same unit in both configurations, " +
			"and run both again",
	}
	scalingAspect = &aspect{
		of:          func(s Series) string { return choose(s.Weak, "scales weakly", "scales strongly") },
		forbids:     always,
		consequence: "the two differ in their kind of scaling; read both in the same way",
	}
	workAspect = &aspect{
		of:          func(s Series) string { return "times " + cmp.Or(s.DimensionList.Get(dimension.Goal), "a solve") },
		applies:     either(func(s Series) bool { return s.Unsolved }),
		forbids:     always,
		consequence: "the two do different work; give both the same steps, or neither",
	}
	countAspect = &aspect{
		of: func(s Series) string { return "counts " + cmp.Or(s.Counts, "workers") },
		// A worker may be a rank, a thread or a core, and a sequential solver has nothing to count.
		applies: func(a, b Series) bool {
			hasNodes := a.noun() == text.Nodes || b.noun() == text.Nodes
			return (hasNodes || a.Counts != "" && b.Counts != "") && !a.IsSequential() && !b.IsSequential()
		},
		forbids:     either(Series.isSweepInNodes),
		consequence: "equal counts may be different amounts of hardware; count the same thing in both",
	}
	contentsAspect = &aspect{
		of:          func(s Series) string { return labelled("has the contents", s.Contents) },
		consequence: "the file holds another problem than it did; measure both on one file",
		isDoubtful:  true,
	}
	sizeAspect = &aspect{
		of: func(s Series) string { return choose(s.Size > 0, "has the size "+strconv.Itoa(s.Size), "") },
		// The size of a problem file is a part of its contents.
		applies:     either(func(s Series) bool { return s.Contents == "" }),
		consequence: "the two solve different problems; measure both at one size",
		isDoubtful:  true,
	}
	startAspect = &aspect{
		of: func(s Series) string {
			return map[store.Start]string{
				store.GivenStart:    "begins at the problem's start point",
				store.WithheldStart: "is not given that point",
			}[s.Start]
		},
		consequence: "the two may have different distances to go; an MPS file cannot hold a start point, " +
			"but {problem.mtx} does",
	}
	inputsAspect = &aspect{
		of:          func(s Series) string { return labelled("reads inputs with the hash", s.Inputs) },
		applies:     func(a, b Series) bool { return a.Solver == b.Solver },
		consequence: "a difference may come from the input files",
	}
	clockAspect = &aspect{
		of: func(s Series) string {
			if s.Solver == "" || s.Solver == "command" {
				return ""
			}
			return cmp.Or(map[store.Clock]string{
				store.WholeClock:   "is timed with starting the program and reading the file",
				store.PrintedClock: "prints its own time",
			}[s.Clock], "is timed from when it has the problem")
		},
		consequence: "the times may cover different work; give both the same read_only or seconds",
	}
	modelAspect = &aspect{
		of:          func(s Series) string { return labelled("has collectives:", s.model()) },
		consequence: "the network model has changed; give both the same sim.collectives",
	}
	processorAspect = &aspect{
		of:          func(s Series) string { return labelled("ran on", s.processors()) },
		consequence: "a difference may come from the processor; measure both on one machine",
	}

	aspects = []*aspect{
		predictionAspect, unitAspect, printedUnitAspect, scalingAspect, workAspect, countAspect, contentsAspect,
		sizeAspect, startAspect, inputsAspect, clockAspect, modelAspect, processorAspect,
	}
)

// processors names the processors that the series' times depend on.
func (s Series) processors() string {
	if s.Deterministic {
		return ""
	}
	names := list.Map(s.Origins, func(o Origin) string { return o.CPU })
	return strings.Join(list.Ascending(slices.DeleteFunc(names, func(name string) bool { return name == "" })), " and ")
}
