package harness

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"lpscale/harness/analysis"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

// sweepOf returns a configuration of one command, which prints its time after a t.
func sweepOf(workers, keys string) string {
	return fmt.Sprintf("workers: %s\nrepeats: 2\nwarmup: 0\nsolvers: {name: command, seconds: 't (\\S+)', %s}\n",
		workers, keys)
}

// takes checks the times of every point of every series.
func (s study) takes(summary analysis.Summary, want string) {
	s.Helper()
	var times []float64
	for _, series := range summary.Series {
		for _, p := range series.Points {
			times = append(times, p.Seconds)
		}
	}
	if got := fmt.Sprint(times); got != want {
		s.Errorf("the times are %s, want %s:\n%s", got, want, s.log)
	}
}

func (s study) resumes(source string) {
	s.Helper()
	s.run(source)
	s.contains(s.log.String(), "Nothing to run")
	if strings.Contains(s.log.String(), "build") {
		s.Errorf("an unchanged sweep says:\n%s", s.log)
	}
}

const readsData = "#!/bin/sh\necho t $(($(cat ${2#*=}) / $1))\n"

func TestAChangedFileIsNamedAndMeasuredAnew(t *testing.T) {
	for name, test := range map[string]struct{ keys, file, content string }{
		"program":     {`argv: [./app, "{workers}"]`, "app", timed("24")},
		"data":        {`argv: [./reads, "{workers}", data]`, "data", "24"},
		"option":      {`argv: [./reads, "{workers}", --in=data]`, "data", "24"},
		"variable":    {`argv: [sh, -c, './reads $0 $IN', "{workers}"], env: {IN: data}`, "data", "24"},
		"shell line":  {`argv: [sh, -c, './reads $0 data', "{workers}"]`, "data", "24"},
		"placeholder": {`argv: [sh, "{script}", "{workers}"], params: {script: app}`, "app", timed("24")},
		"wrapped":     {`argv: [./wrapper, "{workers}"]`, "app", timed("24")},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStudy(t, "app", timed("12"), "reads", readsData, "data", "12",
				"wrapper", "#!/bin/sh\nexec \"$(dirname \"$0\")/app\" $1")
			s.takes(s.run(sweepOf("1", test.keys)), "[12]")
			s.resumes(sweepOf("1", test.keys))
			s.write(test.file, test.content)
			testenv.Must(t, s.sweep(sweepOf("[1, 2]", test.keys)).DryRun())
			s.contains(s.out.String(), "4 still to do", test.file+`" has changed`)
			s.takes(s.run(sweepOf("[1, 2]", test.keys)), "[24 12]")
			s.contains(s.log.String(), test.file+`" has changed, so 2 stored runs`)
			all, err := Reporter{All: true}.summarize(s.path("out"))
			testenv.Must(t, err)
			s.takes(all, "[24 12 12]")
			s.contains(all.Series[1].Label(), "earlier build 1")
		})
	}
}

func TestARebuiltLibraryIsAnotherBuild(t *testing.T) {
	testenv.Long(t)
	if _, err := exec.LookPath("cc"); err != nil {
		testenv.Lack(t, "no C compiler is installed")
	}
	s := newStudy(t, "app.c", "#include <stdio.h>\nint work(void);\nint main(void) { printf(\"t %d\\n\", work()); }",
		"work.c", "int work(void) { return WORK; }")
	compile := func(line string) {
		cmd := exec.Command("sh", "-c", line)
		cmd.Dir = s.dir
		testenv.Must(t, cmd.Run())
	}
	compile("cc -shared -fPIC -DWORK=3 -o libwork.so work.c && cc -o app app.c -L. -lwork -Wl,-rpath,'$ORIGIN'")
	source := sweepOf("1", `argv: [./app, "{workers}"]`)
	s.takes(s.run(source), "[3]")
	compile("cc -shared -fPIC -DWORK=5 -o libwork.so work.c")
	s.takes(s.run(source), "[5]")
}

func TestOnlyTheCountWhoseFileChangedIsMeasuredAnew(t *testing.T) {
	s := newStudy(t, "reads", readsData, "data-1", "12", "data-2", "12")
	source := sweepOf("[1, 2]", `argv: [./reads, "{workers}", "data-{workers}"]`)
	s.takes(s.run(source), "[12 6]")
	s.resumes(source)
	s.write("data-2", "14")
	s.takes(s.run(source), "[12 7]")
	s.contains(s.log.String(), "[2/2]")
}

