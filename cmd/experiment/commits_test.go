package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

func (u user) git(args ...string) string {
	u.Helper()
	identity := []string{"-c", "user.name=A", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false"}
	return strings.TrimSpace(u.startProgram("git", append(identity, args...)...).exits(0).stdout.String())
}

// inRepository returns a user in a new repository, beside the folder out for the results.
func (u user) inRepository() user {
	testenv.Program(u, "git", "git")
	u.git("init", "--quiet", "repo")
	u.dir = u.path("repo")
	return u
}

func (u user) commit(subject string) (hash string) {
	u.git("add", ".")
	u.git("commit", "--quiet", "--allow-empty", "--message", subject)
	return u.git("rev-parse", "HEAD")
}

// commitCosts makes a commit for each cost of a second worker. The program is built from its source by a copy, which
// fails for the cost "broken". It returns the hashes.
func (u user) commitCosts(costs ...string) (hashes []string) {
	for i, cost := range costs {
		u.write("source", fmt.Sprintf("#!/bin/sh\n# %d\nif [ $1 = 1 ]; then echo t 80; else echo t %s; fi\n", i, cost))
		hashes = append(hashes, u.commit(fmt.Sprint("Commit ", i)))
	}
	return hashes
}

const builtSweep = `solvers:
  name: command
  prepare: [sh, -c, '! grep broken source && cp source app']
  argv: [./app, "{workers}"]
  seconds: 't (\S+)'
  unit: us
workers: [1, 2]
repeats: 3
warmup: 0
`

// fingerprint changes with anything in the repository, its own files included.
func (u user) fingerprint() string {
	return u.shell(`find . -type f -printf '%p %s %T@\n' | sort`)
}

func (u user) bisect(status int, args ...string) (b analysis.Bisection) {
	u.Helper()
	p := u.run(status, append([]string{"bisect", "s.yaml", "--json", "--out", "../out"}, args...)...)
	testenv.Must(u, json.Unmarshal(p.stdout.Bytes(), &b))
	return b
}

func TestCommitsAreMeasuredWithoutTouchingTheRepository(t *testing.T) {
	parallel(t)
	u := newUser(t).inRepository()
	hashes := u.commitCosts("40", "40", "broken", "40", "60", "60")
	// The working tree has a staged change, a stale program, and a configuration and an input that git does not track.
	u.write("source", "staged")
	u.git("add", "source")
	u.write("app", "#!/bin/sh\necho t 1\n")
	u.write("data", "untracked")
	u.write("s.yaml", strings.Replace(builtSweep, "[./app,", "["+u.path("app")+",", 1)+"timeout: 1m\n")
	u.env = append(u.env, "GIT_DIR="+u.path(".git"), "GIT_INDEX_FILE="+u.path(".git/index"))
	before := u.fingerprint()
	run := []string{"run", "s.yaml", "--commits", hashes[0] + "..HEAD", "--out", "../out"}
	run = append(run, "--set", "solvers.inputs=data")

	for i, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		p := u.start(run...)
		u.await("a sweep", u.exists("../out/commits/"+hashes[1+2*i]+"/logs/sweep.log"))
		testenv.Must(t, p.Process.Signal(signal))
		_ = p.Wait() // it may just have finished
	}
	u.await("the end of the killed sweep", func() bool {
		unlock, err := store.Folder(u.path("../out/commits/" + hashes[3])).Lock()
		if err == nil {
			unlock()
		}
		return err == nil
	})
	p := u.run(1, run...).prints("Step at "+hashes[4][:8]+": Commit 4", "peak speedup: 1.33, was 2.00")
	p.logs(hashes[2][:8]+" was not measured", "1 commit of 5 did not build")
	if commit := u.summary("../out").Series[0].Commit; commit.Hash != hashes[1] || commit.Subject != "Commit 1" {
		t.Errorf("the first series is of %+v", commit)
	}

	stored := u.records("../out/commits/" + hashes[5])
	if log := u.run(1, run...).stderr.String(); strings.Count(log, "/5] ") != 1 {
		t.Errorf("a repeated command does more than try the broken commit again:\n%s", log)
	}
	u.run(1, append(run, "--set", "repeats=4", "--every", "3")...)
	u.keeps("../out/commits/"+hashes[5], stored)
	u.run(1, "history", "../out")
	u.run(0, "history", "../out", "--since", hashes[4][:7])
	if after := u.fingerprint(); after != before {
		t.Errorf("the repository was\n%s\nand is now\n%s", before, after)
	}
	if left, _ := filepath.Glob(u.path("../out/commits/*/checkout")); left != nil {
		t.Errorf("checkouts are left: %v", left)
	}
}

