package slurm

import "testing"

func TestASentenceCanBeAnObstacle(t *testing.T) {
	for reason, want := range map[string]bool{
		"Job's account not permitted to use this partition (big allows a not b)":   true,
		"Job's QOS not known, so it can't use this partition (big allows high)":    true,
		"uid 1000 not in group permitted to use this partition (big). groups: hpc": true,
		"Reservation course was deleted":                                           true,
		"job requeued in held state":                                               true,
		"ReqNodeNotAvail, Reserved for maintenance":                                false,
		"Nodes required for job are DOWN, DRAINED or reserved for other jobs":      false,
	} {
		if got := (queued{state: "PENDING", reason: reason}).isStuck(); got != want {
			t.Errorf("%s: got %v", reason, got)
		}
	}
}
