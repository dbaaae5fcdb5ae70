package slurm

import (
	"context"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/internal/allocation"
	"lpscale/internal/host"
	"lpscale/internal/sbatch"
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
	c := client{env: sbatch.Environment(nil), log: io.Discard}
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
