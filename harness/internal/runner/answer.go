package runner

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/printed"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/proc"
	"lpscale/internal/text"
)

// solutionFile is the file to which a run is to write its x. Its path is empty where the command has none.
type solutionFile struct{ name, path string }

func (j program) solutionFile(nodes int) solutionFile {
	if j.Command.Solution == "" {
		return solutionFile{}
	}
	dir := j.Command.Dir
	if j.Command.HasFreshFolder() {
		dir = j.workFolder()
	}
	name := j.Command.Filler(j.Values(nodes))(j.Command.Solution)
	return solutionFile{name: name, path: filepath.Join(dir, name)}
}

// longAgo is the time of change that marks a file as left by an earlier run.
var longAgo = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// age marks the file, so that an earlier run's answer cannot pass for the next one's.
func (f solutionFile) age() error {
	if f.path != "" && !filepath.IsLocal(f.name) {
		return fmt.Errorf("solution %s is outside the working folder; name a file within it", text.Quote(f.name))
	}
	if err := os.Chtimes(f.path, time.Time{}, longAgo); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func (f solutionFile) read(cols int) ([]float64, error) {
	if info, err := os.Stat(f.path); err != nil || info.ModTime().Equal(longAgo) {
		return nil, fmt.Errorf("the program wrote nothing to %s; correct solution", text.Quote(f.name))
	}
	return printed.Point(f.path, cols)
}

// judge reads the answer of a run that has gone well so far, and has it verified.
func (j program) judge(ctx context.Context, record *store.Record, nodes int) error {
	if record.Status != store.OK || !j.Series.IsSolvingProgram() {
		return nil
	}
	claim, err := printed.Claim(j.Folder, record, j.Command)
	if err != nil && j.Command.IsPreset() {
		err = fmt.Errorf("%s gave no answer that its preset can read; see its log, and set objective if args change "+
			"what it prints", j.Series.Solver)
	}
	if err != nil {
		return j.explain(record, err)
	}
	if file := j.solutionFile(nodes); file.path != "" && !claim.DeniesOptimum() {
		if claim.X, err = file.read(j.Problem.Shape.Cols); err != nil {
			return err
		}
	}
	if _, err := j.problems.get(j.Problem); err != nil {
		return err
	}
	return j.problems.judge.DecideOutside(ctx, record, claim, j.Command.Tolerance, j.answers[j.Problem.Data()])
}

// explain replaces the error of a run that has ended without an answer with the program's own words, if it has any.
func (j program) explain(record *store.Record, err error) error {
	if reason := printed.Reason(j.Folder, record, j.Command); reason != "" {
		return fmt.Errorf("%s gave no answer; it says %s", j.Series.Solver, text.Quote(reason))
	}
	return err
}

// subtractReading takes the time of reading the problem out of a good run's.
func subtractReading(record *store.Record, reading float64) {
	record.Seconds = max(record.Seconds-reading, record.Clock.Resolution())
	record.LaunchSeconds = reading
	if reading > 20*record.Seconds && reading > 0.05 {
		record.Warnings = append(record.Warnings, "read_only took about as long as the whole run, or longer, "+
			"so the time that is left is mostly noise; check that it only reads the file")
	}
}

// timeReading returns the wall time of the command's read_only, or 0 if it has none. Each run has a reading of its
// own just before it, so that the noise of both shows in the intervals.
func (j program) timeReading(ctx context.Context, run proc.Command, nodes int) (seconds float64, err error) {
	if j.Command.ReadOnly == nil {
		return 0, nil
	}
	l, err := j.OwnLauncher(ctx)
	if err != nil {
		return 0, err
	}
	argv, env := j.FillReadOnly(nodes)
	c := j.Under(l, argv, env)
	c.Dir, c.Stdin = run.Dir, run.Stdin
	limited, cancel := j.withTimeout(ctx, 1)
	defer cancel()
	reading := &store.Record{Log: strings.TrimSuffix(j.log, ".log") + ".read.log"}
	usage, err := invoke.Logged(limited, c, j.Folder.Path(reading.Log))
	// A preset may have no other way to stop after reading than to run into an error.
	if _, hasExited := errors.AsType[proc.ExitError](err); hasExited && j.Command.IsPreset() && limited.Err() == nil {
		err = nil
	}
	if errors.As(err, new(fault.Fatal)) {
		return 0, err
	}
	if err != nil {
		return 0, fmt.Errorf("read_only: %w", err)
	}
	if claim, err := printed.Claim(j.Folder, reading, j.Command); err == nil && claim.Objective != nil {
		return 0, errors.New("read_only has solved the problem; give a command line that stops after reading it")
	}
	return usage.Wall.Seconds(), os.Remove(j.Folder.Path(reading.Log))
}
