// Package testenv finds what tests need from the machine, and says so where it is missing.
package testenv

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// Skip skips the test, and notes why where "make test" collects the reasons.
func Skip(t testing.TB, reason string) {
	t.Helper()
	if f, err := os.OpenFile(os.Getenv("LPSCALE_SKIPS"), os.O_APPEND|os.O_WRONLY, 0); err == nil {
		defer f.Close()
		fmt.Fprintf(f, "  %s: %s\n", t.Name(), reason)
	}
	t.Skip(reason)
}

// Lack skips the test because a program is missing. In CI that is a failure.
func Lack(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatal(reason)
	}
	Skip(t, reason)
}

// Long skips a test under -short. It is for tests that take many seconds, or need programs besides Go and a shell.
func Long(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("not run under -short")
	}
}

// IsSlow reports whether LPSCALE_SLOW asks for the slow tests, and for the costliest inputs of the others. CI sets it.
func IsSlow() bool { return os.Getenv("LPSCALE_SLOW") != "" }

// Program returns the path of a program from a Debian package.
func Program(t testing.TB, name, debianPackage string) string {
	t.Helper()
	Long(t)
	for _, candidate := range []string{name, "/usr/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	Lack(t, fmt.Sprintf("%s is not installed (Debian: %s)", name, debianPackage))
	return ""
}

// MPI calls Lack unless Open MPI and its development files are installed.
func MPI(t testing.TB) {
	t.Helper()
	Program(t, "mpirun", "openmpi-bin")
	if exec.Command("pkg-config", "--exists", "ompi").Run() != nil {
		Lack(t, "pkg-config does not find Open MPI (Debian: libopenmpi-dev, pkg-config)")
	}
}

// MPIEnv lets Open MPI run as root, and keeps its and other libraries' traffic on this machine.
func MPIEnv() []string {
	return []string{
		"OMPI_ALLOW_RUN_AS_ROOT=1",
		"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
		"OMPI_MCA_oob_tcp_if_include=lo",
		"OMPI_MCA_btl_tcp_if_include=lo",
		"OMPI_MCA_btl=self,vader",
		"OMPI_MCA_btl_vader_single_copy_mechanism=none",
		"OMPI_MCA_pml=ob1",
		"HWLOC_COMPONENTS=-gl",
		"HYDRA_IFACE=lo", "UCX_TLS=self,sm",
		"I_MPI_HYDRA_IFACE=lo", "FI_PROVIDER=tcp", "FI_TCP_IFACE=lo",
	}
}

// Must ends the test on an error.
func Must(t interface {
	Helper()
	Fatal(args ...any)
}, err error,
) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// SeedRapid makes property tests repeat exactly, unless -rapid.seed is given. Call it from TestMain.
func SeedRapid() {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
}

// WriteFile writes a file, and its folders, and returns its path.
func WriteFile(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	Must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	// A process that another test started meanwhile would hold the file open, and a script that is open cannot run.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	Must(t, os.WriteFile(path, []byte(content), 0o777))
	return path
}
