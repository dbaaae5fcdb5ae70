package slurm

import (
	"cmp"
	"context"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"lpscale/harness/store"
	"lpscale/internal/allocation"
	"lpscale/internal/host"
	"lpscale/internal/lazy"
	"lpscale/internal/list"
	"lpscale/internal/text"
	"lpscale/internal/usage"
)

// allocationLine matches a job's id, state, nodes, start, elapsed time and working folder, from squeue or sacct.
var allocationLine = lazy.Compile(`(?m)^\s*(\d+)\|([A-Z_]+)[^|]*\|(\d+)\|(\d+)\|((?:\d+-)?\d+(?::\d+){1,2})\|(/.*)$`)

// parseAllocations returns the allocations of the jobs that work in the folder dir.
func parseAllocations(out, dir string) []usage.Allocation {
	var allocations []usage.Allocation
	for _, m := range allocationLine().FindAllStringSubmatch(out, -1) {
		seconds, _ := text.Duration(m[5]) // the pattern has matched a time
		a := usage.Allocation{Job: m[1], Seconds: int64(seconds)}
		a.Nodes, _ = strconv.Atoi(m[3]) // both are digits
		a.Start, _ = strconv.ParseInt(m[4], 10, 64)
		a.IsFinal = !(queued{state: m[2]}).isLive()
		// A job that waits has only an expected start.
		if m[6] == dir && (a.IsFinal || a.Seconds > 0 || m[2] == "RUNNING") {
			allocations = append(allocations, a)
		}
	}
	return allocations
}

// account asks Slurm what the folder's jobs have held, and adds that to their record. It asks the accounting database
// about the jobs whose ends are not yet known. Whatever fails is left to a later call.
func (s *jobSet) account(ctx context.Context) {
	for _, cluster := range s.clusters() {
		ask := func(program string, args ...string) string {
			out, _ := s.run(ctx, program, append(args, withCluster(cluster)...)...)
			for _, a := range parseAllocations(out, s.dir) {
				a.Site = s.siteOf(a.Job)
				_ = a.Save(s.dir) // someone who may only read the folder can still see its status
			}
			return out
		}
		out := ask("squeue", "--noheader", "--all", "--states=all", "--user="+s.users(), "--format=%i|%T|%D|%S|%M|%Z")
		allocations, _ := usage.Load(s.dir, s.ledger.Site)
		var open []string
		for _, j := range s.ledger.Jobs {
			own := list.Filter(allocations, func(a usage.Allocation) bool { return a.Job == j.ID })
			isOpen := len(own) == 0 || slices.ContainsFunc(own, func(a usage.Allocation) bool { return !a.IsFinal })
			hasStarted := len(own) > 0 || !strings.Contains("\n"+out, "\n"+j.ID+"|PENDING")
			if j.Cluster == cluster && j.Site == s.ledger.Site && isOpen && hasStarted {
				open = append(open, j.ID)
			}
		}
		if open != nil {
			ask("sacct", "--noheader", "--parsable2", "--allocations", "--duplicates",
				"--jobs="+strings.Join(open, ","), "--format=JobID,State,NNodes,Start,Elapsed,WorkDir")
		}
	}
}

// siteOf returns the site of a job. One that the ledger lacks is of the latest.
func (s *jobSet) siteOf(id string) string {
	if j, ok := lastOf(s.ledger.Jobs, func(j entry) bool { return j.ID == id }); ok {
		return j.Site
	}
	return s.ledger.Site
}

// unaccounted counts the jobs that have started, but of whose time there is no record.
func (s *jobSet) unaccounted(allocations []usage.Allocation) (count int) {
	for _, j := range s.ledger.Jobs {
		isKnown := slices.ContainsFunc(allocations, func(a usage.Allocation) bool { return a.Job == j.ID })
		if j.Site == s.ledger.Site && !isKnown && host.Exists(s.folder.Path(j.logPath(j.ID))) {
			count++
		}
	}
	return count
}

// recordOwnAllocation keeps the record of the surrounding job up to date until stop is called, so that a job which dies
// loses at most a second or a fiftieth of its time. It first completes the records of the earlier jobs.
func recordOwnAllocation(ctx context.Context, folder store.Folder, log io.Writer) (stop func()) {
	s, err := openJobSet(folder, log, statusPatience)
	if err != nil || allocation.Job() == "" {
		return func() {}
	}
	own := usage.Allocation{Job: allocation.Job(), Nodes: max(allocation.Count("SLURM_JOB_NUM_NODES"), 1)}
	own.Site = os.Getenv(siteVariable)
	begun := time.Now().Unix()
	own.Start = cmp.Or(int64(allocation.Count("SLURM_JOB_START_TIME")), begun) // since Slurm 23.02
	asking, cancel := context.WithTimeout(ctx, 10*time.Second)
	s.account(asking)
	cancel()
	allocations, _ := usage.Load(s.dir, own.Site)
	for _, a := range allocations {
		if a.Job == own.Job && !a.IsFinal && a.Start+a.Seconds >= begun-1 {
			own.Start = a.Start
		}
	}
	done := make(chan struct{})
	var recorder sync.WaitGroup
	recorder.Go(func() {
		for isLast := false; ; {
			own.Seconds = max(time.Now().Unix()-own.Start, 0)
			if err := own.Save(s.dir); err != nil {
				text.Warn(log, "the time of this job is not recorded: "+err.Error())
				return
			}
			if isLast {
				return
			}
			select {
			case <-done:
				isLast = true
			case <-time.After(max(time.Duration(own.Seconds)*time.Second/50, time.Second)):
			}
		}
	})
	return func() {
		close(done)
		recorder.Wait()
	}
}
