//go:build mpi

package mpi

import (
	"runtime/metrics"
	"testing"
)

func TestStagingMemoryIsNotGosAndStaysPut(t *testing.T) {
	allocated := func() uint64 {
		sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	var s staging
	before := allocated()
	large := s.reserve(1 << 20)
	if grown := allocated() - before; grown > 1<<20 {
		t.Errorf("Go's heap grew by %d bytes", grown)
	}
	if small := s.hold([]float64{3}); &small[0] != &large[0] || small[0] != 3 {
		t.Error("a smaller message got other memory")
	}
}