func TestReuseKeepsTheRunsAndTheGateRefusesThem(t *testing.T) {
	s := newStudy(t, "app", timed("12"))
	keys := `argv: [./app, "{workers}"]`
	s.run(sweepOf("[1, 2]", keys))
	s.write("baseline.json", s.read("out/summary.json"))
	s.write("app", timed("24"))
	reuse := func(workers string) error {
		sweep := s.sweep(sweepOf(workers, keys))
		sweep.Reuse = true
		testenv.Must(t, sweep.Run(t.Context()))
		s.contains(s.log.String(), "reusing 4 stored runs", `"./app" has changed`)
		_, err := Check(s.path("out/summary.json"), s.path("baseline.json"), 0.05)
		return err
	}
	if err := reuse("[1, 2]"); !fault.IsRequest(err) {
		t.Errorf("a build that was never measured passes the gate: %v", err)
	}
	testenv.Must(t, reuse("[1, 2, 4]"))
	s.contains(s.log.String(), "2 different builds")
	s.takes(s.run(sweepOf("[1, 2, 4]", keys)), "[24 12 6]")
}

func TestAnOutputThatArgvNamesIsNoPartOfTheBuild(t *testing.T) {
	for name, line := range map[string]string{
		"created":      "date +%N > $3",
		"rewritten":    "date +%N > $2",
		"at one count": "[ $1 = 1 ] || echo >> $2",
		"compiled":     "printf '#!/bin/sh\\n# %s' $$ > $2",
	} {
		t.Run(name, func(t *testing.T) {
			s := newStudy(t, "app", timed("12")+line, "old", "")
			keys := `argv: [./app, "{workers}", old, new]`
			s.takes(s.run(sweepOf("[1, 2]", keys)), "[12 6]")
			s.resumes(sweepOf("[1, 2]", keys))
			s.takes(s.run(sweepOf("[1, 2, 3]", keys)), "[12 6 4]")
			s.contains(s.log.String(), "[2/2]")
		})
	}
}

func TestAFileThatIsReplacedDuringASweepIsNeverPooled(t *testing.T) {
	for _, target := range []string{"app", "data"} {
		for call := 1; call <= 4; call++ {
			t.Run(fmt.Sprint(target, call), func(t *testing.T) {
				s := newStudy(t, "data", "12", "next-data", "24", "next-app", timed("24"), "app", readsData+
					fmt.Sprintf("echo >> calls; [ $(wc -l < calls) != %d ] || mv next-%s %[2]s\n", call, target))
				source := sweepOf("[1, 2]", `argv: [./app, "{workers}", data]`)
				if err := s.sweep(source).Run(t.Context()); err == nil {
					t.Errorf("the sweep went well:\n%s", s.log)
				}
				summary, err := Reporter{}.summarize(s.path("out"))
				testenv.Must(t, err)
				work := map[float64]bool{}
				for _, p := range summary.Series[0].Points {
					for _, seconds := range p.Samples {
						work[seconds*float64(p.Workers)] = true
					}
				}
				if len(work) > 1 {
					t.Errorf("the report pools two builds: %+v", summary.Series[0].Points)
				}
				s.takes(s.run(source), "[24 12]")
			})
		}
	}
}

func TestEachEnvironmentGetsItsOwnPreparation(t *testing.T) {
	const build = "#!/bin/sh\nprintf '#!/bin/sh\\necho t %s' $WORK > app; chmod +x app"
	s := newStudy(t, "build", build)
	s.takes(s.run(commands("prepare: [./build], env: {WORK: 8}", "prepare: [./build], env: {WORK: 4}")), "[8 8 4 4]")
	s = newStudy(t, "build", build)
	s.takes(s.run(sweepOf("[1, 2, 3]", `argv: [./app], prepare: [./build], env: {WORK: "{workers}"}`)), "[1 2 3]")
	s = newStudy(t, "build", "#!/bin/sh\n[ -e app ] && exit\n"+build)
	s.run(commands("prepare: [./build], env: {WORK: 8}", "prepare: [./build], env: {WORK: 4}"))
	s.contains(s.log.String(), "prepare left the same program")
}

func TestEachCountRunsOnTheDataOfItsOwnPreparation(t *testing.T) {
	s := newStudy(t, "build", "#!/bin/sh\necho $1 > data\n"+
		"printf '#!/bin/sh\\necho t $(cat data) # %s' $1 > app-$1; chmod +x app-$1")
	summary := s.run(sweepOf("[1, 2, 3]", `argv: ["./app-{workers}"], prepare: [./build, "{workers}"]`))
	for _, p := range summary.Series[0].Points {
		if want := fmt.Sprintf("[%d %[1]d]", p.Workers); fmt.Sprint(p.Samples) != want {
			t.Errorf("at L=%d the times are %v", p.Workers, p.Samples)
		}
	}
}

