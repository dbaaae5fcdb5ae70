package pdhg

import (
	"slices"

	"lpscale/solver/comm"
	"lpscale/solver/pdhg/internal/kernel"
)

// indexMap says which rows, or which columns, one rank holds. A local vector of the map has three parts:
//
//	private | this rank's part of the shared | all the shared
//
// A private row or column has entries on this rank alone. The shared ones are those of this rank's band that have
// entries on several ranks. The rank owns the first two parts, which it steps, and its matrix refers to the first and
// the last.
type indexMap struct {
	// group is the ranks of this rank's band.
	group comm.Comm
	// private, part and owned are lengths, with the padding that the kernels need.
	private, part, owned int
	// ids has the number in the whole problem of each owned row or column, or −1 for padding.
	ids []int32
	// order is on rank 0 only. It has the ids of all ranks in turn, each padded to longest.
	order   []int32
	longest int
	// length is the number of rows or columns in the whole problem.
	length int
}

func padded(n int) int { return (n + kernel.Lanes - 1) / kernel.Lanes * kernel.Lanes }

// newIndexMap returns the map of a rank that has some private rows or columns, and whose band has some shared ones.
func newIndexMap(group comm.Comm, private, shared []int32) *indexMap {
	s := &indexMap{group: group, private: padded(len(private)), part: (len(shared) + group.Size() - 1) / group.Size()}
	s.owned = max(padded(s.private+s.part), kernel.Lanes)
	s.ids = slices.Repeat([]int32{-1}, s.owned)
	copy(s.ids, private)
	copy(s.ids[s.private:s.private+s.part], shared[min(group.Rank()*s.part, len(shared)):])
	return s
}

// newVector returns a local vector of zeros with all three parts.
func (s *indexMap) newVector() []float64 { return make([]float64, s.owned+s.part*s.group.Size()) }

// ownedEntries returns the owned entries of a vector of the whole problem.
func (s *indexMap) ownedEntries(whole []float64, padding float64) []float64 {
	own := make([]float64, s.owned)
	for k, id := range s.ids {
		own[k] = padding
		if id >= 0 {
			own[k] = whole[id]
		}
	}
	return own
}

// reduce combines the ranks' values for the shared entries of a local vector, each on its owner.
func (s *indexMap) reduce(op comm.Op, v []float64) error {
	if s.part == 0 {
		return nil
	}
	return comm.ReduceScatter(s.group, op, v[s.private:s.private+s.part], v[s.owned:])
}

// broadcastShared copies the shared entries of a local vector from their owners.
func (s *indexMap) broadcastShared(v []float64) error {
	if s.part == 0 {
		return nil
	}
	return comm.Collect(s.group, v[s.owned:], v[s.private:s.private+s.part])
}

// gatherIDs tells rank 0 which rows or columns each rank owns.
func (s *indexMap) gatherIDs(world comm.Comm, length int) error {
	longest := []float64{float64(s.owned)}
	if err := world.AllReduce(comm.Max, longest); err != nil {
		return err
	}
	s.longest, s.length = int(longest[0]), length
	ids := slices.Repeat([]float64{-1}, s.longest)
	for k, id := range s.ids {
		ids[k] = float64(id)
	}
	all, err := s.gather(world, ids)
	s.order = make([]int32, len(all))
	for k, id := range all {
		s.order[k] = int32(id)
	}
	return err
}

func (s *indexMap) gather(world comm.Comm, part []float64) (all []float64, err error) {
	if world.Rank() == 0 {
		all = make([]float64, s.longest*world.Size())
	}
	return all, world.Gather(all, part)
}

// assemble gathers a vector of the whole problem on rank 0. On each rank, value gives the k-th owned entry.
func (s *indexMap) assemble(world comm.Comm, value func(k int) float64) (whole []float64, err error) {
	part := make([]float64, s.longest)
	for k := range s.owned {
		part[k] = value(k)
	}
	all, err := s.gather(world, part)
	world.Work(comm.Scalar, float64(4*s.owned+4*len(all)))
	if world.Rank() == 0 {
		whole = make([]float64, s.length)
	}
	for k, id := range s.order {
		if id >= 0 {
			whole[id] = all[k]
		}
	}
	return whole, err
}
