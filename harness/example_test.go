package harness_test

import (
	"context"
	"fmt"

	"lpscale/harness"
	"lpscale/harness/config"
)

func ExampleSolve() {
	s, err := harness.Solve(context.Background(), config.Single{Problem: "hypercube:8", Solver: "alfamove", Backend: config.Local, Workers: 2})
	fmt.Printf("%s %.0f %v %v\n", s.Status, *s.Objective, s.Verification.Passed, err)
	// Output: optimal 7100 true <nil>
}
