package main

import (
	"testing"

	"lpscale/internal/testenv"
)

func TestLAMMPSGivesItsPhasesAndItsMemory(t *testing.T) {
	u := newMPIUser(t)
	testenv.Program(u, "lmp", "lammps")
	for _, name := range []string{"sweep.yaml", "liquid.in"} {
		u.write(name, exampleFile(t, "lammps/"+name))
	}
	u.run(0, "run", "sweep.yaml", "--set", "repeats=1", "--set", "solvers.params.n=8").prints("Pair", "Neigh", "Comm")
	for _, p := range u.summary("results/lammps").Series[0].Points {
		parts := p.Metrics["Pair"].Value + p.Metrics["Neigh"].Value + p.Metrics["Comm"].Value
		if len(p.Phases) != 3 || parts < 0.7*p.Seconds || parts > 1.01*p.Seconds {
			t.Errorf("the phases are %+v of %v s", p.Phases, p.Seconds)
		}
		if own := p.Metrics["memory"].Value; own < 1 || p.Metrics["peak_memory"].Value < own*1e6 {
			t.Errorf("%+v", p.Metrics)
		}
	}
	u.contains(u.read("results/lammps/plots/breakdown.csv"), "Neigh")
}

func TestPeakMemoryIsThatOfTheLargestProcess(t *testing.T) {
	parallel(t)
	const mib = 1 << 20
	u := newMPIUser(t)
	u.write("app", "#!/bin/sh\ndd if=/dev/zero of=/dev/null count=1 bs=$((100 * (1 + ${OMPI_COMM_WORLD_RANK:-0})))M")
	u.write("s.yaml", "solvers: {name: command, argv: [./app]}\nworkers: 2\nrepeats: 1\nbackend: [local, mpi]")
	u.run(0, "run", "s.yaml", "--no-plots")
	for i, s := range u.summary("results/s").Series {
		if got, want := s.Points[0].Metrics["peak_memory"].Value, float64(i+1)*100*mib; got < want || got > want+5*mib {
			t.Errorf("%s: %v bytes, want %v", s.Label(), got, want)
		}
	}
	u.write("s.yaml", "problems: hypercube:4\nsolvers: alfamove\nworkers: 1\nrepeats: 1\nbackend: [local, mpi, sim]")
	u.run(0, "run", "s.yaml", "--no-plots")
	for _, s := range u.summary("results/s").Series {
		if _, ok := s.Points[0].Metrics["peak_memory"]; ok == s.Predicted {
			t.Errorf("%s: %+v", s.Label(), s.Points[0].Metrics)
		}
	}
}
