package config

import (
	"fmt"
	"strings"
	"testing"

	"lpscale/configs"
	"lpscale/internal/fault"
)

func summarize(c *Config) string {
	s := fmt.Sprint(c.Name, c.Warmup, c.Timeout, c.Seed, c.Weak, c.Refine)
	for _, b := range c.Backends {
		s += fmt.Sprint(b.Name, b.Workers, b.Repeats, b.Fingerprint(), b.Slurm)
	}
	for _, l := range c.Loads {
		s += l.Solver.Name + l.Solver.Options
		for _, input := range l.Cases {
			s += input.Content()
			if input.Problem != nil {
				s += input.Problem.Label + input.Problem.File
			}
		}
	}
	return s
}

// Jobs read the resolved configuration, so it must mean what the user's file meant.
func FuzzConfig(f *testing.F) {
	for _, name := range configs.Experiments() {
		source, _ := configs.Experiment(name)
		f.Add(source, "repeats=3")
	}
	f.Add(`problems: [hypercube:4, 'random:n=3,cuts=1', &a {file: a.mps}, {<<: *a, drift: {jump: [1, 2]}}]
solvers: [newton]
workers: 2
slurm: {time: 1-2:3}`, "solvers.0.point=[1, 2]")
	f.Fuzz(func(t *testing.T, source, assignment string) {
		if all := strings.ToLower(source + assignment); strings.Contains(all, "machine") && strings.Contains(all, "/") {
			t.Skip("it might name a file outside this folder")
		}
		c, err := Parse("s.yaml", source, Overrides{Set: []string{assignment}})
		if err != nil {
			if !fault.IsRequest(err) {
				t.Fatal(err)
			}
			return
		}
		resolved, err := c.Resolved()
		if err != nil {
			t.Fatal(err)
		}
		again, err := Parse("/elsewhere/experiment.yaml", string(resolved), Overrides{})
		if err != nil || summarize(again) != summarize(c) {
			t.Fatalf("%v\n%s", err, resolved)
		}
	})
}
