package slurm

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/testenv"
)

// These tests cover behaviour of real sites that a Slurm on one machine cannot reproduce.

// fakeCluster replaces Slurm's commands with scripts. Its queue is the file "queue", in squeue's format.
type fakeCluster struct {
	*testing.T
	dir   string
	log   *bytes.Buffer
	sweep harness.Sweep
}

// enqueue is the part of sbatch that accepts a job as $id.
const enqueue = `id=$(($(wc -l <"$SITE/queue") + 101))
for script; do :; done
echo "$id|PENDING|Priority|/x/$script" >>"$SITE/queue"
`

func newFakeCluster(t *testing.T, sbatch string, set ...string) fakeCluster {
	baseDelay = time.Millisecond
	s := fakeCluster{T: t, dir: t.TempDir(), log: new(bytes.Buffer)}
	t.Setenv("SITE", s.dir)
	t.Setenv("PATH", s.dir+":"+os.Getenv("PATH"))
	testenv.WriteFile(t, s.dir, "queue", "")
	s.program("sbatch", sbatch)
	s.program("squeue", `echo "Welcome | to the 2026 cluster"; cat "$SITE/queue"`)
	s.program("scancel", `for id; do sed -i "s/^$id|PENDING/$id|CANCELLED/" "$SITE/queue"; done`)
	for _, name := range []string{"srun", "scontrol", "sinfo"} {
		s.program(name, "exit 1")
	}
	s.program("sacct", "echo Slurm accounting storage is disabled >&2; exit 1")
	const source = `{solvers: {name: command, argv: [echo, "{workers}"]}, workers: [1, 2, 3], backend: slurm}`
	c, err := config.Parse("s.yaml", source, config.Overrides{Set: set})
	testenv.Must(t, err)
	p, err := plan.New(t.Context(), c)
	testenv.Must(t, err)
	s.sweep = harness.Sweep{
		Plan:    p,
		Folder:  store.Folder(filepath.Join(s.dir, "results")),
		Out:     s.log,
		Log:     s.log,
		NoPlots: true,
	}
	return s
}

func (s fakeCluster) program(name, body string) {
	testenv.WriteFile(s, s.dir, name, "#!/bin/sh\necho \""+name+" $*\" >>\"$SITE/calls\"\n"+body+"\n")
}

func (s fakeCluster) read(name string) string {
	data, err := os.ReadFile(filepath.Join(s.dir, name))
	testenv.Must(s, err)
	return string(data)
}

func (s fakeCluster) submit() {
	s.Helper()
	testenv.Must(s, Submit(s.Context(), s.sweep))
}

func (s fakeCluster) wantCount(text, phrase string, want int) {
	s.Helper()
	if got := strings.Count(text, phrase); got != want {
		s.Errorf("%q stands %d times, want %d, in:\n%s", phrase, got, want, text)
	}
}

func (s fakeCluster) states() (states string) {
	status, err := ReadStatus(s.Context(), s.sweep.Folder, io.Discard)
	testenv.Must(s, err)
	for _, c := range status.Counts {
		states += c.ID + " " + c.State + ";"
	}
	return states
}

func TestBannersAndClusterNamesAreParsed(t *testing.T) {
	s := newFakeCluster(t, enqueue+`printf 'Maintenance on\n2027\nYou have 40 hours left\n%s;west\n' $id`)
	s.submit()
	s.wantCount(s.states(), "101 PENDING;102 PENDING;103 PENDING;", 1)
	testenv.Must(t, Cancel(t.Context(), s.sweep.Folder, io.Discard, io.Discard))
	calls := s.read("calls")
	s.wantCount(calls, "--dependency=afterany:101:102:103 slurm/report.sbatch", 1)
	s.wantCount(calls, "squeue --clusters=west", 2)
	s.wantCount(calls, "scancel --clusters=west 104 103 102 101", 1)
}

func TestASubmitLimitLeavesTheRestForALaterSubmit(t *testing.T) {
	s := newFakeCluster(t, `if [ $(wc -l <"$SITE/queue") -ge 2 ]; then
		echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2
		echo "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy" >&2
		exit 1
	fi; `+enqueue+"echo $id")
	s.submit()
	s.wantCount(s.log.String(), "1 worker count did not fit", 1)
	s.wantCount(s.states(), "101 PENDING;102 PENDING; NOT_SUBMITTED;", 1)
	s.program("sbatch", enqueue+"echo $id")
	s.submit()
	s.wantCount(s.states(), "101 PENDING;102 PENDING;103 PENDING;", 1)
	s.wantCount(s.read("queue"), "report.sbatch", 1)
}

func TestMaxJobsCapsTheQueue(t *testing.T) {
	s := newFakeCluster(t, enqueue+"echo $id", "slurm.max_jobs=1")
	s.submit()
	s.submit()
	s.wantCount(s.read("queue"), "/L", 1)
}

func TestAnSbatchThatTimesOutAfterQueueingMakesNoDuplicate(t *testing.T) {
	s := newFakeCluster(t, enqueue+`echo "sbatch: error: Socket timed out on send/recv operation" >&2; exit 1`)
	s.submit()
	s.wantCount(s.read("queue"), "\n", 4)
}

