package dimension

import (
	"cmp"
	"path/filepath"
	"slices"
)

// Differences returns, for each list, the dimensions that tell it from the others. It also returns those that
// all lists have, but for defaults. A setting that only some lists have, and all with one value, is in neither if the
// lists differ without it: a simulated and a local series are called "sim" and "local".
func Differences(lists []List) (own []List, shared List) {
	count := map[Dimension]int{}
	values := map[string]int{}
	isChanged := map[string]bool{}
	for _, d := range slices.Concat(lists...) {
		if count[d] == 0 {
			values[d.Key]++
		}
		count[d]++
		isChanged[d.Key] = isChanged[d.Key] || !d.IsDefault
	}
	differs := func(d Dimension) bool { return count[d] < len(lists) && isChanged[d.Key] }
	isNeeded := func(d Dimension) bool { return differs(d) && (values[d.Key] > 1 || d.Role == Problem) }
	own, shared, distinct := partition(lists, differs)
	isEmpty := func(l List) bool { return len(l) == 0 }
	if brief, _, n := partition(lists, isNeeded); n == distinct && !slices.ContainsFunc(brief, isEmpty) {
		return brief, shared
	}
	return own, shared
}

// partition returns the dimensions that each list keeps, the other dimensions, and how many different lists are left.
func partition(lists []List, keep func(Dimension) bool) (own []List, rest List, distinct int) {
	own = make([]List, len(lists))
	names := map[string]bool{}
	for i, list := range lists {
		for _, d := range list {
			if keep(d) {
				own[i] = append(own[i], d)
			} else if !d.IsDefault && !slices.Contains(rest, d) {
				rest = append(rest, d)
			}
		}
		names[own[i].String()] = true
	}
	return own, rest, len(names)
}

// PathNames names absolute paths by what is left of them below their common folder, so that the names stay the same
// when that folder moves. /a/old/build and /a/new/build become old/build and new/build.
func PathNames(paths []string) []string {
	common := paths[0]
	isOutside := func(path string) bool {
		relative, err := filepath.Rel(common, path)
		return err != nil || !filepath.IsLocal(relative)
	}
	for slices.ContainsFunc(paths, isOutside) && common != filepath.Dir(common) {
		common = filepath.Dir(common)
	}
	names := make([]string, len(paths))
	for i, path := range paths {
		relative, _ := filepath.Rel(common, path) // empty for a path that is not absolute
		names[i] = cmp.Or(relative, path)
	}
	return names
}
