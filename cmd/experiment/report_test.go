package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"lpscale/harness/analysis"
	"lpscale/internal/testenv"
)

// browse opens a page in a browser, which prints it once it has loaded.
func (u user) browse(page string) *process {
	u.Helper()
	chromium := testenv.Program(u, "chromium", "chromium")
	args := []string{
		"--headless",
		"--disable-gpu",
		"--disable-quic",
		"--no-first-run",
		"--disable-background-networking",
		"--disable-component-update",
		"--disable-sync",
		"--host-resolver-rules=MAP * ~NOTFOUND",
		"--user-data-dir=" + u.path("profile"),
		"--allow-file-access-from-files",
		"--dump-dom",
		"file://" + u.path(page),
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	return u.startProgram(chromium, args...).exits(0)
}

const (
	oldAndNew = "series,nodes,seconds\nold,1,100\nold,2,51\nold,4,26\nold,8,14\n" +
		"new,1,40\nnew,2,22\nnew,4,13\nnew,8,9\n"
	from128 = "nodes,seconds\n128,400\n256,220\n512,140\n1024,160\n"
)

func TestThePageKeepsToItsWidthAndNoTextOverlaps(t *testing.T) {
	parallel(t)
	u := newUser(t)
	long := strings.Repeat("averylongname", 9)
	u.write(long+".csv", oldAndNew+long+",1,9\n"+long+",2,5\n")
	u.run(0, "run", "regression", "--no-plots")
	u.run(0, "report", "results/regression", long+".csv", "--out", "o")
	u.write("frames.html", `<iframe width=390 src="o/report.html"></iframe>
<iframe width=1280 src="o/report.html"></iframe>
<iframe src="o/plots/speedup.svg"></iframe><iframe src="o/plots/runtime.svg"></iframe>
<iframe src="o/plots/breakdown.svg"></iframe>
<script>onload = () => {
	let out = [], texts = 0, faults = 0;
	for (const frame of document.querySelectorAll("iframe")) {
		const root = frame.contentDocument.documentElement;
		if (root.tagName != "svg") {
			out.push(frame.width + (root.scrollWidth <= root.clientWidth ? " fits" : " overflows"));
			continue;
		}
		const all = root.getBoundingClientRect();
		const boxes = [...root.querySelectorAll("text")].map(text => text.getBoundingClientRect());
		texts += boxes.length;
		boxes.forEach((a, i) => {
			faults += a.left < all.left || a.right > all.right || a.top < all.top || a.bottom > all.bottom;
			faults += boxes.slice(0, i).some(b =>
				Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
				Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2);
		});
	}
	document.body.textContent = out.join(", ") + ", " + (texts > 50 ? faults : "no") + " faults";
}</script>`)
	u.browse("frames.html").prints("390 fits, 1280 fits, 0 faults")
}

func TestReportsLeadWithTheirAnswers(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("ab.csv", oldAndNew)
	u.write("base.csv", from128)
	u.write("cross.csv", "series,cores,seconds\na,1,10\na,2,6\na,4,5\nb,1,16\nb,2,8\nb,4,4\n")
	u.write("short.csv", "series,cores,seconds\na,1,10\nb,1,16\nb,2,8\n")
	for file, first := range map[string]string{
		"ab.csv": "Which is faster\n  new is faster than old at every count: 2.5× at 1 node, 1.56× at 8 nodes.\n",
		"base.csv": "base\n  Ask for 256 nodes: 90.9% efficiency over 128 nodes, " +
			"at a cost of 15.6 node-hours a run.\n" +
			"  Speedup peaks at 512 nodes (2.86× over 128 nodes); at 1024 nodes a run takes 14% longer.\n",
		"cross.csv": "Which is faster\n  a is faster than b up to 2 cores (1.6× at 1 core, 1.33× at 2 cores), " +
			"and slower from 4 cores (1.25× at 4 cores)",
		"short.csv": "Which is faster\n  a is faster than b at every count that can be compared: 1.6× at 1 core. " +
			"The best time is that of b, 8.000 s at 2 cores.",
	} {
		if out := u.run(0, "report", file, "--out", "o", "--no-plots").stdout.String(); !strings.HasPrefix(out, first) {
			t.Errorf("%s:\n%s", file, out)
		}
	}
	for flag, want := range map[string]analysis.Recommendation{
		"0.7":  {Workers: 512, Efficiency: 400.0 / 140 / 4, Threshold: 0.7},
		"0.25": {Workers: 512, Efficiency: 400.0 / 140 / 4, Threshold: 0.25}, // never past the boundary
		"1":    {Workers: 128, Efficiency: 1, Threshold: 1},
	} {
		u.run(0, "report", "base.csv", "--out", "o", "--no-plots", "--efficiency", flag)
		if s := u.summary("o").Series[0]; *s.Recommended != want || s.Points[1].Cost != 256*220 {
			t.Errorf("%s: %+v", flag, s)
		}
	}
	u.run(2, "report", "base.csv", "--efficiency", "75").logs("such as 0.75")
}

func TestEachNAMDReportSaysWhatToAskFor(t *testing.T) {
	parallel(t)
	u := newUser(t)
	for atoms, lines := range map[string][]string{
		"20k":   {"Ask for 32 cores: 80.8% efficiency, at a cost of 1.88 core-hours", "19.4 times as long"},
		"1400k": {"Ask for 32 cores: 81.4% efficiency, at a cost of 25.1 core-hours"},
	} {
		u.run(0, "report", testenv.PublicFile(t, "timings/namd-"+atoms+".csv"), "--no-plots").prints(lines...)
	}
}

const sweepWithFigure = `problems: {generator: hypercube, n: [6, 7]}
solvers: {name: alfamove, schedule: [shuffled, block]}
workers: [1, 2, 4]
backend: sim
sim: {clock: work, repeats: 1}
efficiency: 0.01
figures:
  - name: mine
    panels: [speedup, efficiency]
    series: {schedule: shuffled}
    label: "n = {n}"
    points: [{label: "<b>$x_1$ & co", efficiency: {2: 0.61, 4: 23%}}]
`

func TestAFigureIsRedrawnWithoutRuns(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("s.yaml", sweepWithFigure)
	u.run(0, "run", "s.yaml").prints("mine, speedup")
	const svg = "results/s/plots/mine.svg"
	u.contains(u.read(svg), ">n = 6 (predicted)<", ">n = 7 (predicted)<", "&lt;b&gt;$x_1$ &amp; co")
	rows, err := csv.NewReader(strings.NewReader(u.read("results/s/plots/mine.csv"))).ReadAll()
	testenv.Must(t, err)
	if last := rows[len(rows)-1]; len(rows) != 1+2*(2*3+2) || last[3] != "4" || last[4] != "23" {
		t.Errorf("%q", rows)
	}
	if r := u.summary("results/s").Series[0].Recommended; r.Threshold != 0.01 {
		t.Errorf("%+v", r)
	}
	before := fmt.Sprint(u.summary("results/s").Series[0].Origins[0].Started)

	// The entry may be changed in the folder, in the sweep's own file, or in another.
	stored := "results/s/experiment.yaml"
	u.write(stored, strings.Replace(u.read(stored), "n = {n}", "stored {n}", 1))
	u.run(0, "report", "results/s")
	u.contains(u.read(svg), "stored 6")
	u.write("s.yaml", strings.Replace(sweepWithFigure, "n = {n}", "edited {n}", 1))
	testenv.Must(t, os.Chtimes(u.path(stored), time.Time{}, time.Now().Add(-time.Hour)))
	u.run(0, "report", "results/s").logs("s.yaml, which has changed")
	u.contains(u.read(svg), "edited 6")
	u.write("f.yaml", "- {name: other, panels: [runtime, runtime-size, cost, breakdown], series: {solver: alfamove}}")
	u.run(0, "report", "results/s", "--figures", "f.yaml")
	if u.exists(svg)() || !u.exists("results/s/plots/other.pdf")() {
		t.Error("the plots are not those of f.yaml")
	}
	u.run(0, "run", "s.yaml").logs("Nothing to run")
	if after := fmt.Sprint(u.summary("results/s").Series[0].Origins[0].Started); after != before {
		t.Errorf("the runs of %s were made again at %s", before, after)
	}
	u.run(0, "run", "s.yaml", "--set", "solvers.schedule=block").logs("the figure mine is left out")
}

func TestAMistakeInFiguresNamesItsLine(t *testing.T) {
	parallel(t)
	u := newUser(t)
	for _, test := range []struct{ old, mistake, message string }{
		{"name: mine", "name: ../up", "s.yaml:8: "},
		{"name: mine", "name: speedup", "s.yaml:8: another figure"},
		{"[speedup, efficiency]", "[sppedup]", "s.yaml:9: "},
		{"{schedule: shuffled}", "{schedule: segment}", "s.yaml:10: figure mine: no series matches"},
		{"{schedule: shuffled}", "{size: 6}", "n: [6, 7]"},
		{"{schedule: shuffled}", "{n: [6, 8]}", `no series has n "8"`},
		{"n = {n}", "m = {m}", "s.yaml:11: "},
		{"label: \"n", "lable: \"n", "s.yaml:11: unknown key"},
		{"0.61", "61", "s.yaml:12: an efficiency is a share"},
		{"efficiency: 0.01", "efficiency: 75", "s.yaml:6: "},
	} {
		u.write("s.yaml", strings.Replace(sweepWithFigure, test.old, test.mistake, 1))
		u.run(2, "run", "s.yaml").logs(test.message)
	}
	if u.exists("results")() {
		t.Error("a refused sweep made its folder")
	}
	u.write("ab.csv", oldAndNew)
	u.write("f.yaml", "figures:\n- name: f\n  series: {series: newer}\n")
	u.run(2, "report", "ab.csv", "--figures", "f.yaml").logs("f.yaml:3: ", "[old, new]")
}

func TestLaTeXFitsItsPage(t *testing.T) {
	parallel(t)
	u := newUser(t)
	pdflatex := testenv.Program(t, "pdflatex", "texlive-latex-base")
	u.write("s.yaml", `problems: {generator: sparse, m: 20, n: [200, 400], density: 0.2}
solvers: {name: newton, scheme: [row, matrixfree]}
workers: [1, 2]
backend: sim
sim: {clock: work, repeats: 1}`)
	u.write("base.csv", from128)
	u.run(0, "run", "s.yaml", "--no-plots")
	u.run(0, "report", "results/s", "base.csv", "--out", "o", "--no-plots")
	u.write("paper.tex", `\documentclass{article}\begin{document}\input{o/summary}\end{document}`)
	u.startProgram(pdflatex, "-halt-on-error", "-interaction=batchmode", "-no-shell-escape", "paper.tex").exits(0)
	if found := regexp.MustCompile(`Overfull .*`).FindAllString(u.read("paper.log"), -1); found != nil {
		t.Error(found)
	}
}

func TestPublishedValuesTakeTheBaseOfTheirCurveAndBlankPanelsAreNamed(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("t.csv", "series,nodes,seconds\nMPI,128,8\nMPI,1024,2\nhybrid,256,4\nhybrid,1024,1.2\n")
	u.write("f.yaml", `- {name: a, points: [{label: Published hybrid, efficiency: {1024: 90%}}]}
- {name: b, panels: [speedup, runtime-size], x: {min: 2000}}`)
	u.run(0, "report", "t.csv", "--figures", "f.yaml", "--out", "o", "--efficiency", "80%").
		logs("b has no value within the min and max", "b has no panel runtime-size")
	u.contains(u.read("o/plots/a.csv"), "Published hybrid,1024,3.6,")
}
