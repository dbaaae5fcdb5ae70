package slurm

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"lpscale/harness"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

func TestAWaitingRunOutlastsAnyErrorOfSqueue(t *testing.T) {
	s := newFakeCluster(t, enqueue+"echo $id")
	s.program("squeue", `echo >>"$SITE/polls"
case $(wc -l <"$SITE/polls") in
1) ;;
2 | 3 | 4 | 5 | 6 | 7 | 8 | 9) echo "squeue: error: Quota of queries used up" >&2; exit 1 ;;
10) echo "squeue: error: Unable to contact slurm controller" >&2 ;;
11) cat "$SITE/queue" ;;
*) sed s/PENDING/COMPLETED/ "$SITE/queue" ;;
esac`)
	if err := Run(t.Context(), s.sweep); !errors.Is(err, harness.ErrIncomplete) {
		t.Error(err) // the fake jobs run nothing
	}
	s.wantCount(s.log.String(), "Quota of queries used up); trying again in", 8)
	s.wantCount(s.log.String(), "L1 is PENDING (Priority)", 1)
	s.wantCount(s.read("queue"), "\n", 4)
}

func TestAnSbatchThatIsRateLimitedIsTriedAgain(t *testing.T) {
	s := newFakeCluster(t, `if mkdir "$SITE/once"; then echo "sbatch: error: Rate limit exceeded" >&2; exit 1; fi 2>&1
`+enqueue+"echo $id")
	s.submit()
	s.wantCount(s.read("queue"), "\n", 4)
}

func TestAnSbatchThatTimesOutOnAnotherClusterMakesNoDuplicate(t *testing.T) {
	for _, test := range []struct{ option, variable string }{
		{option: "--clusters=other"},
		{option: "-M other"},
		{option: "-Mwest,other"},
		{option: "--cluster other"},
		{option: "--mem=1G", variable: "other"},
	} {
		t.Setenv("SBATCH_CLUSTERS", test.variable)
		s := newFakeCluster(t, enqueue+`echo "sbatch: error: Socket timed out on send/recv operation" >&2; exit 1`,
			fmt.Sprintf("slurm.options=[%q]", test.option))
		s.program("squeue", `[ "$1" != --clusters=other ] || cat "$SITE/queue"`)
		s.submit()
		s.wantCount(s.read("queue"), "\n", 4)
		testenv.Must(t, Cancel(t.Context(), s.sweep.Folder, io.Discard, io.Discard))
		s.wantCount(s.read("calls"), "scancel --clusters=other 104 103 102 101", 1)
	}
}

func TestReasonsThatWaitingDoesNotChange(t *testing.T) {
	for reasons, want := range map[string]bool{
		`QOSNotAllowed AccountNotAllowed InvalidAccount InvalidQOS PartitionNodeLimit PartitionTimeLimit
		PartitionConfig PartitionInactive BadConstraints DependencyNeverSatisfied MaxMemPerLimit DeadLine
		QOSMaxCpuPerJobLimit QOSMaxWallDurationPerJobLimit QOSMaxCpuPerNode AssocMaxMemPerNode AssocMaxGRESPerJob
		AssocMaxCpuMinutesPerJobLimit QOSMinCpuNotSatisfied QOSMinGRES AssocGrpCPUMinutesLimit AssocGrpBillingMinutes
		QOSGrpMemoryMinutes QOSGrpWallLimit JobHeldAdmin JobHeldUser JobHoldMaxRequeue launch_failed_requeued_held
		ReservationDeleted ReservationInvalid BurstBufferOperation`: true,

		`Priority Resources Dependency BeginTime Licenses Reservation ReqNodeNotAvail PartitionDown NodeDown Prolog
		Cleaning SchedDefer Constraints QOSMaxJobsPerUserLimit QOSMaxCpuPerUserLimit MaxCpuPerAccount AssocMaxJobsLimit
		AssocGrpCpuLimit QOSGrpNodeLimit AssocGrpCPURunMinutesLimit QOSGrpBillingRunMinutes SomethingNew`: false,
	} {
		for _, reason := range strings.Fields(reasons) {
			if (queued{state: "PENDING", reason: reason}).isStuck() != want {
				t.Errorf("%s: stuck should be %v", reason, want)
			}
		}
	}
}

