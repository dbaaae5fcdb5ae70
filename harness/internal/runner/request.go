package runner

import (
	"cmp"
	"os"
	"os/exec"
	"strconv"

	"lpscale/harness/internal/launch"
	"lpscale/internal/fault"
	"lpscale/internal/host"
)

// request says how the run's ranks are to be started.
func (j job) request() launch.Request {
	on := j.Series.On
	r := launch.Request{Launcher: on.Slurm.Launcher, Ranks: j.Ranks(), Bind: on.Bind()}
	switch {
	case on.Queued():
		r.RanksPerNode = on.Slurm.TasksPerNode
		r.CPUsPerRank = on.Slurm.CPUsPerTask
	case on.MPI.Launcher != nil:
		r.Launcher = on.MPI.Launcher[0]
		r.Custom = on.MPI.Launcher
	case on.OnThisMachine():
		r.Launcher = "mpirun"
		r.Cores = host.Cores()
	default: // in the user's own allocation
		r.RanksPerNode = envCount("SLURM_NTASKS_PER_NODE")
		r.CPUsPerRank = cmp.Or(envCount("SLURM_CPUS_PER_TASK"), 1)
	}
	return r
}

// launcherReady checks that the launcher is there, and has room for the ranks.
func (j job) launcherReady() error {
	if j.Series.On.Queued() {
		return nil // a job's setup lines may yet bring it
	}
	r := j.request()
	if err := FindLauncher(r.Launcher); err != nil {
		return err
	}
	if tasks := envCount("SLURM_NTASKS"); r.Custom == nil && tasks > 0 && tasks < r.Ranks {
		return fault.Requestf("L=%d takes %d ranks, but this allocation has %d tasks; "+
			"ask for more with --nodes and --ntasks-per-node", j.Workers, r.Ranks, tasks)
	}
	return nil
}

// FindLauncher returns an error if an MPI launcher is not installed.
func FindLauncher(program string) error {
	if _, err := exec.LookPath(program); err != nil {
		return fault.Requestf("the MPI launcher %q was not found; "+
			"install Open MPI (Debian: openmpi-bin), load its module, or set mpi.launcher", program)
	}
	return nil
}

// envCount returns the number in an environment variable, or 0.
func envCount(name string) int {
	n, _ := strconv.Atoi(os.Getenv(name))
	return n
}
