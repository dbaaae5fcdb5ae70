package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

// The third release wrote testdata/release3, through scripts/fixtures.sh. These tests compare JSON values, CSV values
// and exit statuses, because the wording of messages and the terminal's layout may change.

// release3 is a user whose folder holds a copy of the third release's files.
type release3 struct{ user }

// release3Files has the files as the release wrote them.
var release3Files = os.DirFS("testdata/release3")

// release3Sweeps names the results folders. Each has a configuration of the same name beside it.
var release3Sweeps = []string{
	"benchmark", "builds", "calibrated", "command", "metrics", "mpi", "nodes", "regression",
	"retried", "sizes", "slurm", "solvers", "steps", "variants", "weak",
}

func newRelease3(t *testing.T) release3 {
	parallel(t)
	u := release3{user: newUser(t)}
	testenv.Must(t, os.CopyFS(u.dir, release3Files))
	return u
}

// withoutPrograms returns a user whose PATH has no programs, so that lpscale cannot ask any Slurm.
func (u release3) withoutPrograms() release3 {
	u.env = []string{"PATH=" + u.dir}
	return u
}

// released returns a file as the release wrote it.
func (u release3) released(name string) string {
	u.Helper()
	data, err := fs.ReadFile(release3Files, name)
	testenv.Must(u, err)
	return string(data)
}

func (u release3) decode(text string) (document map[string]any) {
	u.Helper()
	testenv.Must(u, json.Unmarshal([]byte(text), &document))
	return document
}

// keepsJSON checks that a JSON document has every value of an old one, apart from the fields with some names.
func (u release3) keepsJSON(now, old string, except ...string) {
	u.Helper()
	for _, change := range changedValues(u.decode(now), u.decode(old), "", except) {
		u.Error(change)
	}
}

// changedValues lists the values of an old JSON document that a new one lacks or has changed.
func changedValues(now, old any, at string, except []string) (changes []string) {
	var isKept bool
	switch old := old.(type) {
	case map[string]any:
		fields, _ := now.(map[string]any)
		for name, value := range old {
			if !slices.Contains(except, name) {
				changes = append(changes, changedValues(fields[name], value, at+"."+name, except)...)
			}
		}
		return changes
	case []any:
		items, _ := now.([]any)
		switch {
		case at == ".warnings": // a later release may merge the warnings that belong to no series
			isKept = len(items) >= min(len(old), 1)
		case strings.HasSuffix(at, ".warnings"), at == ".readings":
			isKept = len(items) >= len(old)
		case len(items) == len(old):
			for i := range old {
				changes = append(changes, changedValues(items[i], old[i], fmt.Sprintf("%s[%d]", at, i), except)...)
			}
			return changes
		}
	case float64:
		number, isNumber := now.(float64)
		isKept = isNumber && differsOnlyByRounding(number, old)
	default:
		isKept = now == old
	}
	if isKept {
		return nil
	}
	return []string{fmt.Sprintf("%s is %v, was %v", at, now, old)}
}

func differsOnlyByRounding(now, old float64) bool {
	return now == old || math.Abs(now-old) <= 1e-9*math.Abs(old)
}

// keepsCSV checks that each row of a CSV file, the header too, starts with the cells of the same row in an old file.
func (u release3) keepsCSV(name, oldText string) {
	u.Helper()
	now, err := csv.NewReader(strings.NewReader(u.read(name))).ReadAll()
	testenv.Must(u, err)
	old, err := csv.NewReader(strings.NewReader(oldText)).ReadAll()
	testenv.Must(u, err)
	if len(now) != len(old) || len(now[0]) < len(old[0]) || !slices.Equal(now[0][:len(old[0])], old[0]) {
		u.Errorf("%s is\n%s\nwas\n%s", name, u.read(name), oldText)
		return
	}
	for i, row := range old {
		for j, cell := range row {
			a, errNow := strconv.ParseFloat(now[i][j], 64)
			b, errOld := strconv.ParseFloat(cell, 64)
			if now[i][j] != cell && (errNow != nil || errOld != nil || !differsOnlyByRounding(a, b)) {
				u.Errorf("%s, line %d: %s is %q, was %q", name, i+1, old[0][j], now[i][j], cell)
			}
		}
	}
}

