package harness

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/generators"
	"lpscale/harness/catalog"
	"lpscale/harness/config"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/solver/alfamove"
	"lpscale/solver/comm/local"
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
	p.Series[0].Load.Solver = catalog.Solver{Solver: probe{}, Source: probeSource}
	record, result, err := attemptOnce(ctx, p)
	if err != nil {
		return "", err
	} else if len(result.Figures) != 3 {
		return "", errors.New(record.Cause)
	}
	var profile config.Profile
	profile.Latency, profile.Bandwidth, profile.Overhead = rounded(result.Figures[0].Value), rounded(result.Figures[1].Value), rounded(result.Figures[2].Value)
	if profile.Rate, err = rate(ctx, "auto", 15); err != nil {
		return "", err
	}
	if profile.ScalarRate, err = rate(ctx, "plain", 11); err != nil {
		return "", err
	}
	network := fmt.Sprintf("measured between two %s ranks on %s", backend, strings.Join(record.Provenance.Hosts, " and "))
	processor := "measured with alfamove on " + host.Here().CPU
	profile.Sources = config.Sources{Latency: network, Bandwidth: network, Overhead: network, Rate: processor, ScalarRate: processor}
	data, err := yaml.Marshal(profile)
	if err != nil {
		return "", err
	}
	return string(data), atomicfile.Write(path, append([]byte("# Machine profile, written by experiment calibrate.\n"), data...))
}

// rounded keeps the three digits that a measurement has.
func rounded(v float64) (short float64) {
	_, _ = fmt.Sscan(fmt.Sprintf("%.3g", v), &short) // it reads what was just printed
	return short
}

// rate returns the operations a second of a kernel: its count, which is its time on a machine that
// does one a second, over its median time here.
func rate(ctx context.Context, kernel string, n int) (float64, error) {
	p, counter := generators.Hypercube{N: n}.Build(), sim.Cluster{Machine: sim.Machine{Bandwidth: math.Inf(1), Rate: 1}, CountWork: true}
	var seconds []float64
	for _, run := range append([]runRanks{counter.Run}, slices.Repeat([]runRanks{local.Run}, 7)...) {
		out, err := measureInProcess(ctx, run, 2, alfamove.Solver{Kernel: kernel}, p)
		if err != nil {
			return 0, err
		}
		seconds = append(seconds, out.Seconds)
	}
	slices.Sort(seconds[1:])
	return rounded(seconds[0] / seconds[4]), nil
}
