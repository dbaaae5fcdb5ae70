package harness

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/generators"
	"lpscale/harness/config"
	"lpscale/harness/internal/runner"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/solver/alfamove"
	"lpscale/solver/comm/sim"
)

// Calibrate measures the network between two ranks of a backend and the rates of this processor,
// and writes them to path as a machine profile, whose text it returns.
func Calibrate(ctx context.Context, backend, path string) (string, error) {
	if backend != config.Local && backend != config.MPI {
		return "", fault.Requestf("--backend: only local and mpi can be calibrated; inside a Slurm allocation use mpi")
	}
	// The probe takes the place of a solver that needs two ranks, and so is launched like any other.
	p, err := planSingle(ctx, config.Single{Problem: "hypercube:2", Solver: "alfamove", Backend: backend, Workers: 1})
	if err != nil {
		return "", err
	}
	p.Series[0].Load.Solver = runner.NetworkProbe
	record, result, err := attemptOnce(ctx, p)
	if err != nil {
		return "", err
	}
	if len(result.Figures) != 3 {
		return "", errors.New(record.Cause)
	}
	vectorRate, err := runner.Rate(ctx, alfamove.Solver{Kernel: "auto"}, generators.Hypercube{N: 15}.Build())
	if err != nil {
		return "", err
	}
	scalarRate, err := runner.Rate(ctx, alfamove.Solver{Kernel: "plain"}, generators.Hypercube{N: 11}.Build())
	if err != nil {
		return "", err
	}

	hosts := strings.Join(record.Provenance.Hosts, " and ")
	network := fmt.Sprintf("measured between two %s ranks on %s", backend, hosts)
	processor := "measured with alfamove on " + host.Here().CPU
	data, err := yaml.Marshal(config.Profile{
		Machine: sim.Machine{
			Latency:    rounded(result.Figures[0].Value),
			Bandwidth:  rounded(result.Figures[1].Value),
			Overhead:   rounded(result.Figures[2].Value),
			Rate:       rounded(vectorRate),
			ScalarRate: rounded(scalarRate),
		},
		Sources: config.Sources{
			Latency:    network,
			Bandwidth:  network,
			Overhead:   network,
			Rate:       processor,
			ScalarRate: processor,
		},
	})
	if err != nil {
		return "", err
	}
	const header = "# Machine profile, written by experiment calibrate.\n"
	return string(data), atomicfile.Write(path, append([]byte(header), data...))
}

// rounded keeps the three digits that a measurement has.
func rounded(v float64) (short float64) {
	_, _ = fmt.Sscan(fmt.Sprintf("%.3g", v), &short) // it reads what was just printed
	return short
}
