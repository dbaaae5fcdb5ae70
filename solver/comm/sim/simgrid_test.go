package sim

import (
	"context"
	"fmt"
	"math"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"lpscale/generators"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/alfamove"
	"lpscale/solver/comm"
)

var infiniband = Cluster{
	Machine:   Machine{Latency: 1.5e-6, Bandwidth: 7e9, Overhead: 0.5e-6, Rate: 2.5e10, ScalarRate: 2.5e9},
	CountWork: true,
}

// tracer writes what a rank does in the form that SimGrid replays. Its type 6 is the byte.
type tracer struct {
	comm.Comm
	trace *strings.Builder
}

func (t tracer) Work(kind comm.Code, operations float64) {
	t.Comm.Work(kind, operations)
	if kind == comm.Scalar {
		operations *= infiniband.Rate / infiniband.ScalarRate
	}
	fmt.Fprintln(t.trace, t.Rank(), "compute", operations)
}

func (t tracer) Bcast(buf []float64) error {
	fmt.Fprintln(t.trace, t.Rank(), "bcast", 8*len(buf), 0, 6)
	return t.Comm.Bcast(buf)
}

func (t tracer) Gather(all, part []float64) error {
	fmt.Fprintln(t.trace, t.Rank(), "gather", 8*len(part), 8*len(part), 0, 6, 6)
	return t.Comm.Gather(all, part)
}

func replay(t *testing.T, traces []strings.Builder) float64 {
	dir := t.TempDir()
	m := infiniband.Machine
	var list, hosts strings.Builder
	for rank := range traces {
		trace := fmt.Sprintf("%d init\n%s%[1]d finalize\n", rank, &traces[rank])
		fmt.Fprintln(&list, testenv.WriteFile(t, dir, fmt.Sprint(rank), trace))
		fmt.Fprintf(&hosts, "n%d\n", rank)
	}
	const platformFormat = `<?xml version="1.0"?><!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
<cluster id="c" prefix="n" suffix="" radical="0-%d" speed="%gf" bw="%gBps" lat="%gs"/>
</platform>`
	// A message crosses two links, so each has half the latency.
	platform := fmt.Sprintf(platformFormat, len(traces)-1, m.Rate, m.Bandwidth, m.Latency/2)
	args := []string{
		"-np", fmt.Sprint(len(traces)),
		"-platform", testenv.WriteFile(t, dir, "platform.xml", platform),
		"-hostfile", testenv.WriteFile(t, dir, "hosts", hosts.String()),
		"-replay", testenv.WriteFile(t, dir, "list", list.String()),
		fmt.Sprintf("--cfg=smpi/host-speed:%gf", m.Rate),
		"--cfg=network/model:CM02",
	}
	for _, cost := range []string{"os", "ois", "or"} {
		args = append(args, fmt.Sprintf("--cfg=smpi/%s:0:%g:0", cost, m.Overhead))
	}
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "smpirun", "libsimgrid-dev"), args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	match := regexp.MustCompile(`Simulation time (\S+)`).FindSubmatch(out)
	if err != nil || match == nil {
		t.Fatalf("%v\n%s", err, out)
	}
	seconds, err := strconv.ParseFloat(string(match[1]), 64)
	testenv.Must(t, err)
	return seconds
}

func TestAgainstSimGrid(t *testing.T) {
	for _, ranks := range []int{21, 221} {
		for _, c := range []struct {
			dominant string
			n        int
			s        alfamove.Solver
		}{
			{dominant: "compute", n: 16, s: alfamove.Solver{Schedule: "block"}},
			{dominant: "both", n: 12, s: alfamove.Solver{}},
			{dominant: "messages", n: 6, s: alfamove.Solver{Projection: "exact"}},
		} {
			traces := make([]strings.Builder, ranks)
			ours := 0.0
			p := generators.Hypercube{N: c.n}.Build()
			testenv.Must(t, infiniband.Run(t.Context(), ranks, func(ctx context.Context, self comm.Comm) error {
				traced := tracer{Comm: self, trace: &traces[self.Rank()]}
				err := solvertest.Body(c.s, p, new(solver.Result))(ctx, traced)
				ours = max(ours, self.Clock().Now)
				return err
			}))
			theirs := replay(t, traces)
			t.Logf("%d ranks, %s: ours %.4g s, SimGrid %.4g s, %+.1f%%",
				ranks, c.dominant, ours, theirs, 100*(ours/theirs-1))
			if math.Abs(ours/theirs-1) > 0.15 {
				t.Error("more than 15% apart")
			}
		}
	}
}
