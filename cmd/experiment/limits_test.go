package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
)

// excess is a command line that exceeds a limit, and a phrase of the error that it must give.
type excess struct {
	want string
	args []string
}

// excesses writes inputs that each exceed one limit, and returns the command lines that use them.
func excesses(t testing.TB, dir string) []excess {
	write := func(name, content string) { testenv.WriteFile(t, dir, name, content) }
	write("long.yaml", smallSweep+"#"+strings.Repeat("x", 1<<20))
	aliases := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		aliases += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 9))
	}
	write("aliases.yaml", aliases)
	write("s.yaml", smallSweep)
	write("wide.mtx", "3 2000000000 1\n1 1 1\n")
	var member bytes.Buffer
	z := gzip.NewWriter(&member)
	_, _ = z.Write(bytes.Repeat([]byte("* comment\n"), 1<<20))
	testenv.Must(t, z.Close())
	write("packed.mps.gz", strings.Repeat(member.String(), 200))
	write("huge.mps", "")
	testenv.Must(t, os.Truncate(filepath.Join(dir, "huge.mps"), 5<<30))
	write("many.csv", "workers,seconds\n"+strings.Repeat("1,2\n", 100001))
	hundred := "[" + strings.Repeat("2, ", 100) + "]"
	combinations := fmt.Sprintf("problems={generator: random, n: %s, cuts: %[1]s, seed: %[1]s}", hundred)
	return []excess{
		{want: "limit of 1 MiB", args: []string{"run", "long.yaml"}},
		{want: "aliases expanded", args: []string{"run", "aliases.yaml"}},
		{
			want: "limit of 100000 runs",
			args: []string{"run", "s.yaml", "--set", "workers={to: 100000}", "--set", "repeats=100000"},
		},
		{want: "combinations", args: []string{"run", "s.yaml", "--set", combinations}},
		{want: "at most 100000", args: []string{"run", "s.yaml", "--set", "workers={to: 1e12}"}},
		{want: "limit of 100000", args: []string{"solve", "hypercube:4", "--workers", "100001"}},
		{want: "limit of 5000000", args: []string{"solve", "wide.mtx"}},
		{want: "more than the limit", args: []string{"solve", "packed.mps.gz"}},
		{want: "more than the limit", args: []string{"solve", "huge.mps"}},
		{want: "limit of 100000 runs", args: []string{"report", "many.csv"}},
		{want: "conewalk", args: []string{"solve", "hypercube:2000", "--solver", "alfamove"}},
		{want: "3^40 cells", args: []string{"solve", "hypercube:40", "--solver", "pursuit"}},
		{want: "of memory", args: []string{"solve", "hypercube:100000", "--solver", "conewalk"}},
		{want: "of memory", args: []string{"solve", "sparse:m=1000,n=1000000,density=0.01"}},
		{want: "of memory", args: []string{"solve", "sparse:m=10000,n=1000000", "--solver", "newton"}},
		{
			want: "of memory",
			args: []string{
				"solve", "sparse:m=100000,n=100000,density=1e-5", "--solver", "newton", "--set", "scheme=row",
			},
		},
		{
			want: "of memory",
			args: []string{"solve", "hypercube:16", "--solver", "alfamove", "--backend", "sim", "--workers", "100000"},
		},
		{want: "of memory", args: []string{"generate", "sparse:m=10,n=1000000000", "-o", "p.mps"}},
	}
}

// refused runs the binary with 1 GB of memory for its data, and checks that it rejects the command line.
func (e excess) refused(t testing.TB, dir string) {
	binary, err := plainBinary()
	testenv.Must(t, err)
	cmd := exec.Command("sh", append([]string{"-c", `ulimit -d 1000000 && exec "$@"`, "sh", binary}, e.args...)...)
	cmd.Dir = dir
	out, _ := cmd.CombinedOutput()
	status := cmd.ProcessState.ExitCode()
	if status != 2 || !strings.Contains(string(out), e.want) || bytes.Count(out, []byte("\n")) != 1 {
		t.Errorf("%.100q: status %d, want 2 and %q:\n%.500s", e.args, status, e.want, out)
	}
}

func TestEachLimitIsEnforcedBeforeMemoryIsAllocated(t *testing.T) {
	parallel(t)
	testenv.Long(t)
	dir := t.TempDir()
	for _, e := range excesses(t, dir) {
		e.refused(t, dir)
	}
}

func BenchmarkSlowestRefusal(b *testing.B) {
	dir := b.TempDir()
	var slowest float64
	for _, e := range excesses(b, dir) {
		slowest = max(slowest, solvertest.Fastest(2, func() { e.refused(b, dir) })[0])
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(slowest, "s")
}
