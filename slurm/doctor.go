package slurm

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/allocation"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/text"
	"lpscale/solver/comm/mpi"
)

// confPaths are the usual places of slurm.conf.
var confPaths = []string{"/etc/slurm/slurm.conf", "/etc/slurm-llnl/slurm.conf", "/run/slurm/conf/slurm.conf"}

// Diagnose reports what this machine lacks to run a sweep on Slurm.
func Diagnose(ctx context.Context) harness.Diagnosis {
	d := harness.Diagnosis{Backend: config.Slurm}
	if !mpi.Available {
		d.Missing = append(d.Missing, "lpscale's own solvers need a binary with MPI, as above; a command does not")
	}
	for _, program := range []string{"sbatch", "squeue", "scancel", "srun"} {
		if _, err := exec.LookPath(program); err != nil {
			const advice = "; to try Slurm on one machine, see slurm/cluster.sh"
			d.Missing = append(d.Missing, notFound(program).Error()+advice)
			return d
		}
	}
	// Without a configuration, Slurm's commands would search the network for a controller.
	if !slices.ContainsFunc(confPaths, host.Exists) && os.Getenv("SLURM_CONF")+os.Getenv("SLURM_CONF_SERVER") == "" {
		d.Missing = append(d.Missing, "no slurm.conf is in the usual places, so the controller was not asked; "+
			"set SLURM_CONF, or start a trial cluster with slurm/cluster.sh")
		return d
	}
	c := client{log: io.Discard}
	partitions, err := c.run(ctx, "sinfo", "--noheader", "--format=%P")
	if err != nil {
		message := "the controller does not answer (" + err.Error() + "); try later, or ask the cluster's staff"
		d.Missing = append(d.Missing, message)
		return d
	}
	d.Found = append(d.Found, "partitions: "+strings.Join(strings.Fields(partitions), ", "))
	if !host.HasMPICH() && !slices.Contains(allocation.Plugins(ctx), "pmix") {
		d.Missing = append(d.Missing, "srun has no pmix plugin; set slurm.launcher to mpirun")
	}
	return d
}

const (
	trialMinutes = 5
	findingsPath = "slurm/findings.json"
)

// Try queues one short job on two nodes with the settings of a sweep, waits for it, and returns what
// the site did with them. The job works in a folder beside the sweep's, which is kept only if there
// is a problem.
func Try(ctx context.Context, sweep harness.Sweep) ([]harness.Finding, error) {
	if !Wanted(sweep) {
		return nil, fault.Requestf("the sweep has no runs on Slurm; set its backend to slurm")
	}
	if findings := readiness(sweep); findings != nil {
		return findings, nil
	}
	parent := filepath.Dir(filepath.Clean(string(sweep.Folder)))
	if err := os.MkdirAll(parent, 0o777); err != nil {
		return nil, atomicfile.Explain(parent, err)
	}
	dir, err := os.MkdirTemp(parent, "doctor-")
	if err != nil {
		return nil, atomicfile.Explain(parent, err)
	}
	sweep.Folder = store.Folder(dir)
	findings, err := try(ctx, sweep)
	if err != nil || harness.Problems(findings) == 0 {
		return findings, errors.Join(err, os.RemoveAll(dir))
	}
	fmt.Fprintf(sweep.Log, "The trial's script and logs are in %s.\n", dir)
	return findings, nil
}

// readiness returns what keeps the sweep's ranks from starting at all, if anything does.
func readiness(sweep harness.Sweep) []harness.Finding {
	if err := sweep.Ready(); err != nil {
		return []harness.Finding{{Topic: "world size", Text: err.Error(), Problem: true}}
	}
	return nil
}

func try(ctx context.Context, sweep harness.Sweep) ([]harness.Finding, error) {
	sweep.Out = sweep.Log // the job is progress here, not a result
	s, unlock, err := begin(ctx, sweep)
	if err != nil {
		return nil, err
	}
	defer unlock()
	limits := harness.Finding{Topic: "time limit", Text: "a run that hangs is ended before its job is"}
	if problem := s.timeoutProblem(); problem != "" {
		limits.Text, limits.Note = problem, true
	}
	j, err := s.sbatch(ctx, trialRequest(s.Plan))
	if reason := fullQueue(err); reason != "" {
		return nil, fmt.Errorf("no job was queued, as %s; try again when some jobs have ended", reason)
	}
	if err != nil {
		return nil, err
	}
	s.patience = waitPatience
	if j, err = s.awaitTrial(ctx, j); err != nil || j.isLive() {
		s.patience = submitPatience
		err = errors.Join(err, s.cancel(context.WithoutCancel(ctx), j))
	}
	if err != nil {
		return nil, err
	}
	return append(s.trialFindings(ctx, j), limits), nil
}

