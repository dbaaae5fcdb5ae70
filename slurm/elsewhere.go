package slurm

import (
	"fmt"

	"lpscale/internal/text"
)

// noteElsewhere keeps the live jobs in squeue's output that were submitted from this folder before it was moved or
// copied. They go on writing to its old path, so they are not the folder's own.
func (s *jobSet) noteElsewhere(out, cluster string) {
	isSeen := map[string]bool{"": true, s.dir: true}
	for _, e := range s.ledger.Jobs {
		if isSeen[e.Dir] {
			continue
		}
		isSeen[e.Dir] = true
		for _, j := range parseQueue(out, cluster, e.Dir, s.ledger.Jobs) {
			if j.isLive() && s.ledger.has(j) {
				j.Dir = e.Dir
				s.elsewhere = append(s.elsewhere, j)
			}
		}
	}
}

// warnOfElsewhere says once how to end the jobs that work at an earlier path of the folder.
func (s *jobSet) warnOfElsewhere() {
	if len(s.elsewhere) == 0 || s.hasWarnedOfElsewhere {
		return
	}
	s.hasWarnedOfElsewhere = true
	var ids []string
	for _, j := range s.elsewhere {
		ids = append(ids, j.ID)
	}
	text.Warn(s.log, fmt.Sprintf("this folder was moved or copied from %s, where Slurm still has %s of it. "+
		"Their runs will not arrive here. Unless that folder is still in use, end them with: scancel %s",
		s.elsewhere[0].Dir, text.Count(len(ids), "job"), text.Shell(withCluster(s.elsewhere[0].Cluster, ids...)...)))
}
