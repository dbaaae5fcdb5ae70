// Package mpi runs this process as one rank under an MPI launcher. It is the only package that
// touches empi, and it works only in a build with -tags mpi.
package mpi

import "lpscale/internal/fault"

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
