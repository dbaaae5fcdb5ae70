package plan

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lpscale/harness/config"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

func parse(t *testing.T, file, source string) (*Plan, error) {
	t.Helper()
	c, err := config.Parse(file, source, config.Overrides{})
	testenv.Must(t, err)
	return New(t.Context(), c)
}

func mustParse(t *testing.T, source string) *Plan {
	t.Helper()
	p, err := parse(t, "s.yaml", source)
	testenv.Must(t, err)
	return p
}

func ids(runs []Run) []string {
	var all []string
	for _, r := range runs {
		all = append(all, r.ID())
	}
	return all
}

func TestSeries(t *testing.T) {
	for _, test := range []struct {
		source string
		want   []string // label, worker counts, and the ranks of the largest
	}{
		{
			source: "{problems: [hypercube:4, hypercube:4], solvers: [alfamove, newton, simplex], workers: [4, 1]}",
			want: []string{
				"hypercube:4, alfamove, local [1 4] 5",
				"hypercube:4, newton, local [1 4] 4",
				"hypercube:4, simplex, local [1] 1",
			},
		},
		{
			source: "{problems: 'hypercube:4', solvers: newton, workers: 2, backend: [mpi, sim], sim: {workers: 9}}",
			want: []string{
				"hypercube:4, newton, mpi [2] 2",
				"hypercube:4, newton, sim [lomonosov-2] (predicted) [9] 9",
			},
		},
		{
			source: "{problems: {generator: hypercube, n: [8, 4]}, solvers: newton, workers: [2, 1], scaling: weak}",
			want:   []string{"hypercube:4 to hypercube:8, newton, local, weak scaling [1 2] 2"},
		},
		{
			source: "{solvers: {name: command, argv: [app, '{workers}']}, workers: 3, backend: [local, mpi, slurm]}",
			want:   []string{"app, command, local [3] 1", "app, command, mpi [3] 3", "app, command, slurm [3] 1"},
		},
	} {
		var got []string
		for _, s := range mustParse(t, test.source).Series {
			got = append(got, fmt.Sprint(s.Label(), " ", s.Workers, " ", s.Largest().Ranks()))
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("%s:\ngot  %q\nwant %q", test.source, got, test.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	const cube = "problems: hypercube:4\nsolvers: alfamove\n"
	const command = "workers: 2\nsolvers:\n  - name: command\n    "
	for _, test := range []struct{ source, want string }{
		{cube + "workers: {to: 2000}\nrepeats: 51", "s.yaml: the sweep has 102000 runs"},
		{cube + "workers: [1, 2]\nscaling: weak", "s.yaml:1: weak scaling pairs"},
		{"problems: hypercube:4\nsolvers: simplex\nworkers: 1\nscaling: weak", "simplex is sequential"},
		{"workers: 1\nsolvers: alfamove\nproblems: hypercube:60", "s.yaml:3: hypercube:60: 60 inequalities"},
		{"workers: 1\nsolvers: alfamove\nproblems: absent.mps", "s.yaml:3: "},
		{"workers: 100000\nsolvers: alfamove\nproblems: hypercube:100000", "of memory"},
		{"workers: 1\nsolvers: newton\nproblems: {generator: hypercube, n: 2, drift: {turn: 1}}", "cannot follow"},
		{command + "argv: [app]\nbackend: sim\nsim: {clock: work}", "s.yaml:3: a command counts no work"},
		{command + "argv: [app, ':']\nbackend: mpi", `a lone ":"`},
		{command + "argv: [app]\n    ranks: workers", "would never learn L"},
		{command + "argv: [app]\n    ranks: 1\n  - newton\nproblems: hypercube:4\nbackend: slurm", "two sweeps"},
	} {
		_, err := parse(t, "s.yaml", test.source)
		if !errors.Is(err, fault.ErrRequest) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: got %v, want %q", test.source, err, test.want)
		}
	}
}

func TestWarnings(t *testing.T) {
	for _, test := range []struct{ entry, backend, want string }{
		{"argv: [app]", "local", "only OMP_NUM_THREADS"},
		{"argv: [app, '{workers}']", "mpi", "L copies are launched"},
		{"argv: [app, '{workers}']", "local", ""},
		{"argv: [app], env: {OMP_NUM_THREADS: '{workers}'}", "local", ""},
		{"argv: [app, '{workers}'], ranks: workers", "mpi", ""},
	} {
		p := mustParse(t,
			fmt.Sprintf("{solvers: {name: command, %s}, workers: 2, backend: %s}", test.entry, test.backend))
		got := strings.Join(p.Warnings, "\n")
		if !strings.Contains(got, test.want) || (got == "") != (test.want == "") {
			t.Errorf("%s on %s: got %q, want %q", test.entry, test.backend, got, test.want)
		}
	}
}

func TestFilesOfOneNameAreToldApart(t *testing.T) {
	dir := t.TempDir()
	for name, cost := range map[string]string{"a/p.mps": "1", "b/p.mps": "2"} {
		testenv.WriteFile(t, dir, name, "NAME p\nROWS\n N c\n L r\nCOLUMNS\n x c "+cost+" r 1\nRHS\n b r 1\nENDATA\n")
	}
	p, err := parse(t, filepath.Join(dir, "s.yaml"), "{problems: [a/p.mps, b/p.mps], solvers: newton, workers: 1}")
	testenv.Must(t, err)
	if a, b := p.Series[0], p.Series[1]; a.Problem != "a/p.mps" || b.Problem != "b/p.mps" || a.Keys[0] == b.Keys[0] {
		t.Errorf("%+v\n%+v", a.Series, b.Series)
	}
}

func TestOnlyWhatDefinesARunChangesItsID(t *testing.T) {
	const base = "problems: hypercube:4\nsolvers: {name: alfamove}\nworkers: [1]\nrepeats: 1\n"
	first := mustParse(t, base).Runs()[0].ID()
	for _, test := range []struct {
		from, to string
		reused   bool
	}{
		{"[1]", "[1, 2]", true},
		{"repeats: 1", "repeats: 3\nseed: 4\ntimeout: 1s", true},
		{"alfamove", "alfamove, schedule: shuffled", true},
		{":4", ":5", false},
		{"alfamove", "alfamove, schedule: block", false},
		{"repeats: 1", "backend: mpi", false},
	} {
		p := mustParse(t, strings.Replace(base, test.from, test.to, 1))
		if slices.Contains(ids(p.Runs()), first) != test.reused {
			t.Errorf("%q: reuse should be %v", test.to, test.reused)
		}
	}
}

func TestRepeatsAreInterleavedInASeededOrder(t *testing.T) {
	order := func(seed string) (counts []int) {
		p := mustParse(t, "problems: hypercube:4\nsolvers: alfamove\nworkers: {to: 6}\nrepeats: 3\nseed: "+seed)
		for _, r := range p.Runs() {
			counts = append(counts, r.Workers)
		}
		return counts
	}
	counts := order("1")
	for round := range slices.Chunk(counts, 6) {
		if !slices.Equal(slices.Sorted(slices.Values(round)), []int{1, 2, 3, 4, 5, 6}) {
			t.Errorf("a round has the counts %v", round)
		}
	}
	if !slices.Equal(counts, order("1")) || slices.Equal(counts, order("2")) || slices.Equal(counts[:6], counts[6:12]) {
		t.Errorf("order %v", counts)
	}
}

func TestMissingListsRunsThatAreAbsentOrFailed(t *testing.T) {
	p := mustParse(t, "{problems: 'hypercube:4', solvers: alfamove, workers: 1, repeats: 3}")
	all := ids(p.Runs())
	stored := store.Runs{Records: map[string]*store.Record{all[0]: {Status: store.OK}, all[1]: {Status: store.Failed}}}
	if got := ids(p.Missing(stored)); !slices.Equal(got, all[1:]) {
		t.Errorf("got %q, want %q", got, all[1:])
	}
}

func TestAddKeepsCountsSortedAndRefusesWhatCannotFit(t *testing.T) {
	s := mustParse(t, "{problems: 'hypercube:4', solvers: alfamove, workers: [1, 8]}").Series[0]
	if !s.Add(4) || s.Add(1<<40) || !slices.Equal(s.Workers, []int{1, 4, 8}) || !slices.Equal(s.Refined, []int{4}) {
		t.Errorf("workers %v, of which %v are refined", s.Workers, s.Refined)
	}
}

func TestEntriesOfTheSameRunsPoolTheirCounts(t *testing.T) {
	p := mustParse(t, `{problems: "hypercube:4", workers: [1, 4], repeats: 1, backend: sim,
solvers: [{name: alfamove, sim: {repeats: 2}}, {name: alfamove, sim: {workers: [1, 2]}}]}`)
	if got := fmt.Sprint(len(p.Series), p.Series[0].Workers, p.Series[0].Repeats); got != "1 [1 2 4] 2" {
		t.Errorf("got %s", got)
	}
}

func TestALackOfMemoryIsWordedInTheSweepsOwnCounts(t *testing.T) {
	for counts, want := range map[string]string{"nodes: 4": " at 4 nodes needs", "workers: 4": " at L=4 needs"} {
		p := mustParse(t, "problems: hypercube:4\nsolvers: alfamove\nbackend: sim\nsim: {tasks_per_node: 2}\n"+counts)
		if err := p.Series[0].Largest().checkMemory(1e30, ""); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: %v", counts, err)
		}
	}
}
