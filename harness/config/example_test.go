package config_test

import (
	"fmt"

	"lpscale/harness/config"
)

func ExampleParse() {
	_, err := config.Parse("sweep.yaml", "problems: hypercube:16\nsolvers: alfamove\nworkers: [1, 2]\ntimeout: 30", config.Overrides{})
	fmt.Println(err)
	// Output: sweep.yaml:4: timeout is "30"; write a positive time with its unit, such as 90s, 30m or 2h
}
