//go:build mpi

package mpi

// #include <stdlib.h>
import "C"

import "unsafe"

// staging is the only memory that the MPI library is given. An RDMA library remembers which pages it has registered
// with the network card until the C library says that they are gone. Go's runtime returns pages to the kernel
// without telling the C library, so a message in Go's heap could be sent from, or land in, pages that the program no
// longer has. Staging memory is never freed.
type staging struct{ room []float64 }

// reserve returns a buffer of n numbers. The one that it returned before is then no longer valid.
func (s *staging) reserve(n int) []float64 {
	if n > len(s.room) {
		// Doubling keeps the abandoned buffers smaller than the present one, together.
		size := max(n, 2*len(s.room))
		s.room = unsafe.Slice((*float64)(C.malloc(C.size_t(8*size))), size) // cgo's malloc never returns nil
	}
	return s.room[:n]
}

// hold returns a buffer with a copy of some numbers.
func (s *staging) hold(numbers []float64) []float64 {
	buffer := s.reserve(len(numbers))
	copy(buffer, numbers)
	return buffer
}

// One thread makes every MPI call, so all groups share the memory for a rank's own part and for what it receives.
var own, incoming staging
