package main

import (
	"slices"
	"testing"
)

func TestAMissingTemporaryFolderIsAnErrorThatKeepsTheRuns(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("s.yaml", once+"solvers: {name: command, argv: [echo, '{workers}']}\nworkers: [1, 2]")
	u.run(0, "run", "s.yaml", "--no-plots")
	before := u.records("results/s")
	u.env = slices.Concat(u.env, []string{"TMPDIR=" + u.path("gone")})
	u.run(1, "report", "results/s").logs("temporary folder "+u.path("gone"), "set TMPDIR")
	u.keeps("results/s", before)
	u.run(0, "report", "results/s", "--no-plots")
}

func TestTheMemoryAtHandLeavesOutWhatIsMapped(t *testing.T) {
	parallel(t)
	u := newUser(t)
	// The solve needs 2.5 GiB. That is within the limit of 3 GiB, but not beside the addresses that Go reserves.
	const line = `ulimit -v 3145728; exec "$0" solve hypercube:4700 --solver simplex`
	u.startProgram("sh", "-c", line, u.binary).exits(2).logs("needs about 2.", "is at hand")
}
