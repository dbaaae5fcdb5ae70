package main

import (
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

// The folders in testdata/release1 and release2 were written by those releases, through scripts/fixtures.sh.

// withRelease returns a user whose folder holds a copy of the results that a release wrote.
func withRelease(u user, release string) user {
	testenv.Must(u, os.CopyFS(u.dir, os.DirFS("testdata/"+release)))
	return u
}

// corrected are the fields whose values in the first release were wrong: a time's interval was too narrow,
// and noise or oversubscription could make a peak. docs/upgrading.md gives the upgrade step.
var corrected = []string{"seconds_low", "seconds_high", "reached"}

// reworded turns the warnings of the first two releases into today's words.
var reworded = strings.NewReplacer("L=[2]", "L=2", "L=[3]", "L=3",
	"the peak rests on the only run at", "the fall after the peak rests on a single run, at")

// missingFrom lists the values of an old JSON document that a new one lacks or has changed.
func missingFrom(now, old any, path string, corrected ...string) (lost []string) {
	switch old := old.(type) {
	case map[string]any:
		fields, _ := now.(map[string]any)
		for name, value := range old {
			if _, isThere := fields[name]; !isThere || !slices.Contains(corrected, name) {
				lost = append(lost, missingFrom(fields[name], value, path+"."+name, corrected...)...)
			}
		}
	case []any:
		items, _ := now.([]any)
		if strings.HasSuffix(path, ".warnings") {
			// A later release may know more, and so warn of more.
			for _, warning := range old {
				var today any = reworded.Replace(warning.(string))
				if !slices.Contains(items, warning) && !slices.Contains(items, today) {
					lost = append(lost, fmt.Sprintf("%s lacks %q", path, warning))
				}
			}
			return lost
		}
		if len(items) != len(old) {
			return []string{fmt.Sprintf("%s is %v, was %v", path, now, old)}
		}
		for i := range old {
			lost = append(lost, missingFrom(items[i], old[i], fmt.Sprintf("%s[%d]", path, i), corrected...)...)
		}
	default:
		if now != old {
			return []string{fmt.Sprintf("%s is %v, was %v", path, now, old)}
		}
	}
	return lost
}

func (u user) json(name string) (document any) {
	u.Helper()
	testenv.Must(u, json.Unmarshal([]byte(u.read(name)), &document))
	return document
}

func TestReleasedFoldersOpenWhole(t *testing.T) {
	parallel(t)
	for _, test := range []struct{ name, status, plan string }{
		// Launched runs are now measured otherwise, so these are shown but not reused.
		{"mpi", "4 of 4 runs done", "4 runs, 4 still to do"},
		{"slurm", "4 of 4 runs done", "4 runs, 4 still to do"},
		{"command", "13 of 14 runs done, 1 failed", "14 runs, 1 still to do"},
		{"weak", "4 of 4 runs done", "4 runs, 0 still to do"},
		{"calibrated", "2 of 2 runs done", "2 runs, 0 still to do"},
		{"regression", "11 of 11 runs done", "11 runs, 0 still to do"},
	} {
		t.Run(test.name, func(t *testing.T) {
			u := withRelease(newUser(t), "release1")
			u.env = []string{"PATH=" + u.dir} // no Slurm is asked
			for _, input := range []string{test.name, test.name + "/summary.json"} {
				u.run(0, "report", input, "--out", "now", "--no-plots")
				old := u.json(test.name + "/summary.json")
				for _, lost := range missingFrom(u.json("now/summary.json"), old, "", corrected...) {
					t.Errorf("from %s: %s", input, lost)
				}
			}
			columns, _, _ := strings.Cut(u.read(test.name+"/summary.csv"), "\n")
			if !strings.HasPrefix(u.read("now/summary.csv"), columns) {
				t.Errorf("summary.csv no longer starts with the columns %s", columns)
			}
			u.run(0, "status", test.name).prints(test.status)
			u.run(0, "run", test.name+".yaml", "--out", test.name, "--dry-run", "--reuse",
				"--set", "sim.collectives=simple").
				prints(test.plan)
		})
	}
}

func TestFoldersOfTheSecondReleaseOpenWholeAndResume(t *testing.T) {
	parallel(t)
	for name, plan := range map[string]string{
		"mpi":        "4 runs, 0 still to do",
		"slurm":      "4 runs, 0 still to do",
		"command":    "14 runs, 1 still to do",
		"weak":       "4 runs, 0 still to do",
		"calibrated": "2 runs, 0 still to do",
		"regression": "11 runs, 0 still to do",
		"variants":   "12 runs, 0 still to do",
		"solvers":    "4 runs, 0 still to do",
	} {
		t.Run(name, func(t *testing.T) {
			u := withRelease(newUser(t), "release2")
			path := u.env
			u.env = []string{"PATH=" + u.dir} // no Slurm is asked
			for _, input := range []string{name, name + "/summary.json"} {
				u.run(0, "report", input, "--out", "now", "--no-plots")
				old := u.json(name + "/summary.json")
				if name == "variants" { // the release took the labels gcc:12 and gcc:13 for two sizes of a problem
					delete(old.(map[string]any), "comparisons")
					u.contains(fmt.Sprint(u.summary("now").Comparisons), "gcc:12", "gcc:13")
				}
				if name == "regression" { // a model put the boundary at 177, though the speedup rises up to 256
					old.(map[string]any)["series"].([]any)[0].(map[string]any)["fits"].([]any)[1] = map[string]any{}
					u.contains(u.read("now/summary.md"), "the runs are fastest elsewhere")
				}
				for _, lost := range missingFrom(u.json("now/summary.json"), old, "") {
					t.Errorf("from %s: %s", input, lost)
				}
			}
			columns, _, _ := strings.Cut(u.read(name+"/summary.csv"), "\n")
			if !strings.HasPrefix(u.read("now/summary.csv"), columns) {
				t.Errorf("summary.csv no longer starts with the columns %s", columns)
			}
			// The commands are the system's programs, which may be others on this machine.
			u.run(0, "run", name+".yaml", "--out", name, "--dry-run", "--reuse").prints(plan)
			if name == "mpi" || name == "slurm" || name == "command" {
				return
			}
			u.env = path
			u.write("baseline.json", u.read(name+"/summary.json"))
			before := u.records(name)
			u.run(0, "check", name, "--baseline", "baseline.json", "--gate", "both", "--tolerance", "0")
			u.run(0, "run", name+".yaml", "--out", name, "--no-plots", "--reuse").logs("Nothing to run")
			u.keeps(name, before)
		})
	}
}

func TestTheSummaryOfAReleasedTableIsStillItsBaseline(t *testing.T) {
	parallel(t)
	u := withRelease(newUser(t), "release2")
	for _, input := range []string{"table.csv", "table/summary.json"} {
		u.run(0, "report", input, "--out", "now", "--no-plots")
		for _, lost := range missingFrom(u.json("now/summary.json"), u.json("table/summary.json"), "") {
			t.Errorf("from %s: %s", input, lost)
		}
	}
	u.run(0, "check", "table.csv", "--baseline", "table", "--gate", "both").prints("over 6 points")
}

func TestTheReleasedLedgerNamesItsJobs(t *testing.T) {
	u := withRelease(newClusterUser(t).user, "release1")
	u.run(0, "status", "slurm").prints("1       2/2   1    COMPLETED (purged)", "3       2/2   2    COMPLETED (purged)")
}

func TestTheRegressionSweepGivesTheReleasedTimes(t *testing.T) {
	parallel(t)
	if runtime.GOARCH != "amd64" {
		testenv.Skip(t, "other processors fuse multiplications and additions, which changes the last bits")
	}
	for release, model := range map[string]string{"release1": "simple", "release2": "openmpi"} {
		u := withRelease(newUser(t), release)
		for _, name := range []string{"regression", "calibrated"} {
			u.run(0, "run", name+".yaml", "--out", "now-"+name, "--no-plots", "--set", "sim.collectives="+model)
			now := u.records("now-" + name)
			for id, old := range u.records(name) {
				if now[id] == nil || now[id].Seconds != old.Seconds || *now[id].Objective != *old.Objective {
					t.Errorf("run %s is %+v, was %+v in %s", id, now[id], old, release)
				}
			}
			u.run(0, "check", "now-"+name, "--baseline", name+"/summary.json", "--tolerance", "0")
		}
	}
}

func TestTheReleasedModelIsNeverPooledAndItsBaselinePasses(t *testing.T) {
	parallel(t)
	u := withRelease(newUser(t), "release1")
	u.write("baseline.json", u.read("regression/summary.json"))
	u.run(0, "report", "regression", "--no-plots").logs("predicted by the first release")
	u.run(0, "run", "regression.yaml", "--out", "regression", "--no-plots").logs("not reusing 11 predicted runs")
	u.run(0, "check", "regression", "--baseline",
		"baseline.json").prints("Passed").logs("the network model has changed")
	u.run(0, "report", "regression", "--all", "--no-plots")
	if s := u.summary("regression").Series; len(s) != 2 || s[0].Points[0].Runs != 1 {
		t.Errorf("%+v", s)
	}
}