func TestAHistoryFollowsTheBranchAsItIsNow(t *testing.T) {
	parallel(t)
	u := newUser(t).inRepository()
	u.write("s.yaml", builtSweep)
	run := []string{"run", "s.yaml", "--commits", "HEAD", "--out", "../out", "--no-plots"}
	u.commitCosts("40", "40", "60")
	u.run(0, run...).prints("3 entries", "Step at")
	u.git("reset", "--quiet", "--hard", "HEAD~1")
	u.run(0, run...).prints("2 entries", "no step")

	u.git("checkout", "--quiet", "-b", "side")
	side := u.commitCosts("40", "70")[0]
	u.git("checkout", "--quiet", "-")
	u.git("merge", "--quiet", "--no-ff", "--message", "Merge", "side")
	if b := u.bisect(0, "--good", side, "--bad", "HEAD"); b.FirstBad != u.git("rev-parse", "HEAD") {
		t.Errorf("got %+v", b)
	}
	u.run(1, "history", "../out", "--since", "HEAD~1").prints("3 entries", ": Merge\n")
}

func TestASweepRecordsItsCheckout(t *testing.T) {
	parallel(t)
	u := newUser(t).inRepository()
	u.write("s.yaml", builtSweep)
	hash := u.commitCosts("40")[0]
	for _, isDirty := range []bool{false, true} {
		u.run(0, "run", "s.yaml", "--no-plots")
		s := u.summary("results/s").Series[0]
		c := s.Commit
		if c.Hash != hash || c.IsDirty != isDirty || c.Date.IsZero() || s.Dimensions["commit"] != c.Name() {
			t.Errorf("got %+v and %v", c, s.Dimensions)
		}
		u.write("source", u.read("source")+"# changed\n")
	}
}

func TestBisectNamesTheCommitOrTheRange(t *testing.T) {
	parallel(t)
	u := newUser(t).inRepository()
	u.write("s.yaml", builtSweep)
	hashes := u.commitCosts("40", "40", "40", "40", "broken", "40", "60", "60", "60", "broken", "90")
	if b := u.bisect(0, "--good", hashes[0], "--bad", hashes[8]); b.FirstBad != hashes[6] {
		t.Errorf("got %+v, want %s", b, hashes[6])
	}
	if b := u.bisect(1, "--good", hashes[7], "--bad", "HEAD"); b.FirstBad != "" || len(b.Candidates) != 2 {
		t.Errorf("got %+v", b)
	}
	refused := func(good, bad string) *process {
		return u.run(2, "bisect", "s.yaml", "--out", "../out", "--good", good, "--bad", bad)
	}
	refused(hashes[0], hashes[5]).logs("do not differ")
	refused(hashes[5], hashes[0]).logs("no ancestor")
	refused(hashes[4], hashes[6]).logs("cannot be measured", "prepare")
	refused("--all", "HEAD").logs("names no commit")
}

func TestBisectWaitsForSlurm(t *testing.T) {
	u := newClusterUser(t).inRepository()
	u.write("s.yaml", builtSweep+"backend: slurm\nslurm: {time: 5m}\n")
	hashes := u.commitCosts("40", "60", "60")
	if b := u.bisect(0, "--good", hashes[0], "--bad", "HEAD"); b.FirstBad != hashes[1] {
		t.Errorf("got %+v, want %s", b, hashes[1])
	}
	if s := u.summary("../out/commits/" + hashes[1]).Series[0]; s.Backend != "slurm" || s.Points[0].Jobs == nil {
		t.Errorf("the commit did not run in jobs: %+v", s)
	}
}

func TestEachCommitBuildsItsOwnSolver(t *testing.T) {
	parallel(t)
	u := newUser(t).inRepository()
	testenv.Must(t, os.CopyFS(u.dir, os.DirFS(repoFile(t, "examples/knapsack"))))
	// Under any other path than the checkout's own, Go would compile all of lpscale again.
	lpscale, err := filepath.Rel(u.dir, repoFile(t, ""))
	testenv.Must(t, err)
	u.write("go.mod", strings.Replace(u.read("go.mod"), "=> ../..", fmt.Sprintf("=> %q", lpscale), 1))
	u.write("s.yaml", "{problems: 'knapsack:2000', solvers: bisect, workers: [1, 2], backend: sim, "+
		"sim: {clock: work, repeats: 1}}")
	u.commit("Start")
	u.write("bisect.go", strings.Replace(u.read("bisect.go"), "c.Work(comm.Scalar, ", "c.Work(comm.Scalar, 2*", 1))
	slow := u.commit("Work twice as hard")
	u.run(2, "run", "quick", "--commits", "HEAD").logs("would time the same code")
	u.binary = u.path("../knapsack")
	u.startProgram("go", "build", "-buildvcs=true", "-o", u.binary).exits(0)
	u.run(0, "run", "s.yaml", "--commits", "HEAD", "--out", "../out").prints("Step at " + slow[:8])
	u.run(0, "run", "s.yaml", "--out", "../plain", "--no-plots")
	if c := u.summary("../plain").Series[0].Commit; c == nil || c.Hash != slow || c.Subject != "Work twice as hard" {
		t.Errorf("the binary's commit is %+v", c)
	}
}
