package runner

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"lpscale/harness/internal/launch"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/proc"
	"lpscale/solver"
)

// program times a user's program, under an MPI launcher or alone. Its output is kept whatever happens.
type program struct{ job }

func (j program) ready() error {
	if j.Series.On.Queued() {
		return nil // a job's setup lines may yet bring the program
	}
	if _, err := programPath(j.Run); err != nil {
		return fault.Requestf("cannot run the command: %w; build it, or correct argv, whose paths are relative to %s",
			err, j.Run.Command.Dir)
	}
	if j.Launches() {
		return j.launcherReady()
	}
	return nil
}

func (j program) command() (proc.Command, error) {
	argv, env := j.Run.Command.Fill(j.Workers, j.Ranks(), j.Repeat)
	c := proc.Command{Argv: argv}
	if j.Launches() {
		request := j.request()
		for _, v := range j.Run.Command.Env {
			request.Export = append(request.Export, v.Name)
		}
		c = launch.Command(request, argv)
	} else if j.Series.Layout == solver.Threads {
		c.Env = []string{fmt.Sprint("OMP_NUM_THREADS=", j.Workers)}
	}
	c.Env = append(c.Env, env...)
	c.Dir = j.Run.Command.Dir
	return c, nil
}

func (j program) run(ctx context.Context, record *store.Record) (solver.Result, error) {
	ctx, cancel := j.withTimeout(ctx)
	defer cancel()
	record.Provenance.Revision = ""
	record.Provenance.Go = ""
	if j.Launches() {
		record.Provenance.Binding = j.Series.On.Bind()
		if nodes := os.Getenv("SLURM_JOB_NODELIST"); nodes != "" {
			record.Provenance.Hosts = []string{nodes}
		}
	}
	isLocal := !j.Launches() || j.Series.On.OnThisMachine()
	record.Oversubscribed = isLocal && max(j.Workers, j.Ranks()) > host.Cores()

	command, err := j.command()
	if err != nil {
		return solver.Result{}, err
	}
	wall, err := j.start(ctx, command, record)
	if err != nil {
		return solver.Result{}, err
	}
	return solver.Result{}, j.readOutput(record, wall.Seconds())
}

// programPath finds the program of a command's run.
func programPath(r plan.Run) (string, error) {
	argv, _ := r.Command.Fill(r.Workers, r.Ranks(), r.Repeat)
	program := argv[0]
	if strings.Contains(program, "/") && !filepath.IsAbs(program) {
		program = filepath.Join(r.Command.Dir, program)
	}
	return exec.LookPath(program)
}