func TestAPreparedProgramIsJudgedByItsBitsOrElseByItsSources(t *testing.T) {
	for name, stamp := range map[string]string{"reproducible": "", "stamped": "$(date +%s)", "random": "$$"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newStudy(t, "source", timed("12"), "build",
				"#!/bin/sh\ncp source app; echo \"# "+stamp+"\" >> app; chmod +x app")
			keys := `argv: [./app, "{workers}"], prepare: [./build]`
			s.run(sweepOf("1", keys))
			time.Sleep(time.Second) // so that the stamp is another
			s.takes(s.run(sweepOf("[1, 2]", keys)), "[12 6]")
			if log := s.log.String(); !strings.Contains(log, "[2/2]") || strings.Contains(log, "different builds") {
				t.Errorf("the series is split:\n%s", log)
			}
			s.write("source", timed("24"))
			s.takes(s.run(sweepOf("[1, 2]", keys)), "[24 12]")
		})
	}
}

// asReleased rewrites the stored runs as the first two releases wrote them, and keeps the times of their files.
func (s study) asReleased(build func(*store.Record) string) {
	folder := store.Folder(s.path("out"))
	runs, err := folder.Load()
	testenv.Must(s, err)
	for id, r := range runs.Records {
		path := folder.Path("runs", id+".json")
		info, err := os.Stat(path)
		testenv.Must(s, err)
		r.Provenance.Build = build(r)
		r.Provenance.Files = nil
		testenv.Must(s, errors.Join(folder.Amend(r), os.Chtimes(path, info.ModTime(), info.ModTime())))
	}
}

func TestReleasedRunsAreReusedWhileTheirFilesAreUnchanged(t *testing.T) {
	for file, content := range map[string]string{"reads": timed("24"), "data": "24"} {
		s := newStudy(t, "reads", readsData+"echo $$ > $3", "data", "12", "result", "")
		source := sweepOf("[1, 2]", `argv: [./reads, "{workers}", data, result]`)
		s.run(source)
		s.asReleased(func(r *store.Record) string {
			return r.Provenance.Files[0].Hash + "+" + r.Provenance.Files[1].Hash + "+0123456789ab"
		})
		s.resumes(source)
		time.Sleep(20 * time.Millisecond)
		s.write(file, content)
		s.takes(s.run(source), "[24 12]")
		s.contains(s.log.String(), file+`" has changed`)
	}
}

func TestTheGateRefusesSolverRunsOfAnotherBuildOfLpscale(t *testing.T) {
	s := newStudy(t)
	source := "problems: hypercube:4\nsolvers: alfamove\nrepeats: 1\nbackend: sim\nsim: {clock: work}\nworkers: "
	s.run(source + "[1, 2]")
	s.write("baseline.json", s.read("out/summary.json"))
	s.asReleased(func(*store.Record) string { return "0123456789ab" })
	s.run(source + "[1, 2]")
	s.contains(s.log.String(), "Nothing to run", "another build")
	if _, err := Check(s.path("out"), s.path("baseline.json"), 0.05); !fault.IsRequest(err) {
		t.Errorf("a build that was never measured passes the gate: %v", err)
	}
	s.run(source + "[1, 2, 3]")
	_, err := Check(s.path("out"), s.path("baseline.json"), 0.05)
	testenv.Must(t, err)
}

func TestCodeThatIsCalledWithoutItsPathIsPartOfTheBuild(t *testing.T) {
	for name, keys := range map[string]string{
		"after cd":    `argv: [sh, wrapper.sh, "{workers}"]`,
		"on the PATH": `argv: [env, app, "{workers}"], env: {PATH: "bin:/usr/bin:/bin"}`,
	} {
		t.Run(name, func(t *testing.T) {
			s := newStudy(t, "wrapper.sh", "cd bin && ./app $1")
			testenv.Must(t, os.Mkdir(s.path("bin"), 0o777))
			for _, seconds := range []string{"12", "24"} {
				s.write("bin/app", timed(seconds))
				s.takes(s.run(sweepOf("1", keys)), "["+seconds+"]")
			}
		})
	}
}

func TestAStepThatMakesOnlyUnknownFilesIsJudgedByItsSources(t *testing.T) {
	s := newStudy(t, "app", "#!/bin/sh\necho t $(($(cat data) / $1))")
	source := sweepOf("1", `argv: [./app, "{workers}"], prepare: [sh, make.sh]`)
	for _, seconds := range []string{"12", "24"} {
		s.write("make.sh", "echo "+seconds+" >data")
		s.takes(s.run(source), "["+seconds+"]")
		s.resumes(source)
	}
}

func TestTheGateSaysWhenItHasNotSeenThePresentProgram(t *testing.T) {
	s := newStudy(t, "app", "#!/bin/sh\necho t 1.$$\n")
	s.run(sweepOf("[1, 2]", `argv: [./app, "{workers}"]`))
	warnings := func() string {
		c, err := Check(s.path("out"), s.path("out"), 0.05)
		testenv.Must(t, err)
		return strings.Join(c.Warnings, "\n")
	}
	s.contains(warnings(), "the very same runs")
	if strings.Contains(warnings(), "has changed") {
		t.Errorf("an unchanged program gives: %s", warnings())
	}
	s.write("app", timed("24"))
	s.contains(warnings(), `app" has changed since it was measured`)
}
