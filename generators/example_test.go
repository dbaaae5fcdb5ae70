package generators_test

import (
	"fmt"

	"lpscale/generators"
)

func ExampleKleeMinty() {
	p := generators.KleeMinty{N: 3}.Build()
	fmt.Println(p.C, p.RowHi, *p.Known)
	// Output: [4 2 1] [5 25 125] 125
}
