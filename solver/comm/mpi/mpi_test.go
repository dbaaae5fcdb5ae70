package mpi

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"testing"

	"lpscale/internal/testenv"
	"lpscale/solver/comm/internal/commtest"
)

func TestMain(m *testing.M) {
	if os.Getenv("LPSCALE_TEST_RANK") == "" {
		os.Exit(m.Run())
	}
	if err := Run(context.Background(), commtest.Exercise); err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
}

func TestCollectivesUnderMpirun(t *testing.T) {
	testenv.MPI(t)
	if !Available {
		testenv.Lack(t, "the tests were built without -tags mpi")
	}
	for _, size := range []string{"1", "2", "7"} {
		cmd := exec.CommandContext(t.Context(), "mpirun", "-np", size, "--oversubscribe", os.Args[0])
		cmd.Env = append(append(os.Environ(), testenv.MPIEnv()...), "LPSCALE_TEST_RANK=1")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("%s ranks: %v\n%s", size, err, out)
		}
	}
}
