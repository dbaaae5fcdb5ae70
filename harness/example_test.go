package harness_test

import (
	"context"
	"errors"
	"fmt"

	"lpscale/harness"
	"lpscale/harness/config"
)

func ExampleSolve() {
	request := config.Single{Problem: "hypercube:8", Solver: "alfamove", Backend: config.Local, Workers: 2}
	s, err := harness.Solve(context.Background(), request)
	fmt.Printf("%s %.0f %v %v\n", s.Status, *s.Objective, s.Verification.Passed, err)
	// Output: optimal 7100 true <nil>
}

func Example_badRequest() {
	request := config.Single{Problem: "hypercube:1", Solver: "alfamove", Backend: config.Local, Workers: 2}
	_, err := harness.Solve(context.Background(), request)
	fmt.Println(errors.Is(err, harness.ErrBadRequest), err)
	// Output: true hypercube:1: n is 1; write at least 2
}