func TestARefusedJobIsABadRequest(t *testing.T) {
	s := newFakeCluster(t, `echo "sbatch: error: invalid partition specified: gpu" >&2; exit 1`)
	err := Submit(t.Context(), s.sweep)
	if !fault.IsRequest(err) || !strings.Contains(err.Error(), "invalid partition") {
		t.Error(err)
	}
}

func TestStatesAreReadByTheirFirstWordAndOnlyKnownOnesEndAJob(t *testing.T) {
	s := newFakeCluster(t, enqueue+"echo $id")
	s.submit()
	testenv.WriteFile(t, s.dir, "queue", "101|CANCELLED by 1000|None|x\n102|EXPEDITING|None|x\n\n\n")
	s.program("sacct", `echo "103|CANCELLED by 1000"`)
	s.wantCount(s.states(), "101 CANCELLED;102 EXPEDITING;103 CANCELLED;", 1)
	s.submit()
	s.wantCount(s.read("queue"), "PENDING", 3)
	s.wantCount(s.read("queue"), "/L2.sbatch", 0)
}

func TestAControllerThatIsDownLosesNoJob(t *testing.T) {
	s := newFakeCluster(t, enqueue+"echo $id")
	s.submit()
	s.program("squeue", `echo "slurm_load_jobs error: Unable to contact slurm controller" >&2; exit 1`)
	s.wantCount(s.states(), "UNKNOWN", 3)
	if err := Submit(t.Context(), s.sweep); err == nil || !strings.Contains(err.Error(), "does not answer") {
		t.Error(err)
	}
	s.wantCount(s.read("queue"), "\n", 4)
}

func TestASurroundingJobsVariablesAreDropped(t *testing.T) {
	for _, name := range []string{
		"SLURM_NTASKS", "SBATCH_TIMELIMIT", "PMIX_RANK", "SBATCH_PARTITION", "SBATCH_ACCOUNT", "SLURM_CONF",
	} {
		t.Setenv(name, "inherited")
	}
	s := newFakeCluster(t, `env | grep =inherited | sort >"$SITE/env"; `+enqueue+"echo $id", "slurm.partition=mine")
	s.submit()
	if got := s.read("env"); got != "SBATCH_ACCOUNT=inherited\nSLURM_CONF=inherited\n" {
		t.Error(got)
	}
}

func TestDryRunPrintsEverySettingAndTheCost(t *testing.T) {
	const settings = `slurm={partition: p, account: a, qos: q, constraint: "x&y", time: 12:00:00, exclusive: true,
		tasks_per_node: 2, cpus_per_task: 4, options: [--mem=4G], setup: [module load mpi]}`
	s := newFakeCluster(t, "exit 1", settings, "solvers.ranks=workers+1")
	testenv.Must(t, DryRun(s.sweep))
	out := s.log.String()
	for _, line := range []string{
		"--partition=p", "--account=a", "--qos=q", "--constraint=x&y", "--mem=4G", "module load mpi",
	} {
		s.wantCount(out, line+"\n", 4)
	}
	const size = `--time=0-12:00:00
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=2
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=4
`
	s.wantCount(out, size, 1)
	s.wantCount(out, "--exclusive", 3)
	const launch = "srun --export=ALL --mpi=pmix --kill-on-bad-exit=1 --ntasks=4 --cpus-per-task=4 --cpu-bind=none " +
		"--nodes=2"
	s.wantCount(out, launch+" echo 3\n", 7)
	s.wantCount(out, "at most 60.25 node-hours", 1)
}

func TestTheFinalStateOfAPurgedJobIsReadFromItsLog(t *testing.T) {
	const killed = "slurmstepd-n1: error: *** JOB 7 ON n1 CANCELLED AT 2026-01-01T00:00:00 "
	for log, want := range map[string]string{
		startMark + "\n" + killed + "DUE TO TIME LIMIT ***\n":                                       "TIMEOUT",
		startMark + "\n" + killed + "***\n":                                                         "CANCELLED",
		startMark + "\n" + killed + "DUE TO JOB REQUEUE ***\n" + startMark + "\n" + doneMark + "\n": "COMPLETED",
		"line 9: module: command not found\n":                                                       "FAILED",
	} {
		if state, _ := finalState(testenv.WriteFile(t, t.TempDir(), "log", log)); state != want {
			t.Errorf("%q: %s, want %s", log, state, want)
		}
	}
}

func TestADryRunInNodesNeverCountsWorkers(t *testing.T) {
	s := newFakeCluster(t, "exit 1", "nodes=[1, 4]", "slurm.tasks_per_node=2", "solvers.ranks=workers")
	testenv.Must(t, DryRun(s.sweep))
	s.wantCount(s.log.String(), "  1, 4 nodes; 7 repeats each\n", 1)
	s.wantCount(s.log.String(), "the runs with 4 nodes that", 1)
	s.wantCount(s.log.String(), " L=", 0)
}
