package harness

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/generators"
	"lpscale/harness/config"
	"lpscale/harness/internal/calibration"
	"lpscale/harness/plan"
	"lpscale/internal/allocation"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/list"
	"lpscale/internal/option"
	"lpscale/internal/text"
	"lpscale/solver/alfamove"
)

// Calibrate is Calibrator.Measure with the defaults.
func Calibrate(ctx context.Context, backend, path string) (string, error) {
	return Calibrator{Log: io.Discard}.Measure(ctx, backend, path)
}

// Calibrator makes machine profiles, and checks them.
type Calibrator struct {
	// Log takes warnings.
	Log io.Writer
	// Ranks and Nodes say where OSU benchmarks ran, with one number for all files or one for each. Ranks also
	// replaces the number that Measure uses.
	Ranks, Nodes []int
	// Machine is the profile to check, or that which gives the values that were not measured.
	Machine string
	// Table, unless it is empty, is a file for the times that Measure takes.
	Table string
}

// Measure times the messages of a backend and the rates of this processor, and on mpi the collectives too.
// It writes them to path as a machine profile, whose text it returns.
func (c Calibrator) Measure(ctx context.Context, backend, path string) (string, error) {
	request := config.Single{Problem: "hypercube:2", Solver: "alfamove", Backend: backend, Workers: 1}
	ranks := nth(c.Ranks, 0)
	switch {
	case backend != config.Local && backend != config.MPI:
		return "", fault.Requestf("--backend: only local and mpi can be calibrated; inside a Slurm allocation use mpi")
	case ranks < 0 || ranks == 1:
		return "", fault.Requestf("--ranks is %d; messages need at least 2", ranks)
	case backend == config.MPI:
		request.Workers = cmp.Or(ranks, max(cmp.Or(allocation.Count("SLURM_NTASKS"), host.Cores()), 2)) - 1
		request.Set = []string{"mpi.allreduce=native"}
	}
	// The probe takes the place of a solver, and so is launched like any other.
	single, err := request.Config()
	if err != nil {
		return "", err
	}
	p, err := plan.New(ctx, single)
	if err != nil {
		return "", err
	}
	p.Series[0].Load.Solver = calibration.NetworkProbe
	record, result, err := attemptOnce(ctx, p)
	if err != nil {
		return "", err
	}
	rows := calibration.ProbedRows(result)
	if len(rows) == 0 {
		return "", errors.New(record.Cause)
	}
	if backend == config.Local { // goroutines' collectives are not Open MPI's
		rows = slices.DeleteFunc(rows, func(r calibration.Row) bool {
			return r.Operation != calibration.PingPong && r.Operation != calibration.Stream
		})
	} else if record.Oversubscribed {
		text.Warn(c.Log, "ranks shared cores, so these times are far too long; use fewer with --ranks")
	}
	if c.Table != "" {
		write := func(w io.Writer) error { return calibration.Write(w, rows) }
		if err := atomicfile.Stream(c.Table, 0o666, write); err != nil {
			return "", err
		}
	}
	hosts := strings.Join(record.Provenance.Hosts, " and ")
	return c.save(ctx, rows, fmt.Sprintf("measured between two %s ranks on %s", backend, hosts), "measured on "+hosts,
		path)
}

// FromTables is Measure for times that are given, in tables or in the output of OSU benchmarks.
func (c Calibrator) FromTables(ctx context.Context, tables []string, path string) (string, error) {
	for _, table := range tables {
		if sameFile(table, path) {
			return "", fault.Requestf("the profile would replace %s; choose another file with -o", table)
		}
	}
	rows, err := c.read(tables)
	if err != nil {
		return "", err
	}
	source := "from " + text.OneLine(strings.Join(list.Map(tables, filepath.Base), ", "))
	return c.save(ctx, rows, source, source, path)
}

// CollectiveErrors says how well a profile predicts the collectives of a table.
type CollectiveErrors = calibration.Verdict

// Check predicts each collective of some tables with the profile Machine.
func (c Calibrator) Check(tables []string) (CollectiveErrors, error) {
	profile, err := config.ReadProfile(c.Machine)
	if err != nil {
		return CollectiveErrors{}, err
	}
	rows, err := c.read(tables)
	if err != nil {
		return CollectiveErrors{}, err
	}
	return calibration.Check(profile.Machine, rows)
}

