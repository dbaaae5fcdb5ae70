package launch

import (
	"os"
	"path/filepath"
	"testing"

	"lpscale/internal/testenv"
)

func TestALibraryIsToldByItsContentsWhereItsNameSaysNothing(t *testing.T) {
	for _, test := range []struct {
		name, contents string
		want           Family
	}{
		{"libmpi.so.0", "MPIR_CVAR_DEBUG", MPICH},
		{"libmpi.so.0", "ompi_mpi_init", OpenMPI},
		{"libmpi_abi.so.1", "MPIR_CVAR_DEBUG", MPICH},
		{"libmpi.so.1", "another", ""},
		{"libmpiP.so", "MPIR_CVAR_DEBUG", ""},
	} {
		path := testenv.WriteFile(t, t.TempDir(), test.name, test.contents)
		if got := Loaded([]string{path}); got.Family != test.want || (got.Path == "") != (test.want == "") {
			t.Errorf("%+v: got %+v", test, got)
		}
	}
}

func TestALauncherOfAnotherInstallationGivesWay(t *testing.T) {
	installation := func(version, library string) (bin, path string) {
		prefix := t.TempDir()
		bin = filepath.Dir(testenv.WriteFile(t, prefix, "bin/mpiexec", "#!/bin/sh\necho '"+version+"'"))
		return bin, testenv.WriteFile(t, prefix, library, "")
	}
	own, path := installation(version4, "lib/release/libmpi.so.40")
	foreign, _ := installation(version5, "lib64/libmpi.so.40")
	wrapper, _ := installation(version5, "share/notes")
	library := Library{Family: OpenMPI, Path: path}
	find := func(path string) string {
		t.Setenv("PATH", path)
		l, err := new(Finder).Find(t.Context(), Request{Library: library})
		testenv.Must(t, err)
		return l.program + " is " + l.Name
	}
	for path, want := range map[string]string{
		own:     "mpiexec is Open MPI 4.1.4",
		foreign: resolved(own) + "/mpiexec is Open MPI 4.1.4",
		wrapper: "mpiexec is Open MPI 5.0.7",
	} {
		if got := find(path); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	testenv.Must(t, os.RemoveAll(own))
	if got := find(foreign); got != "mpiexec is Open MPI 5.0.7" {
		t.Errorf("without its own: %s", got)
	}
}
