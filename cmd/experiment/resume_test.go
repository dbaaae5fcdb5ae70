package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"lpscale/internal/testenv"
)

func TestASweepKilledAtAnyMomentResumesToTheFullSet(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("s.yaml", strings.Replace(smallSweep, "repeats: 2", "repeats: 6", 1))
	start := time.Now()
	u.run(0, "run", "s.yaml", "--no-plots")
	life := time.Since(start)
	random := rand.New(rand.NewPCG(1, 2))
	partial := 0
	for trial := range 100 {
		out := fmt.Sprint("out", trial)
		p := u.start("run", "s.yaml", "--no-plots", "--out", out)
		time.Sleep(time.Duration(random.Float64() * float64(life)))
		_ = p.Process.Kill() // it may have ended already
		_ = p.Wait()
		before := u.records(out)
		if len(before) > 0 && len(before) < 24 {
			partial++
		}
		u.run(0, "run", "s.yaml", "--no-plots", "--out", out)
		u.keeps(out, before)
		if len(u.records(out)) != 24 || u.summary(out).Series[1].Points[1].Runs != 6 {
			t.Fatalf("trial %d ended with %d runs", trial, len(u.records(out)))
		}
	}
	t.Logf("%d kills fell in mid-sweep", partial)
	if partial == 0 {
		t.Error("no kill fell in mid-sweep")
	}
}

func TestADamagedRecordIsNamedAndRunAgain(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("s.yaml", smallSweep)
	u.run(0, "run", "s.yaml", "--no-plots")
	for _, damage := range []func(string) string{
		func(s string) string { return s[:len(s)/2] },
		func(string) string { return "" },
		func(string) string { return "{}" },
		func(s string) string { return strings.Replace(s, `"iterations": `, `"iterations": 1`, 1) },
	} {
		before := u.records("results/s")
		for id := range before {
			name := "results/s/runs/" + id + ".json"
			u.write(name, damage(u.read(name)))
			u.run(0, "report", "results/s", "--no-plots").logs(id + ".json is damaged")
			u.run(0, "run", "s.yaml", "--no-plots").logs(id+".json is damaged", "[1/1]")
			delete(before, id)
			break
		}
		u.keeps("results/s", before)
	}
}

func TestAFullDiskIsAClearErrorAndLosesNothing(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("s.yaml", smallSweep)
	testenv.Must(t, os.Mkdir(u.path("disk"), 0o777))
	// The small disk exists only in a mount namespace of its own.
	const mount = "mount -t tmpfs -o size=24k tmpfs disk"
	unshare := testenv.Program(t, "unshare", "util-linux")
	if u.startProgram(unshare, "-rm", "sh", "-c", mount).Wait() != nil {
		testenv.Skip(t, "this user cannot mount a small disk")
	}
	const script = mount + ` && "$0" run s.yaml --out disk; status=$?; cp -r disk larger; exit $status`
	u.startProgram(unshare, "-rm", "sh", "-c", script, u.binary).
		exits(1).logs("the disk or quota is full", "free some space")
	before := u.records("larger")
	u.run(0, "run", "s.yaml", "--out", "larger", "--no-plots")
	u.keeps("larger", before)
	if len(before) == 0 {
		t.Error("no run was stored before the disk filled")
	}
}

func TestASecondSweepOnOneFolderIsRejected(t *testing.T) {
	parallel(t)
	u := newUser(t)
	u.write("s.yaml", `
solvers: {name: command, argv: [sh, -c, "touch started; until [ -e go ]; do sleep 0.05; done"]}
workers: [1, 2]
repeats: 2
`)
	first := u.start("run", "s.yaml", "--no-plots")
	u.await("the first sweep", u.exists("started"))
	u.run(2, "run", "s.yaml", "--set", "repeats=1").logs("in use by another sweep")
	u.write("go", "")
	first.exits(0)
	if len(u.records("results/s")) != 4 {
		t.Error("runs are missing")
	}
}
