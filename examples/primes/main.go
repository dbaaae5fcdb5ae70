// Primes counts the prime numbers below a limit on several threads. It stands for a program of your own in the manual.
package main

import (
	"flag"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

func main() {
	threads := flag.Int("threads", 1, "the number of threads")
	size := flag.Int("size", 1_000_000, "the limit")
	flag.Parse()

	start := time.Now()
	var primes, next atomic.Int64
	var group sync.WaitGroup
	for range *threads {
		group.Go(func() {
			const block = 1000
			for end := int(next.Add(block)); end-block < *size; end = int(next.Add(block)) {
				primes.Add(count(end-block, min(end, *size)))
			}
		})
	}
	group.Wait()
	fmt.Printf("Found %d primes\nElapsed time: %.6f\n", primes.Load(), time.Since(start).Seconds())
}

// count returns the number of primes from one number up to, but not including, another.
func count(from, to int) (primes int64) {
	for n := max(from, 2); n < to; n++ {
		d := 2
		for d*d <= n && n%d != 0 {
			d++
		}
		if d*d > n {
			primes++
		}
	}
	return primes
}
