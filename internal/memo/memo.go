// Package memo lets a solver keep what it has computed from one run to the next. That is sound only where
// time is counted and not measured, so the harness offers a Cache only there.
package memo

import "context"

// Entry is the outcome of one piece of work. Its zero value is one that has not been done.
type Entry struct {
	// Operations is the number of operations that the work took, which is never 0.
	Operations float64
	Value      float64
}

// Cache holds tables of entries by their keys. The zero value is empty. It is for one thread.
type Cache struct {
	tables  map[string][]Entry
	entries int
}

// maxEntries keeps a cache under a gigabyte.
const maxEntries = 1 << 25

type contextKey struct{}

// Offer returns a context in which Table finds the cache.
func (c *Cache) Offer(ctx context.Context) context.Context {
	return context.WithValue(ctx, contextKey{}, c)
}

// Table returns the n entries that are stored under a key. The key must identify everything that the entries depend on.
// Table returns nil if the context has no cache, or the cache is full.
func Table(ctx context.Context, key func() string, n int) []Entry {
	c, _ := ctx.Value(contextKey{}).(*Cache)
	if c == nil {
		return nil
	}
	name := key()
	if c.tables == nil {
		c.tables = map[string][]Entry{}
	}
	// A key takes about as much as this many entries.
	if size := n + len(name)/16 + 4; c.tables[name] == nil && c.entries+size <= maxEntries {
		c.tables[name] = make([]Entry, n)
		c.entries += size
	}
	return c.tables[name]
}
