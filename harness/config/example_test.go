package config_test

import (
	"fmt"

	"lpscale/harness/config"
)

func ExampleParse() {
	const source = `problems: hypercube:16
solvers: alfamove
workers: [1, 2]
timeout: 30`
	_, err := config.Parse("sweep.yaml", source, config.Overrides{})
	fmt.Println(err)
	// Output: sweep.yaml:4: timeout is "30"; write a positive time with its unit, such as 90s, 30m or 2h
}
