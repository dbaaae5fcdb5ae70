package mpi

import (
	"context"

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
