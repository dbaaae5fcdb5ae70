// Package released reads what the first two releases stored in the terms of today's data model. Those releases
// kept a series' dimensions only as its label, and a run's metrics in fields of their own. This is the only code
// that parses a label.
package released

import (
	"slices"
	"strconv"
	"strings"

	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/internal/lazy"
)

var (
	// generated matches "hypercube:16", "random:n=4,seed=1" and either with a drift.
	generated = lazy.Compile(`^(?:([^:=]+):(\d+|[\w.]+=.*?)|(.*?))(?: drift\{(.*)\})?$`)
	// parameterized matches the label of a command or of a table's series that ends in parameters.
	parameterized = lazy.Compile(`^(?:(.*?):)??([A-Za-z_][\w.]*=.*)$`)
	runKey        = lazy.Compile(`^[0-9a-f]{16}$`)
	pairStart     = lazy.Compile(`(?:^|, ?)([A-Za-z_][\w.]*)=`)
)

// Dimensions derives the dimensions of a series that was stored without them. A label can be ambiguous, as where a
// value holds a comma, so the gate also recognises such a series by its whole label.
func Dimensions(id store.Identity, source string) dimension.List {
	all := subject(id, id.Problem)
	if first, last, ok := strings.Cut(id.Problem, " to "); ok && id.Weak && id.Solver != "" {
		all = dimension.Span(subject(id, first), subject(id, last))
	}
	if id.Solver != "" {
		_, options := pairs(dimension.Method, "", id.Options)
		all = append(all, dimension.Name(dimension.Method, dimension.Solver, id.Solver))
		all = append(all, withDefaults(options, dimension.Method, defaultOptions[id.Solver])...)
	}
	if id.Backend != "" {
		all = append(all, platform(id)...)
	}
	if id.Table != "" {
		// It holds the file's name, and then the values that tell the table's problems apart.
		all = append(all, dimension.OfTable(id.Table))
	}
	if runKey().MatchString(source) {
		all = append(all, dimension.Name(dimension.Build, dimension.Key, source))
	} else if source != "" {
		all = append(all, dimension.Name(dimension.Build, dimension.Source, source))
	}
	return dimension.Join(all)
}

// subject reads the label of a problem, a command or a table's series.
func subject(id store.Identity, label string) dimension.List {
	name := dimension.Name(dimension.Problem, "problem", label)
	role := dimension.Problem
	var list, drift string
	switch {
	case id.Solver != "" && id.Solver != "command":
		if m := generated().FindStringSubmatch(label); m != nil {
			name.Value, list, drift = m[1]+m[3], m[2], m[4]
		}
	case id.Solver == "command":
		name = dimension.Name(dimension.Method, dimension.Label, label)
		name.Value, list = splitParameters(id, label)
	default:
		name.Value, list = splitParameters(id, label)
		if id.Table != "" {
			name.Role, role = dimension.Method, dimension.Method
		}
	}
	if list != "" && !strings.Contains(list, "=") {
		list = "n=" + list
	}
	_, parameters := pairs(role, "", list)
	for i, d := range parameters {
		if id.Family != "" && (d.Value == strconv.Itoa(id.Size) || d.Key == "n" && name.Key == "problem") {
			parameters[i].IsSize, parameters[i].Role = true, dimension.Problem
			break
		}
	}
	_, drifts := pairs(role, "drift.", drift)
	if name.Value == "" {
		return parameters
	}
	return slices.Concat(dimension.List{name}, parameters, drifts)
}

// splitParameters splits a label whose name is the user's own. The 12 of "gcc:12" is a size only if the series has one.
func splitParameters(id store.Identity, label string) (name, list string) {
	if m := parameterized().FindStringSubmatch(label); m != nil {
		return m[1], m[2]
	}
	name, list, ok := cutLast(label)
	if ok && id.Solver != "" && (list == strconv.Itoa(id.Size) || id.Weak && strings.Contains(id.Problem, " to ")) {
		return name, list
	}
	return label, ""
}

func cutLast(label string) (before, after string, ok bool) {
	i := strings.LastIndexByte(label, ':')
	return label[:max(i, 0)], label[i+1:], i >= 0
}

// pairs reads a list such as "a=1,b=2", and returns what stands before it.
func pairs(role dimension.Role, prefix, list string) (before string, all dimension.List) {
	before = list
	for _, m := range slices.Backward(pairStart().FindAllStringSubmatchIndex(list, -1)) {
		all = append(all, dimension.Dimension{Key: prefix + list[m[2]:m[3]], Value: before[m[1]:], Role: role})
		before = list[:m[0]]
	}
	slices.Reverse(all)
	return before, all
}

func platform(id store.Identity) dimension.List {
	all := dimension.List{dimension.Name(dimension.Platform, "backend", id.Backend)}
	machine, settings := pairs(dimension.Platform, "", id.Setting)
	if machine != "" {
		all = append(all, dimension.Name(dimension.Platform, "machine", machine))
	}
	if id.Backend == "sim" && id.Model == "" { // the first release had only this model
		settings = append(settings, dimension.Dimension{Key: "collectives", Value: "simple", Role: dimension.Platform})
	}
	return append(all, withDefaults(settings, dimension.Platform, defaultSettings[id.Backend])...)
}

// defaultSettings are the settings of each backend that a label leaves out.
var defaultSettings = map[string]string{
	"mpi":   "bind=none,allreduce=ordered",
	"slurm": "cpus_per_task=1,exclusive=false,launcher=srun,smt=false,bind=none,allreduce=ordered",
	"sim":   "clock=measured,collectives=openmpi,tasks_per_node=1,allreduce=ordered,connections=open",
}

// defaultOptions are the options that the solvers of the first two releases had, at their defaults. They describe
// what was stored then, so they do not follow later changes to the solvers.
var defaultOptions = map[string]string{
	"alfamove": "projection=iterative,schedule=shuffled,kernel=auto,max_active=32,max_iterations=10000",
	"conewalk": "max_iterations=1000000",
	"edgewalk": "candidates=1,pick=best,seed=1,max_iterations=1000000",
	"fejer":    "k=1,lambda=1,momentum=true,r=0,s=0,tolerance=1e-06,max_iterations=1000000",
	"newton":   "scheme=auto,hessian=auto,grid_rows=0,grid_cols=0,beta=100,point=[],max_iterations=2000",
	"pursuit":  "cells=3,edge=0,subvectors=1,steps=2,rounds=300,max_iterations=2000",
	"simplex":  "max_iterations=10000000",
}

// withDefaults adds to the values that a label states those of a list of defaults that it leaves out.
func withDefaults(changed dimension.List, role dimension.Role, list string) dimension.List {
	_, defaults := pairs(role, "", list)
	for _, d := range defaults {
		if changed.Get(d.Key) == "" {
			d.IsDefault = true
			changed = append(changed, d)
		}
	}
	return changed
}