// trialRequest sizes a job of two nodes, filled as the sweep's largest jobs would fill them.
func trialRequest(p *plan.Plan) request {
	settings := slurmBackends(p.Config)[0].Slurm
	q := request{task: doctorTask, nodes: 2, limit: min(settings.Time, trialMinutes)}
	for _, s := range p.Series {
		need := s.Largest().Resources()
		q.cpus = max(q.cpus, need.CPUs)
		q.perNode = max(q.perNode, need.Processes)
	}
	usual := 2 // enough to tell whether ranks are bound
	if q.cpus > 1 {
		usual = 1
	}
	q.perNode = min(q.perNode, cmp.Or(settings.TasksPerNode, usual))
	q.tasks = q.nodes * q.perNode
	return q
}

// awaitTrial returns the job once it has ended, or is found unable to start.
func (s *submitter) awaitTrial(ctx context.Context, j queued) (queued, error) {
	last, stuckFor := "", 0
	for interval := baseDelay / 2; stuckFor < stuckPolls; interval = min(interval*5/4, 10*baseDelay) {
		jobs, err := s.queue(ctx)
		if err != nil {
			return j, err
		}
		now, ok := jobFor(jobs, doctorTask)
		if !ok {
			now = queued{entry: j.entry, state: "COMPLETED"}
		}
		j = s.checkReservation(ctx, now)
		if !j.isLive() {
			break
		}
		if line := j.describe(); line != last {
			last = line
			fmt.Fprintln(s.Log, line)
		}
		if j.isStuck() {
			stuckFor++
		} else {
			stuckFor = 0
		}
		if err := sleep(ctx, interval); err != nil {
			return j, err
		}
	}
	return j, nil
}

// trialFindings reads what the job found, or else says why it found nothing.
func (s *submitter) trialFindings(ctx context.Context, j queued) []harness.Finding {
	problem := func(topic, format string, args ...any) []harness.Finding {
		return []harness.Finding{{Topic: topic, Text: fmt.Sprintf(format, args...), Problem: true}}
	}
	if j.isLive() {
		return problem("job", "a job of two nodes cannot start: %s; %s", cmp.Or(j.reason, j.state), j.obstacle())
	}
	// NFS may take a moment to show another node's file.
	for range 5 {
		_, _ = os.ReadDir(s.folder.Path("slurm")) // only to refresh its cache
		var findings []harness.Finding
		if data, err := os.ReadFile(s.folder.Path(findingsPath)); err == nil && json.Unmarshal(data, &findings) == nil {
			return findings
		}
		if sleep(ctx, baseDelay) != nil {
			break
		}
	}
	log := s.folder.Path(doctorTask.logPath(j.ID))
	if !host.Exists(log) && j.state != "CANCELLED" {
		return problem("shared files", "the job left no log in %s, so the nodes do not share that folder; "+
			"give --out a folder on a shared file system", filepath.Dir(s.dir))
	}
	state, reason := finalState(log)
	return problem("job", "it ended as %s: %s; check slurm.setup, and that it loads the libraries of this binary",
		state, text.OneLine(reason))
}

// serveTrial is the work of the trial's job.
func serveTrial(ctx context.Context, folder store.Folder, log io.Writer) error {
	c, err := readSnapshot(folder)
	if err != nil {
		return err
	}
	p, err := plan.NewInJob(c, 0)
	if err != nil {
		return err
	}
	ctx, stop := allocation.WithDeadline(ctx, min(p.JobTime(), trialMinutes*time.Minute))
	defer stop()
	sweep := harness.Sweep{Plan: p, Folder: folder, Out: log, Log: log}
	data, err := json.Marshal(sweep.Examine(ctx, 2, allocation.Count("SLURM_NTASKS_PER_NODE")))
	if err != nil {
		return err
	}
	return atomicfile.Write(folder.Path(findingsPath), data)
}
