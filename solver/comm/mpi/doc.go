// Package mpi runs this process as one rank under an MPI launcher.
//
// [Run] starts MPI, opens the connections between the ranks so that no solver pays for that on its clock, and calls a
// function with a comm.Comm. Each message is copied through memory outside Go's heap, because an RDMA library is not
// told when Go returns pages to the kernel.
//
// The package works only in a build with -tags mpi. In any other build, [Available] is false and [Require] returns an
// error that says how to get such a build.
package mpi
