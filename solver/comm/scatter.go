package comm

import "fmt"

// Scatterer is a Comm with its own versions of [ReduceScatter] and [Collect]. Every backend of lpscale is one.
type Scatterer interface {
	ReduceScatter(op Op, part, all []float64) error
	Collect(all, part []float64) error
}

// ReduceScatter combines all element by element over the ranks, and gives each rank its own part of the result: rank r
// gets the r-th run of len(part) values. It may overwrite all, which must not overlap part. The bits are those of
// AllReduce, but a rank moves only about as many values as all has, however many ranks there are.
func ReduceScatter(c Comm, op Op, part, all []float64) error {
	if s, ok := c.(Scatterer); ok {
		return s.ReduceScatter(op, part, all)
	}
	if len(all) != c.Size()*len(part) {
		return fmt.Errorf("reduce-scatter of %d values, where %d ranks get %d each", len(all), c.Size(), len(part))
	}
	if err := c.AllReduce(op, all); err != nil {
		return err
	}
	copy(part, all[c.Rank()*len(part):])
	return nil
}

// Collect has the result of AllGather. Its messages take the way of ReduceScatter backwards, which has half as many
// rounds as MPI's all-gather at its best, and far fewer for long vectors.
func Collect(c Comm, all, part []float64) error {
	if s, ok := c.(Scatterer); ok {
		return s.Collect(all, part)
	}
	return c.AllGather(all, part)
}
