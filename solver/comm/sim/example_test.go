package sim_test

import (
	"context"
	"fmt"

	"lpscale/solver/comm"
	"lpscale/solver/comm/sim"
)

func ExampleCluster_Run() {
	cluster := sim.Cluster{Machine: sim.Machine{Latency: 1e-3, Bandwidth: 1e9, Rate: 1e9}, CountWork: true}
	err := cluster.Run(context.Background(), 1024, func(_ context.Context, c comm.Comm) error {
		c.Work(comm.Scalar, 1e9)
		sum := []float64{1}
		err := c.AllReduce(comm.Sum, sum)
		if c.Rank() == 0 {
			fmt.Printf("%v after a predicted %.2f s\n", sum[0], c.Clock().Now)
		}
		return err
	})
	fmt.Println(err)
	// Output:
	// 1024 after a predicted 1.01 s
	// <nil>
}
