package bsf_test

import (
	"context"
	"fmt"

	"lpscale/solver/bsf"
	"lpscale/solver/comm"
	"lpscale/solver/comm/local"
)

// Three workers sum the numbers below 100.
func Example() {
	err := local.Run(context.Background(), 4, func(_ context.Context, c comm.Comm) error {
		farm, err := bsf.New(c, 1, 1)
		if err != nil {
			return err
		}
		if !farm.IsMaster() {
			return farm.Serve(func(order, reply []float64) error {
				from, to := bsf.Share(int(order[0]), farm.Worker(), farm.Workers())
				reply[0] = float64((from + to - 1) * (to - from) / 2)
				return nil
			})
		}
		replies, err := farm.Step([]float64{100})
		fmt.Println(replies, err)
		return farm.Dismiss()
	})
	fmt.Println(err)
	// Output:
	// [[528] [1617] [2805]] <nil>
	// <nil>
}
