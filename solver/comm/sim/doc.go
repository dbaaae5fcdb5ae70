// Package sim runs the real code of many ranks on one thread, and predicts how long they would take on a cluster.
//
// Each rank has a virtual clock. Computing advances that clock by the CPU time that it takes here, or by the operations
// that the solver counts. A message of b bytes between two nodes advances it by
//
//	2·overhead + latency + b/bandwidth
//
// with the constants of a [Machine]. A collective is timed message by message, along the algorithm that Open MPI would
// choose for its ranks and bytes. [Cluster.Run] runs the ranks. Their answers are real, and their times are predicted.
package sim
