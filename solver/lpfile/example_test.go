package lpfile_test

import (
	"fmt"
	"os"
	"path/filepath"

	"lpscale/generators"
	"lpscale/solver/lpfile"
)

func Example() {
	dir, _ := os.MkdirTemp("", "example")
	defer os.RemoveAll(dir)
	files, _ := lpfile.Write(filepath.Join(dir, "cube.mps"), generators.Hypercube{N: 3}.Build())
	p, _, err := lpfile.Read(files[0])
	fmt.Println(p.C, p.RowHi, err)
	// Output: [-1 -2 -3] [200 200 200 500] <nil>
}