// keepsReport reports on an input into a new folder, and compares that with the report in a released folder.
func (u release3) keepsReport(input, folder string, flags ...string) {
	u.Helper()
	if _, err := fs.Stat(release3Files, folder+"/plots"); err != nil {
		flags = append(flags, "--no-plots")
	}
	u.run(0, append([]string{"report", input, "--out", "now"}, flags...)...)
	u.keepsJSON(u.read("now/summary.json"), u.released(folder+"/summary.json"))
	var sheets []string
	for _, pattern := range []string{"*.csv", "plots/*.csv", "tables/*.csv"} {
		names, err := fs.Glob(release3Files, path.Join(folder, pattern))
		testenv.Must(u, err)
		sheets = append(sheets, names...)
	}
	if len(sheets) == 0 {
		u.Fatalf("the released folder %s has no CSV file", folder)
	}
	for _, name := range sheets {
		if path.Base(name) != "history.csv" { // history writes that file
			u.keepsCSV("now"+strings.TrimPrefix(name, folder), u.released(name))
		}
	}
	testenv.Must(u, os.RemoveAll(u.path("now")))
}

// runsNothing calls a function, and checks that some results folders then have just the runs that they had.
func (u release3) runsNothing(resume func(), folders ...string) {
	u.Helper()
	starts := func() (all []string) {
		for _, folder := range folders {
			for id, r := range u.records(folder) {
				all = append(all, fmt.Sprintln(folder, id, r.Provenance.Started))
			}
		}
		slices.Sort(all)
		return all
	}
	before := starts()
	resume()
	if after := starts(); len(before) == 0 || !slices.Equal(after, before) {
		u.Errorf("the runs are\n%v\nwere\n%v", after, before)
	}
}

func TestRelease3FoldersOpenWhole(t *testing.T) {
	t.Parallel()
	for _, name := range release3Sweeps {
		t.Run(name, func(t *testing.T) {
			u := newRelease3(t).withoutPrograms()
			var flags []string
			if name == "sizes" {
				flags = []string{"--predict-size", "16"}
			}
			u.keepsReport(name, name, flags...)
			u.keepsReport(name+"/summary.json", name, flags...)
		})
	}
}

func TestRelease3FoldersResume(t *testing.T) {
	t.Parallel()
	for _, name := range release3Sweeps {
		t.Run(name, func(t *testing.T) {
			u := newRelease3(t)
			// The commands are the system's programs, which may be other builds on this machine.
			args := []string{name + ".yaml", "--out", name, "--reuse"}
			switch name {
			case "slurm", "nodes":
				u.plansNoJob(name, args)
				return
			case "command":
				// The one wrong run is made again, and is wrong again.
				before := u.records(name)
				u.run(1, append([]string{"run", "--no-plots"}, args...)...)
				u.keeps(name, before)
				return
			case "mpi":
				with := newMPIUser(t)
				u.binary = with.binary
				u.env = with.env
			case "benchmark":
				testenv.Program(t, "clp", "coinor-clp")
				testenv.Program(t, "glpsol", "glpk-utils")
			}
			u.runsNothing(func() { u.run(0, append([]string{"run", "--no-plots"}, args...)...) }, name)
		})
	}
}

// plansNoJob checks, without a cluster, that a sweep on Slurm has nothing left to queue.
func (u release3) plansNoJob(name string, args []string) {
	u.Helper()
	if name == "nodes" {
		args = append(args, "--site", "alpha.yaml")
	}
	args = append([]string{"submit", "--dry-run"}, args...)
	hasJob := func(flags ...string) bool {
		return strings.Contains(u.withoutPrograms().run(0, append(args, flags...)...).stdout.String(), "#SBATCH")
	}
	if hasJob() {
		u.Error("a job is planned, though every run is stored")
	}
	if !hasJob("--set", "repeats=2") {
		u.Error("no job is planned for a further repeat")
	}
}

func TestRelease3FoldersServeAsBaselines(t *testing.T) {
	t.Parallel()
	for _, name := range release3Sweeps {
		t.Run(name, func(t *testing.T) {
			u := newRelease3(t).withoutPrograms()
			status := 0
			if name == "command" { // one of its runs is wrong
				status = 1
			}
			points := 0
			for _, series := range u.summary(name).Series {
				points += len(series.Points)
			}
			for _, baseline := range []string{name, name + "/summary.json"} {
				p := u.run(status, "check", name, "--baseline", baseline, "--gate", "both", "--json")
				u.keepsJSON(p.stdout.String(), fmt.Sprintf(`{"passed": %t, "compared": %d}`, status == 0, points))
			}
		})
	}
}

