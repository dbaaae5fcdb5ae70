// Package list has the operations on slices that the standard library lacks. None changes its argument.
package list

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
)

// Filter returns the items that keep accepts.
func Filter[S ~[]T, T any](items S, keep func(T) bool) S {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// Map returns one value for each item, or nil if there are none.
func Map[T, V any](items []T, value func(T) V) []V {
	values := slices.Grow([]V(nil), len(items))
	for _, item := range items {
		values = append(values, value(item))
	}
	return values
}

// MapInParallel is Map on all cores, for a function that may fail. It returns the error of the first item that has one.
func MapInParallel[T, V any](items []T, value func(T) (V, error)) ([]V, error) {
	values := make([]V, len(items))
	errs := make([]error, len(items))
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	var group sync.WaitGroup
	for i, item := range items {
		slots <- struct{}{}
		group.Go(func() {
			values[i], errs[i] = value(item)
			<-slots
		})
	}
	group.Wait()
	return values, cmp.Or(errs...)
}

// Pick returns the items at some indices.
func Pick[T any](items []T, indices []int) []T {
	return Map(indices, func(i int) T { return items[i] })
}

// Ascending returns some values in order, each once.
func Ascending[T cmp.Ordered](values []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

// GroupIndices returns the indices of the items that have the same key, in the order in which each key first appears.
func GroupIndices[T any, K comparable](items []T, key func(T) K) (groups [][]int) {
	places := map[K]int{}
	for i, item := range items {
		k := key(item)
		at, ok := places[k]
		if !ok {
			at = len(groups)
			places[k] = at
			groups = append(groups, nil)
		}
		groups[at] = append(groups[at], i)
	}
	return groups
}

// Group is GroupIndices with the items in the place of their indices.
func Group[T any, K comparable](items []T, key func(T) K) [][]T {
	return Map(GroupIndices(items, key), func(indices []int) []T { return Pick(items, indices) })
}
