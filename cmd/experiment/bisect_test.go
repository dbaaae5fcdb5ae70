package main

import (
	"fmt"
	"strings"
	"testing"

	"lpscale/harness/analysis"
	"lpscale/internal/testenv"
)

// costSweep runs a script that is not built, once at each count.
const costSweep = `solvers: {name: command, argv: [sh, app, "{workers}"], seconds: 't (\S+)', unit: us, expect: ok}
workers: [1, 2]
repeats: 1
warmup: 0
`

// inCostRepository returns a user in a repository whose program is slower for each file that is called slow-NAME.
func (u user) inCostRepository() user {
	u = u.inRepository()
	u.write("s.yaml", costSweep)
	u.write("app", "t=40; for f in slow-*; do test -e $f && t=$((2 * t)); done\n"+
		"test $1 = 1 && t=80; echo ok t $t\n")
	u.git("checkout", "--quiet", "-b", "main")
	return u
}

func TestBisectFindsTheCommitBeforeTheMergeOfTheGoodOne(t *testing.T) {
	parallel(t)
	u := newUser(t).inCostRepository()
	u.commit("Start")
	u.git("checkout", "--quiet", "-b", "side")
	good := u.commit("Release")
	u.git("checkout", "--quiet", "main")
	u.write("slow-a", "")
	culprit := u.commit("Culprit")
	u.commit("Empty")
	u.git("merge", "--quiet", "--no-edit", "side")
	if b := u.bisect(0, "--good", good, "--bad", "HEAD", "--noise", "0"); b.FirstBad != culprit {
		t.Errorf("got %+v, want %s", b, culprit)
	}
}

func TestBisectBlamesNoCommitThatLacksTheGainOfABranch(t *testing.T) {
	parallel(t)
	u := newUser(t).inCostRepository()
	u.write("slow-a", "")
	u.commit("Start")
	u.git("checkout", "--quiet", "-b", "side")
	u.git("rm", "--quiet", "slow-a")
	good := u.commit("Speed up")
	u.git("checkout", "--quiet", "main")
	u.commit("Empty")
	u.git("merge", "--quiet", "--no-edit", "--strategy", "ours", "side")
	b := u.bisect(1, "--good", good, "--bad", "HEAD", "--noise", "0")
	if b.FirstBad != "" || len(b.Candidates) != 2 || b.Candidates[1].Hash != u.git("rev-parse", "HEAD") {
		t.Errorf("got %+v", b)
	}
	u.contains(strings.Join(b.Warnings, "\n"), "lost a gain")
}

func TestBisectFindsTheCommitFromWhichRunsFail(t *testing.T) {
	parallel(t)
	const (
		fine    = "echo ok t $((80 / $1))"
		crash   = "exit 3"
		crashAt = "test $1 = 2 && exit 3; " + fine
		broken  = "broken"
	)
	// The middle commit is broken in another way than the last.
	tests := []struct{ other, bad string }{{other: crash, bad: crashAt}, {other: broken, bad: crash}}
	if !testenv.IsSlow() {
		tests = tests[:1]
	}
	for _, test := range tests {
		u := newUser(t).inRepository()
		u.write("s.yaml", strings.Replace(costSweep, "argv", "prepare: [sh, -c, '! grep broken app'], argv", 1))
		var hashes []string
		for i, script := range []string{fine, fine, test.other, fine, test.bad} {
			u.write("app", script+"\n")
			hashes = append(hashes, u.commit(fmt.Sprint("Commit ", i)))
		}
		b := u.bisect(0, "--good", hashes[0], "--bad", "HEAD")
		if b.FirstBad != hashes[4] || b.Tests[2].Hash != hashes[2] || b.Tests[2].Verdict != analysis.Skipped {
			t.Errorf("%+v: got %+v", test, b)
		}
	}
}
