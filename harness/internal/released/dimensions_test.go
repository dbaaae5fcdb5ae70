package released

import (
	"slices"
	"testing"

	"lpscale/harness/catalog"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/internal/option"
	"lpscale/internal/testenv"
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
			caption: "afiro, alfamove",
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

// A solver may gain options, but an old series pairs with today's only while the old options keep their defaults.
func TestReleasedSolversKeepTheirDefaults(t *testing.T) {
	for _, name := range []string{"alfamove", "conewalk", "edgewalk", "fejer", "newton", "pursuit", "simplex"} {
		s, err := catalog.ParseSolver("name: " + name)
		testenv.Must(t, err)
		today := dimension.FromOptions(dimension.Method, option.Pairs(s.Solver))
		old := Dimensions(store.Identity{Problem: "afiro", Solver: name}, "").Of(dimension.Method)[1:]
		kept := today.Where(func(d dimension.Dimension) bool { return old.Get(d.Key) != "" })
		if len(old) == 0 || !slices.Equal(old, kept) {
			t.Errorf("%s was released with %v, and now has %v", name, old, today)
		}
	}
}
