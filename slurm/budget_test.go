package slurm

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"lpscale/harness/store"
	"lpscale/internal/testenv"
	"lpscale/internal/usage"
)

func TestTheBudgetTakesTheCheapestJobsBesideWhatIsSpentAndQueued(t *testing.T) {
	s := newFakeCluster(t, enqueue+"echo $id", "slurm.time={1: 3h, 2: 1h, 3: 2h}", "slurm.budget=4")
	spent := usage.Allocation{Job: "7", Start: 1, Seconds: 900, Nodes: 2, IsFinal: true}
	testenv.Must(t, spent.Save(string(s.sweep.Folder)))
	s.submit()
	s.submit()
	if queue := s.read("queue"); !strings.HasPrefix(queue, "101|PENDING|Priority|/x/slurm/L2.sbatch\n102|PENDING|"+
		"Priority|/x/slurm/L3.sbatch\n103|PENDING|Priority|/x/slurm/report.sbatch") || strings.Contains(queue, "L1") {
		t.Errorf("the queue is:\n%s", queue)
	}
	s.wantCount(s.log.String(), "has left out L1, which may hold 3.00 node-hours; 0.500 node-hours are spent", 2)
}

func TestABudgetThatPaysForNothingIsAnError(t *testing.T) {
	s := newFakeCluster(t, enqueue+"echo $id", "slurm.budget=0.5")
	err := Submit(t.Context(), s.sweep)
	if err == nil || !strings.Contains(err.Error(), "raise slurm.budget to 3.27") || s.read("queue") != "" {
		t.Errorf("%v, with the queue:\n%s", err, s.read("queue"))
	}
}

func TestAccountingGivesEveryStartOfAJobThatSlurmHasForgotten(t *testing.T) {
	s := newFakeCluster(t, enqueue+"echo $id")
	s.submit()
	testenv.WriteFile(t, s.dir, "queue", "")
	s.program("sacct", `echo "101|REQUEUED|2|1000|00:30:00|$PWD"; echo "101|CANCELLED by 5|2|9000|1-00:00:00|$PWD"
echo "102|CANCELLED|4|None|00:00:00|$PWD"; echo "103|COMPLETED|9|50|01:00:00|/of/another/folder"`)
	status, err := ReadStatus(t.Context(), s.sweep.Folder, s.log)
	if err != nil || math.Abs(*status.NodeHours-49) > 1e-9 {
		t.Errorf("%v node-hours: %v", *status.NodeHours, err)
	}
}

func TestAutoTakesLimitsFromStoredRunsAndLengthensOneThatWasReached(t *testing.T) {
	s := newFakeCluster(t, enqueue+"echo $id", "slurm.time=auto", "repeats=2", "workers=[1, 2, 4]")
	limits := func() (all string) {
		testenv.WriteFile(t, s.dir, "queue", "")
		s.submit()
		for _, workers := range []int{1, 2, 4} {
			_, after, _ := strings.Cut(s.read(fmt.Sprintf("results/slurm/L%d.sbatch", workers)), "--time=0-")
			all += after[:5] + " "
		}
		return all
	}
	if got := limits(); got != "01:00 01:00 01:00 " {
		t.Errorf("without runs the limits are %s", got)
	}
	record := &store.Record{Format: 1, Key: s.sweep.Plan.Series[0].Keys[0], Workers: 2, Repeat: 1}
	record.Status, record.Seconds, record.Wall = store.OK, 1, 120
	testenv.Must(t, s.sweep.Folder.Save(record))
	// With its warm-up, L=1 has three runs of 4 minutes, L=2 two of 2 minutes, and L=4 three of 2 minutes.
	if got := limits(); got != "00:25 00:09 00:13 " {
		t.Errorf("the limits are %s", got)
	}
	testenv.WriteFile(t, s.dir, "results/logs/job-L4-103.log",
		"slurmstepd: error: *** JOB 103 ON n1 CANCELLED AT 2026-01-01T00:00:00 DUE TO TIME LIMIT ***\n")
	if got := limits(); got != "00:25 00:09 00:52 " {
		t.Errorf("after a timeout the limits are %s", got)
	}
}

func TestJobsAtAnEarlierPathOfTheFolderAreNamedAndPaidFor(t *testing.T) {
	s := newFakeCluster(t, strings.Replace(enqueue, "/x/$script", "$PWD/$script|$PWD", 1)+"echo $id", "slurm.budget=4")
	s.submit()
	moved := s.sweep.Folder + "-moved"
	testenv.Must(t, os.Rename(string(s.sweep.Folder), string(moved)))
	s.sweep.Folder = moved
	status, err := ReadStatus(t.Context(), moved, s.log)
	if c := status.Counts[0]; err != nil || c.State != "PENDING" || !strings.HasSuffix(c.Reason, "/results") {
		t.Errorf("%v, %+v", err, status)
	}
	if err := Submit(t.Context(), s.sweep); err == nil {
		t.Errorf("the budget is spent twice:\n%s", s.read("queue"))
	}
	s.wantCount(s.log.String(), "end them with: scancel 101 102 103 104", 2)
}

func TestAJobOfAnotherSiteMakesNoRuns(t *testing.T) {
	s := newFakeCluster(t, enqueue+"echo $id", "site={name: beta, slurm: {}}")
	s.submit()
	s.wantCount(s.read("results/slurm/L1.sbatch"), "export LPSCALE_SITE=beta\n", 1)
	t.Setenv(siteVariable, "alpha")
	if err := ServeJob(t.Context(), s.sweep.Folder, "1", s.log); err == nil || !strings.Contains(err.Error(), "beta") {
		t.Errorf("the job says %v", err)
	}
}
