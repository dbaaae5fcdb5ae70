package config

import (
	"fmt"
	"strings"
	"testing"

	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

const inNodes = "problems: hypercube:4\nsolvers: alfamove\nnodes: [1, 4]\nbackend: slurm\n"

func TestASiteIsLaidOverTheExperimentAndStoredWithIt(t *testing.T) {
	dir := t.TempDir()
	alpha := testenv.WriteFile(t, dir, "alpha.yaml", "slurm: {tasks_per_node: 8, partition: big, qos: low}")
	beta := testenv.WriteFile(t, dir, "site.yaml", "name: beta\nslurm: {tasks_per_node: 3}")
	describe := func(source string, over Overrides) (string, string) {
		c, err := Parse("s.yaml", source, over)
		testenv.Must(t, err)
		stored, err := c.Resolved()
		testenv.Must(t, err)
		b := c.Backends[0]
		return fmt.Sprint(b.Workers, " ", b.Setting(), " ", b.Slurm.QOS, " ", b.Slurm.Time), string(stored)
	}
	const want = "[8 32] site=alpha,partition=big,tasks_per_node=8 high 0-00:05:00"
	got, stored := describe(inNodes+"slurm: {tasks_per_node: 2, time: 5m}", Overrides{
		Site: alpha, Set: []string{"slurm.qos=high"},
	})
	if again, _ := describe(stored, Overrides{}); got != want || again != want {
		t.Errorf("at alpha: %s, and as it is stored: %s", got, again)
	}
	if got, _ := describe(stored, Overrides{Site: beta}); got != "[3 12] site=beta,tasks_per_node=3  0-00:05:00" {
		t.Errorf("at beta: %s", got)
	}
	if got, _ := describe(stored, Overrides{Set: []string{"workers=5"}}); !strings.HasPrefix(got, "[5] ") {
		t.Errorf("with workers in place of nodes: %s", got)
	}
}

func TestEachLimitHoldsUpToTheNextCount(t *testing.T) {
	c, err := Parse("s.yaml", inNodes+"slurm: {tasks_per_node: 2, time: {16: 20m, 2: 2h}}", Overrides{})
	testenv.Must(t, err)
	for count, want := range map[int]TimeLimit{1: 120, 2: 120, 15: 120, 16: 20, 999: 20} {
		if s := c.Backends[0].Slurm; s.TimeAt(count) != want || s.Time != 120 {
			t.Errorf("at %d the limit is %v", count, s.TimeAt(count))
		}
	}
}

func TestFaultyNodesSitesAndPlaceholdersAreRefused(t *testing.T) {
	const plain = "problems: hypercube:4\nsolvers: alfamove\nworkers: 2\nbackend: [slurm, mpi]\n"
	for _, c := range [][3]string{
		{inNodes, "", "set slurm.tasks_per_node"},
		{inNodes + "workers: 2", "", "keep one of them"},
		{strings.Replace(inNodes, "slurm", "local", 1), "", "local has no nodes"},
		{inNodes + "slurm: {tasks_per_node: 90000}", "", "above the limit"},
		{plain + `slurm: {options: ["--gpus={rank}"]}`, "", `unknown placeholder {rank}; did you mean "ranks"`},
		{plain + `mpi: {launcher: [run, "{ranks}", "{gpus}"]}`, "", "unknown placeholder {gpus}"},
		{plain + `mpi: {launcher: [run, "{nodes}"]}`, "", "mpi.tasks_per_node"},
		{plain + "slurm: {time: {0: 1h}}", "", "a count under time"},
		{plain + "slurm: {time: {1: auto}}", "", "write a positive limit"},
		{plain + "slurm: {budget: 0}", "", "budget"},
		{plain, "partition: big", "site.yaml:1: has neither"},
		{plain, "slurm: {}\nworkers: 3", "site.yaml:2: "},
		{plain, "slurm:\n  partition: a\n  limit: 3", "site.yaml:3: "},
		{plain, "name: a,b\nslurm: {}", "cannot name a site"},
	} {
		var over Overrides
		if c[1] != "" {
			over.Site = testenv.WriteFile(t, t.TempDir(), "site.yaml", c[1])
		}
		if _, err := Parse("s.yaml", c[0], over); !fault.IsRequest(err) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q at %q: %v, want %q", c[0], c[1], err, c[2])
		}
	}
}
