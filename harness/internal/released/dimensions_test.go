package released

import (
	"slices"
	"testing"

	"lpscale/harness/internal/dimension"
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
			Model:   "openmpi",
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
			caption: "hypercube, alfamove, sim, m, clock = work",
		},
		{
			series:  []store.Identity{sim("hypercube:16", ""), sim("hypercube:16", "schedule=block")},
			labels:  []string{"schedule = shuffled", "schedule = block"},
			caption: "hypercube, n = 16, alfamove, sim, m, clock = work",
		},
		{
			series:  []store.Identity{sim("afiro", ""), {Problem: "afiro", Solver: "alfamove", Backend: "local"}},
			labels:  []string{"sim", "local"},
			caption: "afiro, alfamove, m, clock = work",
		},
		{series: []store.Identity{{Problem: "old"}, {Problem: "new"}}, labels: []string{"old", "new"}},
	} {
		var lists []dimension.List
		for _, id := range test.series {
			lists = append(lists, Dimensions(id, ""))
		}
		own, shared := dimension.Differences(lists)
		if labels := []string{own[0].String(), own[1].String()}; !slices.Equal(labels, test.labels) ||
			shared.String() != test.caption {
			t.Errorf("got %q and %q, want %q and %q", labels, shared.String(), test.labels, test.caption)
		}
	}
}
