package harness

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

// shell runs a script in the study's folder, and returns its output.
func (s study) shell(script string, args ...string) string {
	s.Helper()
	cmd := exec.Command("sh", append([]string{"-ec", script, "sh"}, args...)...)
	cmd.Dir = s.dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		s.Fatalf("%s: %v\n%s", script, err, out)
	}
	return string(out)
}

func TestAProjectThatIsMovedOrClonedKeepsItsRunsUntilItsProgramChanges(t *testing.T) {
	top := newStudy(t, "a/p/src", timed("8"), "a/bin/app", timed("6"))
	const keys = `prepare: [cp, src, app]`
	at := func(dir string) study {
		s := top
		s.dir = top.path(dir)
		return s
	}
	at("a/p").run(commands(keys, "dir: ../bin"))
	top.shell("mv a b")
	at("b/p").resumes(commands(keys, "dir: ../bin"))
	top.shell("cp -r b c")
	at("c/p").resumes(commands(keys, "dir: ../bin"))
	top.write("b/p/src", timed("80")) // the original is no part of its clone
	at("c/p").resumes(commands(keys, "dir: ../bin"))
	top.write("c/p/src", timed("4"))
	top.takes(at("c/p").run(commands(keys, "dir: ../bin")), "[4 2 6 3]")
	top.contains(top.log.String(), "must be measured anew")
}

func TestAProjectOfTheFirstReleaseCanBeCloned(t *testing.T) {
	top := newStudy(t, "a/sub/app", timed("8"))
	s := top
	s.dir = top.path("a")
	s.run(commands("dir: sub"))
	top.shell(`sed -i '/^  project:/,/^    relative:/d' a/out/experiment.yaml; ! grep relative a/out/*.yaml; cp -r a b`)
	s.dir = top.path("b")
	s.resumes(commands("dir: sub"))
}

func TestAnotherProjectDoesNotTakeOverTheRunsOfASharedFolder(t *testing.T) {
	top := newStudy(t, "old/app", timed("8"), "new/app", timed("8"))
	for _, dir := range []string{"old", "new", "old"} {
		s := top
		s.dir = top.path(dir)
		sweep := s.sweep(commands(""))
		sweep.Folder = store.Folder(top.path("out"))
		testenv.Must(t, sweep.Run(t.Context()))
	}
	if runs := strings.Fields(top.shell("ls out/runs")); len(runs) != 4 {
		t.Errorf("the runs are %q", runs)
	}
}

func TestAPackHoldsTheInputsButNoBinarySecretOrPath(t *testing.T) {
	top := newStudy(t, "p/run.sh", "#!/bin/sh\nenv\necho t $((($(cat $2 ../shared/x)) / $1))\n",
		"p/in.template", "{workers}*0", "shared/x", "4", "elsewhere/y", "4+", "p/.env", "secret", "p/logs/z", "0")
	t.Setenv("TOKEN", "secret")
	s := top
	s.dir = top.path("p")
	s.shell("cp /bin/true tool; truncate -s 60M large; echo 0 > in.txt")
	source := sweepOf("[1, 2]", fmt.Sprintf(`argv: [./run.sh, "{workers}", %q, ./tool, .env, logs/z], `+
		`inputs: [../shared/x, large, in.*]`, top.path("elsewhere/y")))
	s.write("s.yaml", source)
	s.takes(s.run(source), "[8 4]")
	top.shell("mv p moved")
	testenv.Must(t, Pack(t.Context(), store.Folder(top.path("moved/out")), top.path("s.tgz"), s.out, s.log))
	listing := top.shell("mkdir away; tar -C away -xvzf s.tgz; ! grep -rF -e \"$1\" -e secret=x -e TOKEN away", top.dir)
	top.contains(listing, "s/report.html", "s/plots/speedup.svg", "/moved/run.sh", "/moved/logs/z", "/shared/x", "/y\n")
	for _, name := range []string{"tool", "large", ".env", ".log"} {
		if strings.Contains(listing, name+"\n") {
			t.Errorf("%s is packed:\n%s", name, listing)
		}
	}
	tool, err := os.ReadFile("/bin/true")
	testenv.Must(t, err)
	top.contains(top.read("away/s/README.md"), fmt.Sprintf("%x  moved/tool", sha256.Sum256(tool)), "60 MiB")
	top.contains(top.read("away/s/report.html"), "./run.sh {workers} ")

	top.shell("mv moved/large away/s/moved; rm -r moved shared elsewhere")
	s.dir = filepath.Join(top.dir, "away", "s")
	s.takes(s.run(s.read("experiment.yaml")), "[8 4]")
}

func TestAPackHasTheLauncherButNotWhatAFailedRunPrinted(t *testing.T) {
	s := newStudy(t, "app", "#!/bin/sh\necho error: $TOKEN; exit 1\n", "launch.sh", "#!/bin/sh\n")
	t.Setenv("TOKEN", "hunter2")
	s.attempt(commands("") + `mpi: {launcher: [./launch.sh, "{ranks}"]}`)
	s.contains(s.read("out/summary.md"), "hunter2")
	testenv.Must(t, Pack(t.Context(), store.Folder(s.path("out")), s.path("s.tgz"), s.out, s.log))
	s.contains(s.shell("tar -xvzf s.tgz; ! grep -r hunter2 s"), "s/launch.sh")
}
