package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

// mainJob runs a sweep with an installed binary, from a folder that holds nothing else.
func (u user) mainJob(binary, backend string) {
	u.Helper()
	u.binary = binary
	u.dir = u.TempDir()
	u.run(0, "run", "quick", "--backend", backend, "--set", "repeats=1", "--set", "warmup=0", "--no-plots").
		prints("klee-minty:18", "efficiency")
}

func TestTheArchiveHoldsAWorkingRelease(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.startProgram("make", "-C", repoFile(t, ""), "dist",
		"TAGS=", "BIN="+u.path("built"), "DIST="+u.path("dist"), "VERSION=v9").exits(0)
	archives, _ := filepath.Glob(u.path("dist/lpscale-v9-*.tar.gz"))
	if len(archives) != 1 {
		t.Fatalf("archives: %q", archives)
	}
	u.startProgram("tar", "-xvzf", archives[0], "--strip-components=1").exits(0).prints(
		"completions/experiment.bash",
		"completions/_experiment",
		"slurm/sweep.sbatch",
		"lpscale.schema.json",
		"docs/guides/slurm.md",
	)
	u.startProgram("bin/experiment", "--version").exits(0).prints("revision v9", "no MPI built in")
	u.mainJob(u.path("bin/experiment"), "local")
}

// cloneFolder returns an empty folder. Its path is the same each time, unless another run holds that path, because Go
// reuses only what it has compiled under the same path.
func cloneFolder(t *testing.T) string {
	dir := filepath.Join(os.TempDir(), "lpscale-clone")
	if os.Mkdir(dir, 0o700) != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

func TestACloneInstallsWithAndWithoutMPI(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	revision, err := exec.Command(testenv.Program(t, "git", "git"), "rev-parse", "--short=12", "HEAD").Output()
	if err != nil {
		testenv.Skip(t, "this is not a git checkout")
	}
	clone := cloneFolder(t)
	u.startProgram("git", "clone", "--quiet", "file://"+repoFile(t, ""), clone).exits(0)
	u.env = append(u.env, "GOBIN="+u.path("bin"))
	for tags, backend := range map[string]string{"": "local", "mpi": "mpi"} {
		u.startProgram("go", "install", "-C", clone, "-buildvcs=true", "-tags", tags, "./cmd/experiment").exits(0)
		version := u.startProgram("bin/experiment", "--version").exits(0)
		version.prints("revision " + strings.TrimSpace(string(revision)))
		out := version.stdout.String()
		if strings.Contains(out, "Open MPI") != (tags == "mpi") {
			t.Errorf("with tags %q: %s", tags, out)
		}
		u.mainJob(u.path("bin/experiment"), backend)
	}
}

func TestDoctorSaysWhatIsMissingAndHowToGetIt(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.env = []string{"PATH=" + u.dir}
	u.run(0, "doctor").prints(
		"local  ready",
		"sim    ready",
		"mpi    not ready", "-tags mpi", "openmpi-bin",
		"slurm  not ready", "sbatch was not found",
	)
}

func TestDoctorFindsAWorkingCluster(t *testing.T) {
	newClusterUser(t).run(0, "doctor").prints("mpi    ready", "slurm  ready", "partitions: trial")
}

func TestFormat1ResultsAreReadInFull(t *testing.T) {
	parallel(t)
	u := newUser(t)
	fixture := repoFile(t, "cmd/experiment/testdata/format1")
	u.startProgram("cp", "-r", fixture, "stored").exits(0)
	stored := u.summary("stored")
	u.run(0, "report", "stored", "--out", "now", "--no-plots")
	now := u.summary("now")
	if len(now.Series) != len(stored.Series) || len(now.Failed) != len(stored.Failed) ||
		now.Missing+len(now.Warnings) > 0 {
		t.Fatalf("%+v", now)
	}
	for i, s := range stored.Series {
		for _, want := range s.Points {
			got, _ := now.Series[i].Point(want.Workers)
			if got.Runs != want.Runs || got.Seconds != want.Seconds ||
				got.Speedup != want.Speedup || got.Iterations != want.Iterations {
				t.Errorf("%s: %+v, want %+v", s.Label(), got, want)
			}
		}
	}
	u.run(0, "status", "stored").prints("12 of 16 runs done, 4 failed")
	u.run(0, "check", "now", "--baseline", "stored/summary.json")
	// The stored configuration still plans the very runs that are stored.
	u.run(0, "run", "stored/experiment.yaml", "--out", "stored", "--dry-run").prints("16 runs, 4 still to do")
	for id := range u.records("stored") {
		u.write("stored/runs/"+id+".json", `{"format": 99}`)
		break
	}
	u.run(2, "run", "stored/experiment.yaml", "--out", "stored").logs("has format 99", "newer lpscale")
}
