package lu

// buckets are doubly linked lists of rows or columns, one for each count of elements.
type buckets struct {
	first, next []int32
	// previous is −1 − count for the first of a list.
	previous []int32
}

func newBuckets(size int) buckets {
	return buckets{first: make([]int32, size+1), next: make([]int32, size), previous: make([]int32, size)}
}

func (b *buckets) reset() {
	for i := range b.first {
		b.first[i] = -1
	}
}

func (b *buckets) add(i int32, count int) {
	head := b.first[count]
	b.next[i] = head
	b.previous[i] = int32(-1 - count)
	if head >= 0 {
		b.previous[head] = i
	}
	b.first[count] = i
}

func (b *buckets) remove(i int32) {
	previous, next := b.previous[i], b.next[i]
	if previous >= 0 {
		b.next[previous] = next
	} else {
		b.first[-1-previous] = next
	}
	if next >= 0 {
		b.previous[next] = previous
	}
}

func (b *buckets) move(i int32, count int) {
	b.remove(i)
	b.add(i, count)
}
