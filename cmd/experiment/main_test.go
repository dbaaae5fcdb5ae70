package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"lpscale/harness"
	"lpscale/harness/analysis"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

// These tests use the built binary from an empty folder, as a user would.

var binaries string

func TestMain(m *testing.M) {
	var err error
	if binaries, err = os.MkdirTemp("", "lpscale-bin"); err != nil {
		panic(err)
	}
	// The slots below limit how many tests run at once.
	if err = flag.Set("test.parallel", "1000"); err != nil {
		panic(err)
	}
	// The tests link a dozen binaries, and each link is faster without debugging data.
	flags, _ := exec.Command("go", "env", "GOFLAGS").Output() // without go, the tests fail to build their binary
	if err = os.Setenv("GOFLAGS", "-ldflags=-w "+strings.TrimSpace(string(flags))); err != nil {
		panic(err)
	}
	status := m.Run()
	os.RemoveAll(binaries)
	os.Exit(status)
}

// slots limit how many tests of one kind run at once.
type slots chan struct{}

var (
	// coreSlots are for tests that mostly compute. There are more slots than cores, as these tests also wait.
	coreSlots = make(slots, min(2*runtime.GOMAXPROCS(0), 16))
	// clusterSlots are for tests that mostly wait for Slurm.
	clusterSlots = make(slots, 8)
)

// take makes the test parallel, and holds a slot until the test ends. The test's subtests must not take a slot.
func (s slots) take(t *testing.T) {
	t.Parallel()
	s <- struct{}{}
	t.Cleanup(func() { <-s })
}

// parallel lets a test run beside others. A test that depends on real times, or on lpscale seeing a short-lived
// process, does not call parallel, and so runs before the others start.
func parallel(t *testing.T) { coreSlots.take(t) }

func builder(tags string) func() (string, error) {
	return sync.OnceValues(func() (string, error) {
		path := filepath.Join(binaries, "with-"+tags, "experiment")
		if out, err := exec.Command("go", "build", "-tags", tags, "-o", path, ".").CombinedOutput(); err != nil {
			return "", fmt.Errorf("%w\n%s", err, out)
		}
		return path, nil
	})
}

var (
	plainBinary = builder("")
	mpiBinary   = builder("mpi")
)

// user runs the binary in a folder, as from a shell.
type user struct {
	*testing.T
	binary, dir string
	env         []string
}

func newUser(t *testing.T) user {
	testenv.Long(t)
	binary, err := plainBinary()
	testenv.Must(t, err)
	return user{T: t, binary: binary, dir: t.TempDir()}
}

func newMPIUser(t *testing.T) user {
	testenv.MPI(t)
	binary, err := mpiBinary()
	testenv.Must(t, err)
	// Ranks share the cores with other tests, which Open MPI cannot tell, so it is told not to spin.
	env := append(testenv.MPIEnv(), "OMPI_MCA_mpi_yield_when_idle=1")
	return user{T: t, binary: binary, dir: t.TempDir(), env: env}
}

// process is a command that has been started.
type process struct {
	*exec.Cmd
	user           user
	stdout, stderr bytes.Buffer
}

func (u user) startProgram(program string, args ...string) *process {
	u.Helper()
	p := &process{Cmd: exec.CommandContext(u.Context(), program, args...), user: u}
	p.Dir, p.Stdout, p.Stderr = u.dir, &p.stdout, &p.stderr
	// Simulated solves and Go's tools are faster with fewer collections. A test may set GOGC back.
	p.Env = slices.Concat(p.Environ(), []string{"GOGC=400"}, u.env)
	testenv.Must(u, p.Start())
	return p
}

func (u user) start(args ...string) *process { return u.startProgram(u.binary, args...) }

// exits waits for the process, and checks its exit status.
func (p *process) exits(status int) *process {
	p.user.Helper()
	err := p.Wait()
	if p.ProcessState.ExitCode() != status {
		p.user.Fatalf("%q: %v, want status %d\n%s%s", p.Args[1:], err, status, &p.stdout, &p.stderr)
	}
	return p
}

func (u user) run(status int, args ...string) *process {
	u.Helper()
	return u.start(args...).exits(status)
}

func (p *process) prints(phrases ...string) *process {
	p.user.Helper()
	p.user.contains(p.stdout.String(), phrases...)
	return p
}

func (p *process) logs(phrases ...string) {
	p.user.Helper()
	p.user.contains(p.stderr.String(), phrases...)
}

func (u user) contains(text string, phrases ...string) {
	u.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			u.Errorf("no %q in:\n%s", phrase, text)
		}
	}
}

func (u user) path(name string) string { return filepath.Join(u.dir, name) }

func (u user) exists(name string) func() bool {
	return func() bool {
		_, err := os.Stat(u.path(name))
		return err == nil
	}
}

func (u user) write(name, content string) { testenv.WriteFile(u, u.dir, name, content) }

func (u user) read(name string) string {
	u.Helper()
	data, err := os.ReadFile(u.path(name))
	testenv.Must(u, err)
	return string(data)
}

func (u user) summary(dir string) (s analysis.Summary) {
	u.Helper()
	testenv.Must(u, json.Unmarshal([]byte(u.read(dir+"/summary.json")), &s))
	return s
}

func (u user) records(dir string) map[string]*store.Record {
	u.Helper()
	runs, err := store.Folder(u.path(dir)).Load()
	testenv.Must(u, err)
	if len(runs.Damaged) > 0 {
		u.Errorf("damaged records: %v", runs.Damaged)
	}
	return runs.Records
}

// keeps checks that the successful records in before are still stored, and were not run again.
func (u user) keeps(dir string, before map[string]*store.Record) {
	u.Helper()
	after := u.records(dir)
	for id, r := range before {
		if r.Status == store.OK && (after[id] == nil || !after[id].Provenance.Started.Equal(r.Provenance.Started)) {
			u.Errorf("run %s was lost or run again", id)
		}
	}
}

func (u user) solve(args ...string) (s harness.Solution) {
	u.Helper()
	p := u.run(0, append([]string{"solve", "--json"}, args...)...)
	testenv.Must(u, json.Unmarshal(p.stdout.Bytes(), &s))
	return s
}

func (u user) await(what string, holds func() bool) {
	u.Helper()
	for deadline := time.Now().Add(3 * time.Minute); ; {
		asked := time.Now()
		if holds() {
			return
		}
		if asked.After(deadline) {
			u.Fatal("gave up waiting for", what)
		}
		// A condition that starts programs is tried less often, to leave the cores to other tests.
		time.Sleep(min(100*time.Millisecond+10*time.Since(asked), 500*time.Millisecond))
	}
}

// processes returns the IDs of the processes whose working directory is the user's folder, so that
// this test started them, and whose arguments after the program's name start with args.
func (u user) processes(args ...string) (pids []int) {
	entries, err := os.ReadDir("/proc")
	if err != nil {
		testenv.Lack(u, "there is no /proc")
	}
	for _, entry := range entries {
		cwd, _ := os.Readlink("/proc/" + entry.Name() + "/cwd")
		line, _ := os.ReadFile("/proc/" + entry.Name() + "/cmdline")
		_, rest, _ := strings.Cut(string(line), "\x00")
		pid, err := strconv.Atoi(entry.Name())
		if err == nil && cwd == u.dir && strings.HasPrefix(rest, strings.Join(args, "\x00")) {
			pids = append(pids, pid)
		}
	}
	return pids
}
