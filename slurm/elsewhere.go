package slurm

import (
	"fmt"
	"slices"

	"lpscale/internal/text"
)

// noteElsewhere keeps the live jobs in squeue's output that were submitted from this folder before it was moved or
// copied. They go on writing to its old path, so they are not the folder's own.
func (s *jobSet) noteElsewhere(out, cluster string) {
	var dirs []string
	for _, e := range s.ledger.Jobs {
		if e.Dir != "" && e.Dir != s.dir && !slices.Contains(dirs, e.Dir) {
			dirs = append(dirs, e.Dir)
		}
	}
	for _, dir := range dirs {
		for _, j := range parseQueue(out, cluster, dir, s.ledger.Jobs) {
			if j.isLive() && s.ledger.has(j) {
				j.Dir = dir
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
