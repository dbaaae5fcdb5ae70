package lazy

import (
	"sync"
	"sync/atomic"
)

// Remembered memoizes a pure function. It drops all stored results whenever it has many, so that its memory stays
// small. Callers must not change a result.
func Remembered[K comparable, V any](f func(K) V) func(K) V {
	const most = 1 << 12
	var results sync.Map
	var count atomic.Int64
	return func(key K) V {
		if stored, ok := results.Load(key); ok {
			result, _ := stored.(V) // nothing else is stored
			return result
		}
		if count.Add(1)%most == 0 {
			results.Clear()
		}
		result := f(key)
		results.Store(key, result)
		return result
	}
}
