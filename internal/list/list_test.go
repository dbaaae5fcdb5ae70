package list

import (
	"fmt"
	"testing"
)

func TestOperationsKeepTheOrderAndTheirArgument(t *testing.T) {
	numbers := []int{5, 2, 3, 2}
	isOdd := func(n int) bool { return n%2 == 1 }
	got := fmt.Sprint(Filter(numbers, isOdd), Map(numbers, isOdd), Ascending(numbers), Group(numbers, isOdd), numbers)
	if want := "[5 3] [true false true false] [2 3 5] [[5 3] [2 2]] [5 2 3 2]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
