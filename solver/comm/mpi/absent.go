//go:build !mpi

package mpi

import (
	"context"

	"lpscale/solver/comm"
)

// Available reports whether MPI is built in.
const Available = false

// Run returns an error. Without the build tag, empi is a stub whose collectives leave buffers unfilled.
func (Options) Run(context.Context, func(context.Context, comm.Comm) error) error { return Require() }

// Version names the MPI library that is linked in: none.
func Version() string { return "" }
