// Package dimension describes what a series is of.
//
// A dimension is a key, a value and a role, such as n = 16 of the problem, or schedule = block of the method. The
// planner or the table reader sets a series' dimensions once, and they stay structured all the way to the report.
// Each question about several series is then a projection, as in golang.org/x/perf/benchproc:
//
//   - Two series are compared if they agree on the dimensions of the problem.
//   - A plot against size joins the series that agree on all dimensions but the size.
//   - The regression gate pairs the series that agree on all dimensions but those of the build.
package dimension

import (
	"slices"
	"strconv"
	"strings"

	"lpscale/internal/list"
	"lpscale/internal/option"
)

// Role says which aspect of a run a dimension describes.
type Role string

// The roles.
const (
	Problem  Role = "problem"  // what is solved: a generator, a file, their parameters
	Method   Role = "method"   // how it is solved: a solver, a program, their options
	Platform Role = "platform" // where it is solved: a backend, a machine, their settings
	Build    Role = "build"    // which copy of the code solves it: a commit, a folder, an input of an overlay
)

// The keys that the harness itself relies on.
const (
	// Label is the key of a command's name, and Solver that of a solver's.
	Label  = "label"
	Solver = "solver"
	// Source is the key of an overlay's input, and Table that of the file that several series were read from.
	Source = "source"
	Table  = "table"
	// Commit holds the hash of the commit that was measured.
	Commit = "commit"
	// Goal holds the number of steps that a series times in place of a solve.
	Goal = "goal"
	// Key holds the key of a series' runs, where nothing else tells the series from another.
	Key = "key"
)

// Dimension is one thing by which series may differ.
type Dimension struct {
	Key   string `json:"key" yaml:"key"`
	Value string `json:"value" yaml:"value"`
	Role  Role   `json:"role" yaml:"role"`
	// IsName is set where the value says enough without its key, as the name of a solver does.
	IsName bool `json:"name,omitempty" yaml:"name,omitempty"`
	// IsDefault marks a value that goes without saying, such as that of an option which was not changed. A legend
	// shows it only beside a series that has the same key without this mark.
	IsDefault bool `json:"default,omitempty" yaml:"default,omitempty"`
	// IsSize marks the parameter that sets the size of the problem.
	IsSize bool `json:"size,omitempty" yaml:"size,omitempty"`
}

// Name returns a dimension whose value says enough without its key.
func Name(role Role, key, value string) Dimension {
	return Dimension{Key: key, Value: value, Role: role, IsName: true}
}

// OfTable returns the dimension that names a table of timings. Only series of one table are known to do the same work.
func OfTable(name string) Dimension {
	return Dimension{Key: Table, Value: name, Role: Build, IsName: true, IsDefault: true}
}

// String returns the dimension as a legend shows it.
func (d Dimension) String() string {
	if d.IsName {
		return d.Value
	}
	return d.Key + " = " + d.Value
}

// HasKey reports whether a user's key names the dimension, in any letter case and with or without its role.
func (d Dimension) HasKey(key string) bool {
	return strings.EqualFold(d.Key, key) || strings.EqualFold(d.Key, string(d.Role)+"."+key)
}

// List holds the dimensions of one series, in the order in which a legend shows them.
type List []Dimension

// FromOptions returns a dimension for each option that has a value.
func FromOptions(role Role, options []option.Pair) List {
	var l List
	for _, p := range options {
		if !p.IsDefault || p.Value != "" {
			l = append(l, Dimension{Key: p.Key, Value: p.Value, Role: role, IsDefault: p.IsDefault})
		}
	}
	return l
}

// Join concatenates lists, and keeps the keys apart. Where two dimensions have the same key, a name keeps it, or
// else the first one does. The other gets its role in front, as "problem.solver" for a parameter called solver.
func Join(lists ...List) List {
	all := slices.Concat(lists...)
	taken := map[string]bool{}
	for _, isName := range []bool{true, false} {
		for i := range all {
			d := &all[i]
			if d.IsName != isName {
				continue
			}
			for taken[d.Key] {
				d.Key = string(d.Role) + "." + d.Key
			}
			taken[d.Key] = true
		}
	}
	return all
}

// Span returns the dimensions of a series that runs from one case to another, as n = "6 to 9".
func Span(first, last List) List {
	span := slices.Clone(first)
	for i, d := range span {
		if end := last.Get(d.Key); end != "" && end != d.Value {
			span[i].Value += " to " + end
		}
		span[i].IsSize = false
	}
	return span
}

// Get returns the value of a key, or nothing.
func (l List) Get(key string) string {
	if i := slices.IndexFunc(l, func(d Dimension) bool { return d.Key == key }); i >= 0 {
		return l[i].Value
	}
	return ""
}

// Where returns the dimensions that keep accepts.
func (l List) Where(keep func(Dimension) bool) List { return list.Filter(l, keep) }

// Of returns the dimensions that have one of the roles.
func (l List) Of(roles ...Role) List {
	return l.Where(func(d Dimension) bool { return slices.Contains(roles, d.Role) })
}

// ID is equal for two lists that have the same values, in any order. Defaults are left out, so that a release
// which adds an option still recognises the stored series.
func (l List) ID() string {
	var parts []string
	for _, d := range l {
		if !d.IsDefault {
			parts = append(parts, strconv.Quote(d.Key)+strconv.Quote(d.Value))
		}
	}
	slices.Sort(parts)
	return strings.Join(parts, "")
}

// Map returns the values by their keys.
func (l List) Map() map[string]string {
	m := make(map[string]string, len(l))
	for _, d := range l {
		m[d.Key] = d.Value
	}
	return m
}

// String returns the dimensions as a legend shows them.
func (l List) String() string { return strings.Join(list.Map(l, Dimension.String), ", ") }
