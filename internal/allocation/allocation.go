// Package allocation asks Slurm about the site, and about the job that this process runs in. Where
// Slurm does not answer, each function says that it does not know.
package allocation

import (
	"cmp"
	"context"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"lpscale/internal/lazy"
	"lpscale/internal/sbatch"
)

// Job returns the id of the surrounding job, or nothing.
func Job() string { return os.Getenv("SLURM_JOB_ID") }

// Count returns the number in one of the job's variables, or 0.
func Count(name string) int {
	n, _ := strconv.Atoi(os.Getenv(name))
	return n
}

// Call is how one of Slurm's programs is started. The zero value suits a query.
type Call struct {
	Dir string
	// Given are the sbatch options that the site's defaults must not override.
	Given sbatch.Options
	// Stderr, unless it is nil, gets the standard error, which is otherwise part of the output.
	Stderr io.Writer
}

// Run runs one of Slurm's programs and returns its output. Every query goes through it, so that none is changed by the
// user's variables, such as SQUEUE_PARTITION. Times are printed as seconds since 1970.
func (c Call) Run(ctx context.Context, program string, args ...string) (string, error) {
	var out strings.Builder
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.WaitDelay = time.Second // a site's wrapper may leave a child that holds the output open
	cmd.Dir = c.Dir
	cmd.Env = sbatch.Environment(c.Given)
	if program != "sbatch" { // a job would inherit the variable
		cmd.Env = append(cmd.Env, "SLURM_TIME_FORMAT=%s")
	}
	cmd.Stdout = &out
	cmd.Stderr = cmp.Or(c.Stderr, cmd.Stdout)
	err := cmd.Run()
	return out.String(), err
}

// query returns what a command prints, or nothing if it fails. Some versions of srun answer on standard error.
func query(ctx context.Context, program string, args ...string) string {
	ctx, cancel := context.WithTimeout(ctx, 20*time.Second)
	defer cancel()
	out, err := Call{}.Run(ctx, program, args...)
	if err != nil {
		return ""
	}
	return out
}

var pluginName = lazy.Compile(`\b(none|pmi2|pmix(_v\d+)?|cray_\w+|openmpi)\b`)

// Plugins lists the values that srun takes for --mpi, or nothing if they are not known.
func Plugins(ctx context.Context) []string {
	return pluginName().FindAllString(query(ctx, "srun", "--mpi=list"), -1)
}

var mpiDefault = lazy.Compile(`(?m)^MpiDefault\s*=\s*(\w+)`)

// DefaultPlugin returns the MpiDefault of slurm.conf, or nothing if the site has set none.
func DefaultPlugin(ctx context.Context) string {
	m := mpiDefault().FindStringSubmatch(query(ctx, "scontrol", "show", "config"))
	if m == nil || m[1] == "none" {
		return ""
	}
	return m[1]
}

// NodeSize returns the CPUs and the cores of the job's smallest node, or zeros.
func NodeSize(ctx context.Context) (cpus, cores int) {
	nodes := os.Getenv("SLURM_JOB_NODELIST")
	if nodes == "" {
		return 0, 0
	}
	out := query(ctx, "sinfo", "--noheader", "--Node", "--nodes="+nodes, "--format=%c %X %Y")
	for line := range strings.Lines(out) {
		fields := strings.Fields(line)
		if len(fields) != 3 {
			continue
		}
		// A field that is no number counts as 0.
		own, _ := strconv.Atoi(fields[0])
		sockets, _ := strconv.Atoi(fields[1])
		perSocket, _ := strconv.Atoi(fields[2])
		if own > 0 && (cpus == 0 || own < cpus) {
			cpus = own
			cores = min(own, sockets*perSocket)
		}
	}
	return cpus, cores
}

var jobState = lazy.Compile(`(?m)^state=([A-Z_]+)`)

// IsEnding reports whether Slurm has begun to end or requeue the surrounding job.
func IsEnding(ctx context.Context) bool {
	m := jobState().FindStringSubmatch(query(ctx, "squeue",
		"--noheader", "--states=all", "--jobs="+Job(), "--format=state=%T"))
	return m != nil && slices.Contains([]string{"COMPLETING",
		"CANCELLED", "PREEMPTED", "NODE_FAIL", "TIMEOUT", "PENDING", "REQUEUED"}, m[1])
}
