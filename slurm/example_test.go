package slurm_test

import (
	"context"
	"fmt"
	"strings"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/slurm"
)

func ExampleDryRun() {
	c, _ := config.Read("cluster", config.Overrides{})
	p, _ := plan.New(context.Background(), c)
	var out strings.Builder
	err := slurm.DryRun(harness.Sweep{Plan: p, Folder: "results/cluster", Out: &out, Log: new(strings.Builder)})
	lines := strings.Split(strings.TrimSpace(out.String()), "\n")
	fmt.Println(lines[len(lines)-1], err)
	// Output: 4 jobs, which cost at most 1.17 node-hours. <nil>
}
