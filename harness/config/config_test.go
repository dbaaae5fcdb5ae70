package config

import (
	"slices"
	"strings"
	"testing"

	"lpscale/configs"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

const validConfig = `name: s
problems:
  - generator: hypercube
    n: [4, 6]
solvers:
  - name: alfamove
    projection: [iterative, exact]
workers: [1, {from: 20, to: 60, step: 20}, {from: 1, to: 9, factor: 2}]
`

func TestListsAreAxes(t *testing.T) {
	c, err := Parse("s.yaml", validConfig+"backend: [local, mpi]\nmpi: {workers: 3, repeats: 2}\n", Overrides{})
	testenv.Must(t, err)
	if len(c.Loads) != 4 {
		t.Fatalf("loads %+v", c.Loads)
	}
	if l := c.Loads[3]; l.Cases[0].Problem.Label != "hypercube:6" || l.Solver.Options != "projection=exact" {
		t.Errorf("loads %+v", c.Loads)
	}
	if b := c.Backends[0]; !slices.Equal(b.Workers.Sorted(), []int{1, 2, 4, 8, 20, 40, 60}) || b.Repeats != 7 {
		t.Errorf("local %+v", c.Backends[0])
	}
	if b := c.Backends[1]; !slices.Equal(b.Workers, []int{3}) || b.Repeats != 2 {
		t.Errorf("mpi %+v", b)
	}
}

func TestErrorsGiveFileLineAndFix(t *testing.T) {
	for _, c := range []struct{ old, with, want string }{
		{"workers:", "wokers:", `s.yaml:8: unknown key "wokers"; did you mean "workers"?`},
		{"projection:", "projections:", `s.yaml:7: unknown key "projections"; did you mean "projection"?`},
		{"generator:", "generater:", `s.yaml:3: unknown key "generater"; did you mean "generator"?`},
		{"exact", "exakt", `s.yaml:7: projection cannot be "exakt"; did you mean "exact"?`},
		{"alfamove", "alphamove", `s.yaml:6: unknown solver "alphamove"; did you mean "alfamove"?`},
		{"[4, 6]", "[4, 1]", "s.yaml:4: n is 1; write at least 2"},
		{"[4, 6]", "4.5", "s.yaml:4: n is \"4.5\"; write a whole number"},
		{"[4, 6]", "4,6", "s.yaml:4: n is \"4,6\"; write a whole number"},
		{"[4, 6]", "[]", "s.yaml:4: the list of n is empty"},
		{"[4, 6]", "[4, 6", "s.yaml:4: not valid YAML"},
		{"    n: [4, 6]\n", "", `s.yaml:3: the key "n" is missing`},
		{"    n:", "\tn:", "s.yaml:4: not valid YAML"},
		{"[1, {", "[0, {", "s.yaml:8: a worker count is 0; write at least 1"},
		{"to: 60", "to: 6", "s.yaml:8: the range from 20 to 6 is empty"},
		{"name: s", "name: ../s", "s.yaml:1: the name"},
		{"name: s", "name: s\nName: t", "s.yaml:2: the key \"Name\" was already given on line 1"},
		{"name: s", "timeout: 30", "s.yaml:1: timeout is \"30\"; write a positive time with its unit"},
		{"name: s", "repeats:", "s.yaml:1: repeats has no value"},
		{"name: s", "mpi: {launcher: [mpirun, -np, 4]}", "s.yaml:1: the launcher is never told"},
		{"name: s", "mpi: {launcher: [mpirun, -np, {ranks}]}", "put it in quotes"},
		{"name: s", "name: s\n---", "a second YAML document"},
		{"name: s", "name: &a [*a]", "above the limit"},
	} {
		_, err := Parse("s.yaml", strings.Replace(validConfig, c.old, c.with, 1), Overrides{})
		if !fault.IsRequest(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.with, err, c.want)
		}
	}
}

func TestSet(t *testing.T) {
	for _, key := range []string{"solvers.projection", "solvers.0.projection", "solvers.alfamove.projection"} {
		set := []string{key + "=exact", "problems.n=[8]", "local.workers=[2,1]"}
		c, err := Parse("s.yaml", validConfig, Overrides{Set: set})
		testenv.Must(t, err)
		l := c.Loads[0]
		if len(c.Loads) != 1 || len(c.Backends[0].Workers) != 2 ||
			l.Solver.Options != "projection=exact" || l.Cases[0].Problem.Label != "hypercube:8" {
			t.Errorf("%s: %+v", key, c)
		}
	}
	_, err := Parse("s.yaml", validConfig, Overrides{Set: []string{"repeets=2"}})
	if err == nil || !strings.HasPrefix(err.Error(), "--set: unknown key") {
		t.Error(err)
	}
}

func TestShortFormsAnchorsAndLetterCase(t *testing.T) {
	const source = `Problems: [hypercube:4, &r {generator: Random, n: 3}, {<<: *r, seed: 2}]
solvers: alfamove
workers: 2
`
	c, err := Parse("dir/my sweep.yaml", source, Overrides{})
	testenv.Must(t, err)
	if c.Name != "my sweep" || len(c.Loads) != 3 || c.Loads[2].Cases[0].Problem.Label != "random:n=3,cuts=5,seed=2" {
		t.Errorf("%+v", c)
	}
}

func TestResolvedShippedConfigurationsReadBackTheSame(t *testing.T) {
	for _, name := range configs.Experiments() {
		c, err := Read(name, Overrides{})
		testenv.Must(t, err)
		first, err := c.Resolved()
		testenv.Must(t, err)
		again, err := Parse("/elsewhere/experiment.yaml", string(first), Overrides{})
		testenv.Must(t, err)
		if second, _ := again.Resolved(); string(first) != string(second) || len(again.Loads) != len(c.Loads) {
			t.Errorf("%s:\n%s\nbecame\n%s", name, first, second)
		}
	}
}
