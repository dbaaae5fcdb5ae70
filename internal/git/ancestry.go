package git

import (
	"cmp"
	"context"
	"slices"
	"strings"
)

const (
	// maxAncestors is the number of ancestors that a Commit lists, besides its parents.
	maxAncestors = 50
	// keyDigits is the number of digits by which it names each.
	keyDigits = 12
)

func keyOf(hash string) string { return hash[:min(len(hash), keyDigits)] }

// isHash reports whether a text can be a hash, or the start of one.
func isHash(s string) bool { return len(s) >= 7 && strings.Trim(s, "0123456789abcdef") == "" }

// withAncestors returns a commit with its Ancestors, and with its Count if its Depth is known.
func (r Repository) withAncestors(ctx context.Context, c Commit) Commit {
	// The commit itself names its parents even in a shallow clone.
	object, objectErr := r.run(ctx, "cat-file", "commit", c.Hash)
	out, err := r.run(ctx, "rev-list", "--topo-order", c.Hash, "--")
	all := strings.Fields(out)
	if objectErr != nil || err != nil || len(all) == 0 {
		return c
	}
	var keys []string
	header, _, _ := strings.Cut(object, "\n\n")
	for line := range strings.SplitSeq(header, "\n") {
		if parent, ok := strings.CutPrefix(line, "parent "); ok {
			keys = append(keys, keyOf(parent))
		}
	}
	for _, hash := range all[1:min(len(all), 1+maxAncestors)] {
		if !slices.Contains(keys, keyOf(hash)) {
			keys = append(keys, keyOf(hash))
		}
	}
	c.Ancestors = strings.Join(keys, " ")
	if c.Depth > 0 {
		c.Count = len(all)
	}
	return c
}

// Lookup returns the commit that each of some abbreviated hashes names, or nil unless the repository has them all.
func (r Repository) Lookup(ctx context.Context, hashes []string) (commits []Commit) {
	if slices.ContainsFunc(hashes, func(hash string) bool { return !isHash(hash) }) {
		return nil
	}
	found, _ := r.log(ctx, append([]string{"--no-walk"}, hashes...)...) // without one of them, there are none
	for _, hash := range hashes {
		i := slices.IndexFunc(found, func(c Commit) bool { return strings.HasPrefix(c.Hash, hash) })
		if i < 0 {
			return nil
		}
		commits = append(commits, found[i])
	}
	return commits
}

// Ancestry is what is known of the descent of some commits, from their own records and from repositories.
type Ancestry struct {
	commits []Commit
	// ancestors has some ancestors of each commit, the first parent first.
	ancestors map[string][]string
	// isWhole is set for a commit whose ancestors are all known.
	isWhole map[string]bool
	// places has the position of each commit in an order that puts ancestors first. Sort fills it in.
	places map[string]int
}

// NewAncestry starts from what some commits have recorded. Where their order is not known, it stays as it is given.
func NewAncestry(commits []Commit) *Ancestry {
	a := &Ancestry{commits: commits, ancestors: map[string][]string{}, isWhole: map[string]bool{}}
	for _, c := range commits {
		a.add(c.Hash, strings.Fields(c.Ancestors))
	}
	return a
}

func (a *Ancestry) add(hash string, ancestors []string) {
	for _, ancestor := range ancestors {
		a.ancestors[keyOf(hash)] = append(a.ancestors[keyOf(hash)], keyOf(ancestor))
	}
}

// AddLine adds the hashes of a line of first parents, the oldest first.
func (a *Ancestry) AddLine(hashes []string) {
	for i := 1; i < len(hashes); i++ {
		a.add(hashes[i], hashes[i-1:i])
	}
}

