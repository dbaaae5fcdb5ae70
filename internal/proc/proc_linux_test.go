package proc

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"lpscale/internal/testenv"
)

func shell(ctx context.Context, t *testing.T, lines string) (Usage, string, error) {
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	testenv.Must(t, err)
	defer log.Close()
	usage, err := Command{Argv: []string{"sh", "-c", lines}}.Run(ctx, log)
	output, _ := os.ReadFile(log.Name())
	return usage, strings.TrimSpace(string(output)), err
}

func TestPeakMemoryIsTheProgramsAndNotTheCallers(t *testing.T) {
	const mib = 1 << 20
	ballast := []byte(strings.Repeat("x", 150*mib))
	defer runtime.KeepAlive(ballast)
	const fill = "dd if=/dev/zero of=/dev/null count=1 bs=40M"
	for lines, want := range map[string]float64{
		"true":                        mib / 2,
		fill:                          40 * mib,
		fill + " & " + fill + ";wait": 40 * mib,
		"(" + fill + " 3>&1 &) | cat": 40 * mib,
	} {
		usage, _, err := shell(t.Context(), t, lines)
		if err != nil || usage.PeakMemory < want || usage.PeakMemory > want+5*mib {
			t.Errorf("%s: %v MiB, %v", lines, usage.PeakMemory/mib, err)
		}
	}
}

func TestHowAProgramEnds(t *testing.T) {
	for lines, want := range map[string]string{"exit 3": "exit status 3", "kill 0": "signal: terminated"} {
		if _, _, err := shell(t.Context(), t, lines); !errors.As(err, new(ExitError)) || err.Error() != want {
			t.Errorf("%s: %v", lines, err)
		}
	}
	if _, err := (Command{Argv: []string{"./absent"}}).Run(t.Context(), os.Stderr); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing program gave %v", err)
	}
}

func TestAProgramHasTheLimitsAndFilesOfAnyChild(t *testing.T) {
	const lines = "ulimit -n; ls /proc/$$/fd; grep SigIgn /proc/$$/status"
	want, err := exec.Command("sh", "-c", lines).Output()
	testenv.Must(t, err)
	if _, got, _ := shell(t.Context(), t, lines); got != strings.TrimSpace(string(want)) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// A shell starts a background job with SIGINT ignored, and nohup ignores SIGHUP.
func TestAProgramInheritsIgnoredSignals(t *testing.T) {
	const lines = `trap "" HUP INT; exec "$0" -test.v -test.run TestAProgramHasTheLimitsAndFilesOfAnyChild`
	out, err := exec.Command("sh", "-c", lines, os.Args[0]).CombinedOutput()
	if err != nil || !strings.Contains(string(out), "--- PASS") {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestNoProcessOutlivesItsCommand(t *testing.T) {
	for _, lines := range []string{"setsid sleep 600 & echo $!", "sleep 600 & echo $!; wait"} {
		ctx, cancel := context.WithTimeout(t.Context(), 500*time.Millisecond)
		_, output, _ := shell(ctx, t, lines)
		cancel()
		if pid, _ := strconv.Atoi(output); pid > 0 && syscall.Kill(pid, 0) == nil {
			t.Errorf("%s left the process %d", lines, pid)
		}
	}
}
