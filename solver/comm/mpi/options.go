package mpi

import (
	"context"

	"lpscale/internal/fault"
	"lpscale/solver/comm"
)

// Options say how collectives are made.
type Options struct {
	// NativeAllReduce calls MPI_Allreduce, which is faster on long vectors, and may change the last bits.
	NativeAllReduce bool
}

// Run is Options.Run with the defaults.
func Run(ctx context.Context, body func(context.Context, comm.Comm) error) error {
	return Options{}.Run(ctx, body)
}

// Require returns nil in a build with MPI, and otherwise says how to get one.
func Require() error {
	if Available {
		return nil
	}
	return fault.Requestf("this binary was built without MPI; " +
		"install Open MPI (Debian: libopenmpi-dev openmpi-bin pkg-config) " +
		"and build one with: go install -tags mpi ./cmd/experiment; " +
		"for another library, build with: make build MPI=mpich")
}