// AddRepository adds what a folder's repository knows. A folder that is in no repository adds nothing.
func (a *Ancestry) AddRepository(ctx context.Context, r Repository) {
	var hashes []string
	for _, c := range a.commits {
		if isHash(c.Hash) && !a.isWhole[keyOf(c.Hash)] {
			hashes = append(hashes, c.Hash)
		}
	}
	if hashes == nil {
		return
	}
	// With --missing, a partial clone does not try to fetch the commits that it lacks.
	options := []string{"rev-list", "--parents", "--ignore-missing", "--missing=allow-any"}
	out, _ := r.run(ctx, slices.Concat(options, hashes, []string{"--"})...) // or nothing is known
	shallow, _ := r.run(ctx, "rev-parse", "--is-shallow-repository")        // or it may be shallow
	for line := range strings.Lines(out) {
		if fields := strings.Fields(line); len(fields) > 0 {
			a.add(fields[0], fields[1:])
			a.isWhole[keyOf(fields[0])] = a.isWhole[keyOf(fields[0])] || shallow == "false"
		}
	}
}

// Sort returns the indices of the commits, each after those of its ancestors.
func (a *Ancestry) Sort() (indices []int) {
	given := map[string]int{}
	for i, c := range a.commits {
		given[keyOf(c.Hash)] = i + 1
		indices = append(indices, i)
	}
	a.places = map[string]int{}
	next := 0
	var visit func(key string)
	visit = func(key string) {
		if _, isSeen := a.places[key]; isSeen {
			return
		}
		a.places[key] = 0
		ancestors := slices.Clone(a.ancestors[key])
		slices.SortStableFunc(ancestors, func(x, y string) int { return given[x] - given[y] })
		for _, ancestor := range ancestors {
			visit(ancestor)
		}
		next++
		a.places[key] = next
	}
	for _, c := range a.commits {
		visit(keyOf(c.Hash))
	}
	place := func(i int) int { return a.places[keyOf(a.commits[i].Hash)] }
	slices.SortStableFunc(indices, func(i, k int) int { return cmp.Compare(place(i), place(k)) })
	return indices
}

// Descent says how well it is known that one commit descends from another.
type Descent int

// The descents.
const (
	Unknown   Descent = iota
	Disproved         // it does not
	Presumed          // their dates and depths agree that it does
	Proved
)

// Descent says whether newer descends from older, where Sort has put them in that order.
func (a *Ancestry) Descent(older, newer Commit) Descent {
	hasCounts := older.Count > 0 && newer.Count > 0
	hasDepths := older.Depth > 0 && newer.Depth > 0
	byDate := newer.Date.Compare(older.Date)
	switch {
	case a.reaches(keyOf(newer.Hash), keyOf(older.Hash), map[string]bool{}):
		return Proved
	// Only commits that an ancestor lacks can come before it in the list, so one as near as this would be listed.
	case a.isWhole[keyOf(newer.Hash)], hasCounts && newer.Count-older.Count <= maxAncestors:
		return Disproved
	case byDate < 0:
		return Unknown
	case hasCounts, !hasDepths && byDate > 0:
		return Presumed
	// A merge may be less deep than its ancestors, so its depth alone shows nothing.
	case hasDepths && newer.Depth > older.Depth && (byDate > 0 || !strings.HasPrefix(older.Subject, "Merge ")):
		return Presumed
	default:
		return Unknown
	}
}

func (a *Ancestry) reaches(from, to string, isSeen map[string]bool) bool {
	if from == to || isSeen[from] || a.places[from] < a.places[to] {
		return from == to
	}
	isSeen[from] = true
	return slices.ContainsFunc(a.ancestors[from], func(key string) bool { return a.reaches(key, to, isSeen) })
}

// HasGap reports whether newer is known to be neither older itself, nor a commit whose first parent that is.
func (a *Ancestry) HasGap(older, newer Commit) bool {
	if older.Hash == newer.Hash {
		return false
	}
	if ancestors := a.ancestors[keyOf(newer.Hash)]; ancestors != nil {
		return ancestors[0] != keyOf(older.Hash)
	}
	return older.Depth > 0 && newer.Depth > 0 && newer.Depth != older.Depth+1
}
