package observe

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"lpscale/harness/internal/launch"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/list"
)

// on returns a rank with one thread on a node whose CPUs 2i and 2i+1 are one core, and whose
// sockets have four cores.
func on(node string, cpus ...int) Rank {
	r := Rank{Info: host.Info{Name: node, CPUs: cpus}, Threads: 1}
	var sockets []int
	for _, cpu := range cpus {
		r.Cores = append(r.Cores, cpu/2*2)
		sockets = append(sockets, cpu/8)
	}
	r.Cores = list.Ascending(r.Cores)
	r.Sockets = len(list.Ascending(sockets))
	return r
}

func TestRecord(t *testing.T) {
	free := on("a", 0, 2, 4, 8)
	threaded, pinned, library := free, free, free
	threaded.Threads = 3
	pinned.Pins = true
	library.Overrides = []string{"MKL_NUM_THREADS=8"}
	for _, test := range []struct {
		name           string
		ranks          []Rank
		want           launch.Placement
		threads        int
		placement      string
		oversubscribed bool
		warning        string
	}{
		{name: "free", ranks: []Rank{free, free}, placement: "1×2"},
		{
			name:      "bound",
			ranks:     []Rank{on("a", 0, 1), on("a", 2, 3)},
			want:      launch.Placement{Bind: "core"},
			placement: "1×2 bound to core",
		},
		{
			name:      "sockets",
			ranks:     []Rank{on("a", 0, 2), on("a", 8, 10)},
			want:      launch.Placement{Bind: "socket"},
			placement: "1×2 bound to socket",
		},
		{
			name:      "binding ignored",
			ranks:     []Rank{free, free},
			want:      launch.Placement{Bind: "core"},
			placement: "1×2",
			warning:   "binding was none, where core",
		},
		{
			name:      "bound unasked",
			ranks:     []Rank{on("a", 0), on("a", 2)},
			placement: "1×2 bound to core",
			warning:   "binding was core, where none",
		},
		{
			name:      "one core of two",
			ranks:     []Rank{on("a", 0, 1)},
			want:      launch.Placement{Bind: "core", CPUsPerRank: 2},
			placement: "1×1 bound to core",
			warning:   "only 1 of the 2 CPUs",
		},
		{
			name:           "hardware threads",
			ranks:          slices.Repeat([]Rank{on("a", 0, 1, 2, 3)}, 4),
			placement:      "1×4",
			oversubscribed: true,
		},
		{
			name:           "two on one core",
			ranks:          []Rank{on("a", 0), on("a", 1), on("a", 2, 4, 6)},
			placement:      "1×3 bound to socket",
			oversubscribed: true,
			warning:        "binding was socket",
		},
		{
			name:           "ranks times threads",
			ranks:          []Rank{threaded, threaded},
			threads:        3,
			placement:      "1×2 with 3 threads",
			oversubscribed: true,
		},
		{
			name:      "threads unasked",
			ranks:     []Rank{threaded},
			placement: "1×1 with 3 threads",
			warning:   "had 3 threads, where 1",
		},
		{
			name:           "pinned alike",
			ranks:          []Rank{pinned, pinned},
			placement:      "1×2",
			oversubscribed: true,
			warning:        "OMP_PROC_BIND",
		},
		{name: "a library's threads", ranks: []Rank{library}, placement: "1×1", warning: "MKL_NUM_THREADS=8"},
		{
			name:      "scattered",
			ranks:     []Rank{on("a", 0), on("b", 0), on("c", 0)},
			placement: "3×1",
			warning:   "scattered over 3 nodes, though they fit on 1",
		},
		{
			name:      "spread as asked",
			ranks:     []Rank{on("a", 0), on("b", 0)},
			want:      launch.Placement{RanksPerNode: 1},
			placement: "2×1",
		},
		{
			name:      "packed unasked",
			ranks:     []Rank{free, free, free, on("b", 0)},
			want:      launch.Placement{RanksPerNode: 2},
			placement: "1×3 + 1×1",
			warning:   "up to 3 on each, where 2",
		},
		{
			name:      "too few",
			ranks:     []Rank{free},
			want:      launch.Placement{Ranks: 2},
			placement: "1×1",
			warning:   "started 1 rank where 2",
		},
	} {
		want := Request{Placement: test.want, Threads: max(test.threads, 1), NodeCPUs: 8}
		want.Ranks = cmp.Or(want.Ranks, len(test.ranks))
		want.CPUsPerRank = max(want.CPUsPerRank, 1)
		want.Bind = cmp.Or(want.Bind, "none")
		var r store.Record
		Record(&r, test.ranks, want)
		warnings := strings.Join(r.Warnings, "\n")
		if r.Placement.String() != test.placement || r.Oversubscribed != test.oversubscribed ||
			!strings.Contains(warnings, test.warning) || test.warning == "" && warnings != "" {
			t.Errorf("%s: got %s, oversubscribed %v, warnings %q", test.name, r.Placement, r.Oversubscribed, warnings)
		}
	}
}

func TestCPUList(t *testing.T) {
	if got := cpuList([]int{0, 1, 2, 5, 7, 8}); got != "0-2,5,7-8" {
		t.Error(got)
	}
}
