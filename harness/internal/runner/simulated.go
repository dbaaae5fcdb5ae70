package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/printed"
	"lpscale/harness/internal/simgrid"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/proc"
	"lpscale/internal/text"
	"lpscale/solver"
)

// simulated predicts a user's MPI program with SimGrid. It shares the program runner's way with arguments
// and output.
type simulated struct{ program }

func (j simulated) ready(ctx context.Context) error {
	if _, err := simgrid.Version(ctx); err != nil {
		return err
	}
	if j.ComesLater() {
		return nil
	}
	path, err := j.Find()
	if err == nil {
		_, err = simgrid.Examine(path)
	}
	return err
}

func (j simulated) simulation(dir string) simgrid.Simulation {
	return simgrid.Simulation{Cluster: j.Series.On.Sim.Cluster, Ranks: j.Ranks(), Dir: dir}
}

func (j simulated) command(context.Context) (proc.Command, error) {
	return j.commandOf(j.simulation(filepath.Join(os.TempDir(), "lpscale"))), nil
}

func (j simulated) commandOf(s simgrid.Simulation) proc.Command {
	argv, env := j.Fill(s.Nodes())
	if path, err := invoke.ProgramPath(j.Run.Run); err == nil {
		argv[0] = path // smpirun does not search for it
	}
	return proc.Command{Argv: s.Argv(argv), Env: s.Env(env), Dir: j.Command.Dir}
}

func (j simulated) run(ctx context.Context, record *store.Record) (solver.Result, error) {
	path, err := j.Find()
	if err != nil {
		return solver.Result{}, err
	}
	if record.Provenance.MPI, err = simgrid.Version(ctx); err != nil {
		return solver.Result{}, err
	}
	if record.Warnings, err = simgrid.Examine(path); err != nil {
		return solver.Result{}, err
	}
	if j.Series.On.Sim.Factors != nil {
		record.Warnings = append(record.Warnings, "SimGrid does not use the profile's calibration of collectives")
	}
	// smpirun splits paths at spaces, which a results folder may have.
	dir, err := os.MkdirTemp("", "lpscale-")
	if err != nil {
		return solver.Result{}, fault.Fatal{Cause: err}
	}
	defer os.RemoveAll(dir)
	s := j.simulation(dir)
	var shared []string
	_, env := j.Fill(s.Nodes())
	s.Libraries, shared = simgrid.OwnLibraries(ctx, path, j.Command.Dir, env)
	record.Warnings = slices.Concat(record.Warnings, shared, s.Warnings())
	if err := s.Prepare(); err != nil {
		return solver.Result{}, fault.Fatal{Cause: err}
	}
	limited, cancel := j.withTimeout(ctx, 1)
	defer cancel()
	err = j.inWorkspace(record, j.commandOf(s), s.Nodes(), func(c proc.Command) error {
		_, err := j.start(limited, c, record)
		return err
	})
	log := s.Log()
	if err == nil {
		if err = j.readTime(record, log); err == nil {
			err = j.judge(ctx, record, s.Nodes())
		}
	} else if cause := simgrid.Cause(log); cause != "" && limited.Err() == nil {
		err = fmt.Errorf("%w SimGrid says: %s", err, cause)
	} else if exit, ok := errors.AsType[proc.ExitError](err); ok && exit.ExitStatus() > 128 {
		err = fmt.Errorf("under SimGrid the program was ended by a signal (%v), as after an MPI error or a crash; "+
			"try it under a real MPI", syscall.Signal(exit.ExitStatus()-128))
	}
	j.tidy(record, err)
	return solver.Result{}, cmp.Or(err, appendTo(j.Folder.Path(record.Log), log))
}

// readTime takes the program's own time, or else SimGrid's.
func (j simulated) readTime(record *store.Record, log string) error {
	whole, err := simgrid.Seconds(log)
	if err == nil {
		err = printed.Result(j.Folder, record, j.Command, whole)
	}
	record.LaunchSeconds = 0
	switch {
	case err != nil || record.Status != store.OK:
		return err
	case record.Seconds > 1.01*whole+1e-6 && j.Command.Rate == "":
		return fmt.Errorf("the program printed %s s, but its whole simulated run took %s s; "+
			"have it take its time from MPI_Wtime, in seconds", text.Amount(record.Seconds), text.Amount(whole))
	case record.Seconds == 0:
		return errors.New("the simulated time is 0; give the program more work")
	}
	return nil
}

func appendTo(path, content string) error {
	f, err := os.OpenFile(path, os.O_APPEND|os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = f.WriteString(content)
	return errors.Join(err, f.Close())
}