func TestRelease3BaselineCatchesAMetricThatHasGrown(t *testing.T) {
	u := newRelease3(t)
	u.write("metrics.yaml", strings.Replace(u.read("metrics.yaml"), "40 + 8", "400 + 8", 1))
	u.run(0, "run", "metrics.yaml", "--out", "now", "--no-plots")
	check := []string{"check", "now", "--baseline", "metrics/summary.json", "--gate", "both"}
	u.run(0, append(check, "--metric", "work")...)
	u.run(1, append(check, "--metric", "memory")...)
}

func TestRelease3TableIsReadAlikeAndServesAsABaseline(t *testing.T) {
	u := newRelease3(t)
	u.keepsReport("table.csv", "table")
	u.keepsReport("table/summary.json", "table")
	p := u.run(0, "check", "table.csv", "--baseline", "table", "--gate", "both", "--json")
	u.keepsJSON(p.stdout.String(), `{"passed": true, "compared": 6}`)
}

func TestRelease3JobsKeepTheirNodeHoursAndBudget(t *testing.T) {
	u := newRelease3(t).withoutPrograms()
	// Only Slurm knows a job's state, and the path of a log has moved with the folder.
	p := u.run(0, "status", "nodes", "--json")
	u.keepsJSON(p.stdout.String(), u.released("status.json"), "state", "log")
}

func TestRelease3EarlierBuildIsStillShown(t *testing.T) {
	u := newRelease3(t)
	u.run(0, "report", "builds", "--all", "--out", "now", "--no-plots")
	var times []float64
	for _, series := range u.summary("now").Series {
		for _, p := range series.Points {
			times = append(times, p.Seconds)
		}
	}
	if want := []float64{6, 3, 8, 4}; !slices.Equal(times, want) {
		t.Errorf("the times of both builds are %v, want %v", times, want)
	}
}

func TestRelease3CommitsGiveTheSameHistory(t *testing.T) {
	u := newRelease3(t)
	p := u.run(1, "history", "commits", "--out", "history", "--no-plots", "--json")
	u.keepsJSON(p.stdout.String(), u.released("history.json"))
	u.keepsCSV("history/history.csv", u.released("commits/history.csv"))
	firstBad := fmt.Sprint(u.decode(u.released("bisect.json"))["first_bad"])
	u.run(0, "history", "commits", "--out", "history", "--no-plots", "--since", firstBad)

	u.keepsReport("commits", "commits")
	folders := u.commitFolders()
	for _, folder := range folders {
		u.keepsReport(folder, folder)
	}
	u.run(0, "check", folders[1], "--baseline", folders[0])
	u.run(1, "check", folders[2], "--baseline", folders[0])
}

// commitFolders returns the results folders of the four commits, the oldest first.
func (u release3) commitFolders() (folders []string) {
	for hash := range strings.FieldsSeq(u.released("commits/commits/line.txt")) {
		folders = append(folders, "commits/commits/"+hash)
	}
	return folders
}

func TestRelease3CommitsResumeAndGiveTheSameBisection(t *testing.T) {
	u := newRelease3(t)
	testenv.Program(t, "git", "git")
	u.startProgram("sh", "-ec", `
		git init --quiet --initial-branch main repository
		git -C repository fast-import --quiet <repository.txt
		git -C repository reset --quiet --hard`).exits(0)
	const sweep = "repository/sweep.yaml"
	u.runsNothing(func() {
		p := u.run(0, "bisect", sweep, "--good", "main~3", "--bad", "main", "--out", "commits", "--json")
		u.keepsJSON(p.stdout.String(), u.released("bisect.json"))
		u.run(0, "run", sweep, "--commits", "main", "--out", "commits", "--no-plots")
	}, u.commitFolders()...)
}

func TestRelease3PackUnpacksRedrawsAndReruns(t *testing.T) {
	u := newRelease3(t)
	testenv.Program(t, "tar", "tar")
	// The colleague has nothing but the archive.
	archive := u.path("pack.tar.gz")
	u.dir = t.TempDir()
	u.startProgram("tar", "-xzf", archive).exits(0)
	summary := u.read("builds/summary.json")
	sheet := u.read("builds/summary.csv")

	u.run(0, "report", "builds")
	u.keepsJSON(u.read("builds/summary.json"), summary)
	u.keepsCSV("builds/summary.csv", sheet)
	u.contains(u.read("builds/plots/speedup.svg"), "<svg")

	u.run(0, "run", "builds/experiment.yaml", "--out", "again", "--no-plots")
	u.keepsJSON(u.read("again/summary.json"), `{"series": [{"points": [{"seconds": 6}, {"seconds": 3}]}]}`)
	u.run(0, "check", "again", "--baseline", "builds", "--gate", "both", "--tolerance", "0")
}
