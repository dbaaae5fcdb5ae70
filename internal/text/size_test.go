package text

import "testing"

func TestASizeMayHaveASuffix(t *testing.T) {
	for s, want := range map[string]int{
		"250k": 250_000, "64K": 64_000, "1.1M": 1_100_000, "2 G": 2e9,
		"1m": 0, "1MB": 0, "1,5M": 0, "1e3k": 0, "1.0005k": 0, "k": 0, "1Mk": 0,
	} {
		if got := Size(s); got != want {
			t.Errorf("%s is %d, want %d", s, got, want)
		}
	}
}
