package store

import (
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"
	"time"

	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

func newFolder(t *testing.T) Folder {
	f := Folder(t.TempDir())
	testenv.Must(t, f.Create())
	return f
}

// attempt returns a record of the run k-L2-r1 that started at the given minute.
func attempt(status Status, minute int) *Record {
	return &Record{
		Format:     Format,
		Key:        "k",
		Workers:    2,
		Repeat:     1,
		Identity:   Identity{Problem: "p", Solver: "s", Backend: "local"},
		Status:     status,
		Seconds:    1.5,
		Provenance: Provenance{Started: time.Date(2026, 1, 1, 0, minute, 0, 0, time.UTC)},
	}
}

func load(t *testing.T, f Folder) Runs {
	t.Helper()
	runs, err := f.Load()
	testenv.Must(t, err)
	return runs
}

func TestASavedRecordComesBackWhole(t *testing.T) {
	f := newFolder(t)
	want := attempt(OK, 0)
	want.Seconds = 0.1 + 0.2
	testenv.Must(t, f.Save(want))
	if got := load(t, f).Records["k-L2-r1"]; !reflect.DeepEqual(got, want) || !f.HasRuns() {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestOnlyARunThatEndedWellIsDone(t *testing.T) {
	for status, want := range map[Status]bool{OK: true, Failed: false, Timeout: false, Wrong: false} {
		f := newFolder(t)
		testenv.Must(t, f.Save(attempt(status, 0)))
		if runs := load(t, f); runs.Done("k-L2-r1") != want || runs.Done("k-L2-r2") {
			t.Errorf("a run with the status %s is done: %v", status, runs.Done("k-L2-r1"))
		}
	}
}

func TestEveryAttemptIsKeptInOrder(t *testing.T) {
	f := newFolder(t)
	want := []Status{Wrong, Timeout, Failed, OK}
	for minute, status := range want {
		testenv.Must(t, f.Save(attempt(status, minute)))
	}
	// A sweep that is killed just after it has copied a record leaves that attempt in both folders.
	testenv.Must(t, f.keepAttempt(f.Path("runs", "k-L2-r1.json")))
	var got []Status
	for _, r := range load(t, f).History("k-L2-r1") {
		got = append(got, r.Status)
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the history is %v, want %v", got, want)
	}
}

func TestDamageIsNamedAndSetAside(t *testing.T) {
	for cause, damage := range map[string]func(string) string{
		"cut short":    func(s string) string { return s[:len(s)/2] },
		"its checksum": func(s string) string { return strings.Replace(s, "1.5", "1.6", 1) },
		"not a run":    func(string) string { return "{}" },
	} {
		f := newFolder(t)
		testenv.Must(t, f.Save(attempt(OK, 0)))
		data, err := os.ReadFile(f.Path("runs", "k-L2-r1.json"))
		testenv.Must(t, err)
		testenv.WriteFile(t, f.Path("runs"), "k-L2-r1.json", damage(string(data)))
		runs := load(t, f)
		if len(runs.Records) != 0 || len(runs.Damaged) != 1 || !strings.Contains(runs.Damaged[0].Cause.Error(), cause) {
			t.Fatalf("%s: %+v", cause, runs)
		}
		aside, err := f.SetAside(runs.Damaged[0])
		testenv.Must(t, err)
		if kept, _ := os.ReadFile(aside); string(kept) != damage(string(data)) || load(t, f).Damaged != nil {
			t.Errorf("%s: the damaged file was not moved whole", cause)
		}
	}
}

func TestACopyOfARecordIsNoFurtherRun(t *testing.T) {
	f := newFolder(t)
	testenv.Must(t, f.Save(attempt(OK, 0)))
	testenv.Must(t, os.Link(f.Path("runs", "k-L2-r1.json"), f.Path("runs", "k-L2-r2.json")))
	if runs := load(t, f); len(runs.Records) != 1 || len(runs.Damaged) != 1 {
		t.Errorf("%+v", runs)
	}
}

func TestARecordOfALaterFormatIsRefused(t *testing.T) {
	f := newFolder(t)
	later := attempt(OK, 0)
	later.Format = Format + 1
	testenv.Must(t, f.Save(later))
	if _, err := f.Load(); !fault.IsRequest(err) || !strings.Contains(err.Error(), "newer lpscale") {
		t.Errorf("got %v", err)
	}
}

func TestNoAttemptOverwritesTheLogOfAnother(t *testing.T) {
	f := newFolder(t)
	for _, want := range []string{"logs/id.log", "logs/id.2.log", "logs/id.3.log"} {
		if got := f.NewLog("id"); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
		testenv.WriteFile(t, string(f), want, "")
	}
}

func TestOneSweepAtATimeHoldsTheLock(t *testing.T) {
	f := newFolder(t)
	unlock, err := f.Lock()
	testenv.Must(t, err)
	if _, err := f.Lock(); !fault.IsRequest(err) {
		t.Errorf("a second lock gave %v", err)
	}
	unlock()
	unlock, err = f.Lock()
	testenv.Must(t, err)
	unlock()
}

// A new process holds copies of its parent's open files until it runs its program.
func TestUnlockingFreesTheFolderWhileProgramsAreBeingStarted(t *testing.T) {
	f := newFolder(t)
	done := make(chan struct{})
	go func() {
		defer close(done)
		for range 100 {
			if err := exec.Command("true").Run(); err != nil {
				t.Error(err)
			}
		}
	}()
	defer func() { <-done }()
	for {
		unlock, err := f.Lock()
		testenv.Must(t, err)
		unlock()
		select {
		case <-done:
			return
		default:
		}
	}
}

func TestATimeoutStandsUntilALongerLimitIsTried(t *testing.T) {
	limited := func(status Status, limit float64) *Record { return &Record{Status: status, Limit: limit} }
	ofFirstRelease := &Record{Status: Timeout, Cause: "no result within the timeout of 1m0s; raise timeout"}
	for name, test := range map[string]struct {
		history []*Record
		want    int
	}{
		"the same limit":    {history: []*Record{limited(Timeout, 5), limited(OK, 5)}, want: 1},
		"a longer limit":    {history: []*Record{limited(Timeout, 5), limited(OK, 6)}},
		"cut short":         {history: []*Record{{Status: Timeout, Limit: 5, CutShort: true}}},
		"the first release": {history: []*Record{ofFirstRelease, limited(OK, 60)}, want: 1},
	} {
		if got := StandingTimeouts(test.history); len(got) != test.want {
			t.Errorf("%s: %d timeouts stand, want %d", name, len(got), test.want)
		}
	}
}

func TestLikePlacementsReadTheSame(t *testing.T) {
	p := Placement{Nodes: []Node{{Name: "a", Ranks: 3}, {Ranks: 4}, {Ranks: 4}}, Threads: 2, Binding: "core"}
	const want = "2×4 + 1×3 with 2 threads bound to core"
	if got := p.String(); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
