package main

import (
	"encoding/json"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"lpscale/harness"
	"lpscale/internal/testenv"
)

func (u user) checkProfile(table, machine string) (v harness.CollectiveErrors) {
	u.Helper()
	p := u.run(0, "calibrate", "--check", table, "--machine", machine, "--json")
	testenv.Must(u, json.Unmarshal(p.stdout.Bytes(), &v))
	return v
}

func TestCollectivesOfRealClustersArePredicted(t *testing.T) {
	parallel(t)
	u := newUser(t)
	all := map[string][]float64{}
	for _, machine := range []string{"abci-a", "archer2", "eagle"} {
		data, err := os.ReadFile(testenv.PublicFile(t, "clusters/"+machine+".csv"))
		testenv.Must(t, err)
		header, body, _ := strings.Cut(string(data), "\n")
		write := func(name string, keep func(operation string, nodes int) bool) {
			table := header + "\n"
			for line := range strings.Lines(body) {
				cells := strings.Split(line, ",")
				if nodes, _ := strconv.Atoi(cells[2]); keep(cells[0], nodes) {
					table += line
				}
			}
			u.write(name, table)
		}
		write("large.csv", func(_ string, nodes int) bool { return nodes > 4 })
		write("small.csv", func(_ string, nodes int) bool { return nodes <= 4 })
		write("pairs.csv", func(operation string, _ int) bool {
			return operation == "pingpong" || operation == "stream"
		})
		for table, limit := range map[string]float64{"small.csv": 1.35, "pairs.csv": 2} {
			// The rates are given, as this machine's vary from run to run.
			u.run(0, "calibrate", "--from", table, "--machine", "lomonosov-2", "-o", "m.yaml")
			v := u.checkProfile("large.csv", "m.yaml")
			t.Logf("%s from %s: median %.2f, 90th percentile %.2f", machine, table, v.MedianError, v.P90Error)
			if v.MedianError > limit {
				t.Errorf("above %v", limit)
			}
			for _, r := range v.Rows {
				all[table] = append(all[table], r.Error)
			}
		}
	}
	for table, errors := range all {
		slices.Sort(errors)
		t.Logf("all from %s: median %.2f, 90th percentile %.2f", table, errors[len(errors)/2], errors[len(errors)*9/10])
	}
}

func TestMeasuredCollectivesComeBackFromTheirProfile(t *testing.T) {
	u := newMPIUser(t)
	u.run(0, "calibrate", "--backend", "mpi", "--ranks", "2", "-o", "m.yaml", "--table", "t.csv").
		prints("gather", "connection: measured between two mpi ranks")
	u.contains(u.read("t.csv"), "operation,ranks,nodes,bytes,microseconds\n", "\nallreduce,2,1,2097152,", "\npingpong,")
	if v := u.checkProfile("t.csv", "m.yaml"); len(v.Rows) != 29 || v.P90Error > 1.01 {
		t.Errorf("%+v", v)
	}
	u.run(0, "calibrate", "--check", "t.csv", "--machine", "tornado").prints("This tests collectives")
	u.run(2, "calibrate", "--check", "t.csv").logs("--machine")
	u.run(2, "calibrate", "--from", "t.csv", "-o", "t.csv").logs("would replace")
	u.run(2, "calibrate", "--from", "t.csv")
	u.run(2, "calibrate", "--from", "t.csv", "--check", "t.csv", "-o", "m.yaml")
}

func TestTheNativeAllReduceIsASeriesOfItsOwn(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	u.write("s.yaml", `problems: {generator: sparse, m: 20, n: 200, density: 0.2}
solvers: {name: newton, scheme: column}
workers: 2
repeats: 1
warmup: 0
backend: [mpi, sim]
mpi: {allreduce: [ordered, native]}
sim: {allreduce: [ordered, native], clock: work}`)
	u.run(0, "run", "s.yaml", "--no-plots").prints("mpi [allreduce=native]")
	if s := u.summary("results/s").Series; len(s) != 4 || s[3].Base.Seconds >= s[2].Base.Seconds {
		t.Errorf("%+v", s)
	}
}

func TestAFreeNetworkShowsNoCommunication(t *testing.T) {
	u := newUser(t)
	u.write("free.yaml", "{latency: 0, bandwidth: 1e30, overhead: 0, rate: 1e30}")
	u.write("s.yaml", `problems: {generator: sparse, m: 50, n: 2000, density: 0.2}
solvers: {name: newton, scheme: column}
workers: 64
repeats: 1
warmup: 0
backend: sim
sim: {machine: free.yaml}`)
	u.run(0, "run", "s.yaml", "--no-plots")
	if b := u.summary("results/s").Series[0].Points[0].Breakdown; b.Communication > 1e-6 {
		t.Errorf("%+v", b)
	}
}