func TestRunStopsWaitingForAJobThatIsNotAllowed(t *testing.T) {
	s := newFakeCluster(t, strings.Replace(enqueue, "Priority", "QOSNotAllowed", 1)+"echo $id")
	if err := Run(t.Context(), s.sweep); !errors.Is(err, harness.ErrIncomplete) {
		t.Error(err)
	}
	s.wantCount(s.log.String(), "cannot start: QOSNotAllowed; correct the account, qos", 1)
}

func TestOnlyTheFoldersOwnJobsAreTakenFromTheQueue(t *testing.T) {
	const out = `1|RUNNING|None|/a|b/slurm/L4-p2-t8.sbatch|/a|b
2|PENDING|Priority|/copy/slurm/L1.sbatch|/copy
3|PENDING|Priority|(null)|/home/me
4|PENDING|Priority|/tmp/rewritten-by-the-site|/a|b
5|PENDING|Priority|/a|b/mine.sh|/a|b
`
	known := []entry{
		{ID: "2", task: task{Workers: 1}},
		{ID: "3", task: task{Workers: 2}},
		{ID: "4", task: task{Workers: 3}},
	}
	var got []string
	for _, j := range parseQueue(out, "", "/a|b", known) {
		got = append(got, j.ID+" "+j.name())
	}
	if fmt.Sprint(got) != "[1 L4-p2-t8 4 L3]" {
		t.Error(got)
	}
}

func TestAMissingPluginIsRefusedBeforeAnythingIsQueued(t *testing.T) {
	s := newFakeCluster(t, enqueue+"echo $id", "solvers.ranks=workers", "slurm.mpi=pmix")
	s.program("srun", `printf 'srun: MPI types are...\nsrun: none\nsrun: pmi2\n' >&2`)
	err := Submit(t.Context(), s.sweep)
	if !fault.IsRequest(err) || s.read("queue") != "" {
		t.Fatal(err)
	}
	for _, phrase := range []string{"only none, pmi2", "slurm.mpi", "slurm.launcher"} {
		s.wantCount(err.Error(), phrase, 1)
	}
}

func TestSubmitWarnsOfATimeoutThatCannotFit(t *testing.T) {
	for timeout, warnings := range map[string]int{"1h": 1, "2h": 1, "59m": 0} {
		s := newFakeCluster(t, enqueue+"echo $id", "timeout="+timeout)
		s.submit()
		s.wantCount(s.log.String(), "cannot fit in a job of 1h0m0s", warnings)
	}
}

func TestEachLayoutGetsAJobOfItsOwnSize(t *testing.T) {
	s := newFakeCluster(t, enqueue+"echo $id", "solvers.threads=[1, 3]", "slurm.tasks_per_node=[1, 2]", "workers=4")
	s.submit()
	for name, want := range map[string]string{
		"L4-p1":    "--nodes=4 --ntasks-per-node=1 --ntasks=4 --cpus-per-task=1",
		"L4-p1-t3": "--nodes=4 --ntasks-per-node=1 --ntasks=4 --cpus-per-task=3",
		"L4-p2":    "--nodes=2 --ntasks-per-node=2 --ntasks=4 --cpus-per-task=1",
		"L4-p2-t3": "--nodes=2 --ntasks-per-node=2 --ntasks=4 --cpus-per-task=3",
	} {
		s.wantCount(strings.ReplaceAll(s.read("results/slurm/"+name+".sbatch"), "\n#SBATCH", ""), want, 1)
	}
	s.submit()
	s.wantCount(s.read("queue"), "\n", 5)
	status, err := ReadStatus(t.Context(), s.sweep.Folder, io.Discard)
	if err != nil || len(status.Jobs) != 4 || status.Jobs[3].Name != "L4-p2-t3" || status.Counts[0].ID != "101" {
		t.Errorf("%+v, %v", status, err)
	}
}
