package figure

import (
	"slices"
	"strings"

	"lpscale/harness/catalog"
	"lpscale/harness/store"
	"lpscale/internal/lazy"
	"lpscale/internal/option"
)

// Facet is one thing by which series differ: the problem's name, a parameter, the solver, an option, the
// backend or a setting.
type Facet struct {
	Key, Value string
	// OfProblem is set on what says which problem is solved, as against how.
	OfProblem bool
	// IsName is set where the value says enough without its key.
	IsName bool
	// IsDefault marks an option that was not changed.
	IsDefault bool
}

// String returns the facet as a legend shows it.
func (f Facet) String() string {
	if f.IsName {
		return f.Value
	}
	return f.Key + " = " + f.Value
}

// Subject is a series as far as figures tell it from others.
type Subject struct {
	store.Identity
	// Source names the input, where an overlay needs that.
	Source string
}

var (
	withParameters = lazy.Compile(`^(?:([^:=]+):)?((?:\d+|[\w.]+=.*?))(?: drift\{(.*)\})?$`)
	pairStart      = lazy.Compile(`(?:^|, ?)([A-Za-z_][\w.]*)=`)
)

// Facets takes a series' label apart.
func (s Subject) Facets() []Facet {
	var all []Facet
	addName := func(key, value string, ofProblem bool) {
		if value != "" {
			all = append(all, Facet{Key: key, Value: value, OfProblem: ofProblem, IsName: true})
		}
	}
	addPairs := func(prefix, list string, ofProblem bool) (before string) {
		starts := pairStart().FindAllStringSubmatchIndex(list, -1)
		before = list
		for i, m := range slices.Backward(starts) {
			starts[i] = append(m, len(before))
			before = list[:m[0]]
		}
		for _, m := range starts {
			all = append(all, Facet{Key: prefix + list[m[2]:m[3]], Value: list[m[1]:m[4]], OfProblem: ofProblem})
		}
		return before
	}

	m := withParameters().FindStringSubmatch(s.Problem)
	switch {
	case m == nil || s.Weak || m[1] == "" && !strings.Contains(m[2], "="):
		addName("problem", s.Problem, true)
	case strings.Contains(m[2], "="):
		addName("problem", m[1], true)
		addPairs("", m[2], true)
		addPairs("drift.", m[3], true)
	default:
		addName("problem", m[1], true)
		addPairs("", "n="+m[2], true)
		addPairs("drift.", m[3], true)
	}
	addName("solver", s.Solver, false)
	addDefaults := func(from int, defaults []option.Pair) {
		for _, p := range defaults {
			if !slices.ContainsFunc(all[from:], func(f Facet) bool { return f.Key == p.Key }) {
				all = append(all, Facet{Key: p.Key, Value: p.Value, IsDefault: true})
			}
		}
	}
	changed := len(all)
	addPairs("", s.Options, false)
	addDefaults(changed, defaultOptions(s.Solver))
	addName("backend", s.Backend, false)
	changed = len(all)
	addName("machine", addPairs("", s.Setting, false), false)
	addDefaults(changed, defaultSettings[s.Backend])
	addName("source", s.Source, false)
	return all
}

// defaultSettings are those of each backend that a label leaves out.
var defaultSettings = map[string][]option.Pair{
	"mpi":   {{Key: "bind", Value: "none"}, {Key: "allreduce", Value: "ordered"}},
	"slurm": {{Key: "bind", Value: "none"}, {Key: "allreduce", Value: "ordered"}},
	"sim": {
		{Key: "clock", Value: "measured"},
		{Key: "collectives", Value: "openmpi"},
		{Key: "tasks_per_node", Value: "1"},
		{Key: "allreduce", Value: "ordered"},
	},
}

// defaultOptions returns those of a solver that this binary has.
func defaultOptions(solver string) []option.Pair {
	entry := option.Mapping()
	option.Put(entry, "name", option.Text(solver))
	blank, err := catalog.BlankSolver(entry)
	if err != nil || option.Decode(nil, blank.Solver) != nil {
		return nil
	}
	return option.Pairs(blank.Solver)
}

// Differences returns, for each list of facets, those that tell it from the others; and then the rest,
// but for defaults. A setting that only some lists have, and all with one value, is among the rest if
// they differ without it.
func Differences(lists [][]Facet) (own [][]Facet, shared []Facet) {
	count := map[Facet]int{}
	values := map[string]int{}
	hasOther := map[string]bool{}
	for _, f := range slices.Concat(lists...) {
		if count[f] == 0 {
			values[f.Key]++
		}
		count[f]++
		hasOther[f.Key] = hasOther[f.Key] || !f.IsDefault
	}
	differs := func(f Facet) bool { return count[f] < len(lists) && hasOther[f.Key] }
	isNeeded := func(f Facet) bool { return differs(f) && (values[f.Key] > 1 || f.OfProblem) }
	own, shared, distinct := partition(lists, differs)
	if brief, rest, n := partition(lists, isNeeded); n == distinct && !slices.ContainsFunc(brief, isEmpty) {
		return brief, rest
	}
	return own, shared
}

func isEmpty(facets []Facet) bool { return len(facets) == 0 }

// partition returns the facets that each list keeps, the others, and how many different lists are left.
func partition(lists [][]Facet, keep func(Facet) bool) (own [][]Facet, rest []Facet, distinct int) {
	own = make([][]Facet, len(lists))
	names := map[string]bool{}
	for i, list := range lists {
		for _, f := range list {
			if keep(f) {
				own[i] = append(own[i], f)
			} else if !f.IsDefault && !slices.Contains(rest, f) {
				rest = append(rest, f)
			}
		}
		names[Join(own[i])] = true
	}
	return own, rest, len(names)
}

// Join returns facets as a legend shows them.
func Join(facets []Facet) string {
	words := make([]string, len(facets))
	for i, f := range facets {
		words[i] = f.String()
	}
	return strings.Join(words, ", ")
}