// nth returns the i-th of some numbers, or else the last, or 0.
func nth(numbers []int, i int) int {
	if len(numbers) == 0 {
		return 0
	}
	return numbers[min(i, len(numbers)-1)]
}

func (c Calibrator) read(tables []string) ([]calibration.Row, error) {
	if len(c.Ranks) > 1 && len(c.Ranks) != len(tables) || len(c.Nodes) > 1 && len(c.Nodes) != len(tables) {
		return nil, fault.Requestf("give --ranks and --nodes once, or once for each file")
	}
	layouts := make([]calibration.Layout, len(tables))
	for i := range layouts {
		layouts[i] = calibration.Layout{Ranks: nth(c.Ranks, i), Nodes: nth(c.Nodes, i)}
	}
	rows, warnings, err := calibration.Read(tables, layouts)
	text.Warn(c.Log, warnings...)
	return rows, err
}

// save fits a profile to the rows, whose pairs and collectives have the given sources.
func (c Calibrator) save(ctx context.Context, rows []calibration.Row, pairs, collectives, path string) (string, error) {
	base := cmp.Or(c.Machine, "lomonosov-2")
	profile, err := config.ReadProfile(base)
	if err == nil && c.Machine == "" {
		profile.Connection, profile.Sources.Connection = 0, "" // that of one cluster is no guess at another's
		err = measureRates(ctx, &profile)
	}
	if err != nil {
		return "", err
	}
	var fitted calibration.Fitted
	profile.Machine, fitted = calibration.Fit(profile.Machine, rows, c.Machine != "")
	text.Warn(c.Log, fitted.Warnings...)
	if fitted.Latency && !slices.ContainsFunc(rows, func(r calibration.Row) bool { return r.Nodes > 1 }) {
		text.Warn(c.Log, "all the times are from one node, so the profile's network is as fast as that node's memory")
	}
	sources := &profile.Sources
	for _, value := range []struct {
		isFitted bool
		source   *string
		// needs is the rows that a value of the network comes from.
		key, needs string
	}{
		{isFitted: fitted.Latency, source: &sources.Latency, key: "latency", needs: "a short pingpong"},
		{isFitted: fitted.Bandwidth, source: &sources.Bandwidth, key: "bandwidth", needs: "a long pingpong or stream"},
		{isFitted: fitted.Overhead, source: &sources.Overhead, key: "overhead", needs: "a short stream"},
		{isFitted: fitted.Connection, source: &sources.Connection},
		{isFitted: fitted.NodeLatency, source: &sources.NodeLatency},
		{isFitted: fitted.NodeBandwidth, source: &sources.NodeBandwidth},
		{isFitted: fitted.MemoryBandwidth, source: &sources.MemoryBandwidth},
	} {
		if value.isFitted {
			*value.source = pairs
		} else if value.key != "" && c.Machine == "" {
			*value.source = "assumed, as for " + base
			text.Warn(c.Log, fmt.Sprintf("no row is %s, so the %s is assumed", value.needs, value.key))
		}
	}
	sources.Calibration = ""
	if profile.Factors != nil {
		sources.Calibration = collectives
	}
	data, err := option.Marshal(profile)
	if err != nil {
		return "", err
	}
	const header = "# Machine profile, written by experiment calibrate.\n"
	return string(data), atomicfile.Write(path, []byte(header+string(data)))
}

func measureRates(ctx context.Context, profile *config.Profile) error {
	vector, err := calibration.Rate(ctx, alfamove.Solver{Kernel: "auto"}, generators.Hypercube{N: 15}.Build())
	if err != nil {
		return err
	}
	scalar, err := calibration.Rate(ctx, alfamove.Solver{Kernel: "plain"}, generators.Hypercube{N: 11}.Build())
	profile.Rate = calibration.Round(vector)
	profile.ScalarRate = calibration.Round(scalar)
	profile.Sources.Rate = "measured with alfamove on " + host.Here().CPU
	profile.Sources.ScalarRate = profile.Sources.Rate
	return err
}
