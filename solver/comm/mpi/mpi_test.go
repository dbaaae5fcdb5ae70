package mpi

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"testing"

	"lpscale/internal/testenv"
	"lpscale/solver/comm"
	"lpscale/solver/comm/internal/commtest"
)

func TestMain(m *testing.M) {
	if os.Getenv("LPSCALE_TEST_RANK") == "" {
		os.Exit(m.Run())
	}
	if err := Run(context.Background(), exercise); err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
}

// exercise checks the collectives, and that they open no connection.
func exercise(ctx context.Context, c comm.Comm) error {
	before := openFiles()
	if err := commtest.Exercise(ctx, c); err != nil {
		return err
	}
	if opened := openFiles() - before; opened > 0 {
		return fmt.Errorf("rank %d opened %d connections during the collectives", c.Rank(), opened)
	}
	return nil
}

func openFiles() int {
	files, _ := os.ReadDir("/proc/self/fd") // without it, none are seen to be opened
	return len(files)
}

func TestCollectivesUnderMpirun(t *testing.T) {
	testenv.MPI(t)
	if !Available {
		testenv.Lack(t, "the tests were built without -tags mpi")
	}
	for size, transport := range map[string]string{"1": "vader", "2": "vader", "5": "tcp", "7": "vader"} {
		cmd := exec.CommandContext(t.Context(), "mpirun", "-np", size, "--oversubscribe", os.Args[0])
		cmd.Env = append(append(os.Environ(), testenv.MPIEnv()...), "LPSCALE_TEST_RANK=1",
			"OMPI_MCA_btl=self,"+transport)
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("%s ranks: %v\n%s", size, err, out)
		}
	}
}
