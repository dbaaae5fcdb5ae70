package figure

import (
	"slices"
	"testing"

	"lpscale/harness/store"
)

func TestLegendsSayOnlyWhatDiffers(t *testing.T) {
	sim := func(problem, options string) store.Identity {
		return store.Identity{
			Problem: problem,
			Solver:  "alfamove",
			Options: options,
			Backend: "sim",
			Setting: "m,clock=work",
		}
	}
	for _, test := range []struct {
		series  []store.Identity
		labels  []string
		caption string
	}{
		{
			series:  []store.Identity{sim("hypercube:16", ""), sim("hypercube:18", "")},
			labels:  []string{"n = 16", "n = 18"},
			caption: "hypercube, alfamove, sim, clock = work, m",
		},
		{
			series:  []store.Identity{sim("hypercube:16", ""), sim("hypercube:16", "schedule=block")},
			labels:  []string{"schedule = shuffled", "schedule = block"},
			caption: "hypercube, n = 16, alfamove, sim, clock = work, m",
		},
		{
			series:  []store.Identity{sim("afiro", ""), {Problem: "afiro", Solver: "alfamove", Backend: "local"}},
			labels:  []string{"sim", "local"},
			caption: "afiro, alfamove, clock = work, m",
		},
		{series: []store.Identity{{Problem: "old"}, {Problem: "new"}}, labels: []string{"old", "new"}},
	} {
		var lists [][]Facet
		for _, id := range test.series {
			lists = append(lists, Subject{Identity: id}.Facets())
		}
		own, shared := Differences(lists)
		if labels := []string{Join(own[0]), Join(own[1])}; !slices.Equal(labels, test.labels) ||
			Join(shared) != test.caption {
			t.Errorf("got %q and %q, want %q and %q", labels, Join(shared), test.labels, test.caption)
		}
	}
}
