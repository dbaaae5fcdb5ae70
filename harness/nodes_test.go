package harness

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
	"lpscale/internal/usage"
)

const simulatedNodes = "problems: hypercube:12\nsolvers: [alfamove, simplex]\nbackend: sim\n" +
	"sim: {clock: work, repeats: 1, tasks_per_node: 4}\n"

func TestNodesAreFilledWithRanksAndCountedEverywhere(t *testing.T) {
	s := newStudy(t)
	inWorkers := s.run(simulatedNodes + "workers: [3, 7, 15]").Series[0]
	baseline := testenv.WriteFile(t, s.dir, "baseline.json", s.read("out/summary.json"))
	inNodes := s.run(simulatedNodes + "nodes: [1, 2, 4]").Series[0]
	s.contains(s.log.String(), "Nothing to run")
	s.contains(s.out.String(), "nodes  ranks", "never, up to 4 nodes", "node-seconds")
	for i, p := range inNodes.Points {
		if p.Workers != 1<<i || p.Ranks != 4<<i || p.Seconds != inWorkers.Points[i].Seconds ||
			p.Speedup != inNodes.Points[0].Seconds/p.Seconds || p.NodeHours != float64(p.Workers)*p.Seconds/3600 {
			t.Errorf("%+v", p)
		}
	}
	if text := s.out.String() + s.log.String(); strings.Contains(text, "L=") {
		t.Errorf("the report counts workers:\n%s", text)
	}
	if _, err := (Checker{}).Check(s.path("out"), baseline); !fault.IsRequest(err) {
		t.Errorf("nodes are held against workers: %v", err)
	}
}

func TestTheBaseMovesSpeedupsWithTheirIntervalsAndKeepsSmallerCounts(t *testing.T) {
	rows := func(counts ...int) string {
		table := "nodes,seconds\n"
		for _, nodes := range counts {
			for k := range 7 {
				table += fmt.Sprintf("%d,%d\n", nodes, map[int]int{1: 1000, 2: 200, 4: 110, 8: 100}[nodes]+k-3)
			}
		}
		return table
	}
	s := newStudy(t)
	want, err := s.report(rows(2, 4, 8), Reporter{})
	testenv.Must(t, err)
	got, err := s.report(rows(1, 2, 4, 8), Reporter{Base: 2})
	testenv.Must(t, err)
	series := got.Series[0]
	s.contains(s.out.String(), "speedup over 2 nodes", "Ask for 4 nodes", "T(2) = 200")
	if p := series.Points[0]; p.Efficiency != 0.4 || series.Base.Workers != 2 || series.Boundary.Speedup != 4 {
		t.Errorf("below the base: %+v", p)
	}
	for i, p := range want.Series[0].Points {
		if q := series.Points[i+1]; q.Speedup != p.Speedup || math.Abs(q.SpeedupLow/p.SpeedupLow-1) > 0.005 {
			t.Errorf("%+v, want %+v", q, p)
		}
	}
	stored := s.summary().Series[0]
	plain, err := s.report(rows(1, 2, 4, 8), Reporter{})
	if err != nil || !reflect.DeepEqual(stored.Points, plain.Series[0].Points) {
		t.Errorf("as a baseline, the summary keeps its base: %v, %+v", err, stored)
	}
	if _, err := s.report(rows(1, 2), Reporter{Base: 3}); !fault.IsRequest(err) {
		t.Errorf("a base that was not measured: %v", err)
	}
}

func TestTheReportSaysWhichJobsItsNodeHoursLeaveOut(t *testing.T) {
	s := newStudy(t)
	sweep := s.sweep(commands("") + "backend: slurm\nslurm: {budget: 3}")
	testenv.Must(t, errors.Join(sweep.Folder.Create(), sweep.Plan.Save(sweep.Folder)))
	for _, r := range sweep.Plan.Runs() {
		record := &store.Record{Format: 1, Key: r.Key, Workers: r.Workers, Repeat: 1, Status: store.OK, Seconds: 1}
		record.Provenance = store.Provenance{Build: "b", Job: fmt.Sprint(r.Workers)}
		testenv.Must(t, sweep.Folder.Save(record))
	}
	testenv.Must(t, usage.Allocation{Job: "2", Start: 1, Seconds: 1800, Nodes: 2}.Save(s.path("out")))
	testenv.Must(t, sweep.Report())
	s.contains(s.out.String(), "have held 1.00 node-hours", "budget of 3, 2.00 remain", "That leaves out 1 job")
}
