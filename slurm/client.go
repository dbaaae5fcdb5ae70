package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
	"time"

	"lpscale/internal/allocation"
	"lpscale/internal/fault"
	"lpscale/internal/sbatch"
	"lpscale/internal/text"
)

// baseDelay is the first delay before a Slurm command is retried. Later ones double.
var baseDelay = time.Second

// The patience of the commands, in seconds.
const (
	statusPatience = 1
	submitPatience = 15
	waitPatience   = 12 * 60 * 60
)

// client runs Slurm's commands in a results folder.
type client struct {
	dir string
	// given are the options of sbatch that the site's defaults must not override.
	given sbatch.Options
	log   io.Writer
	// patience is how long a command that fails is tried again, in units of baseDelay.
	patience int
	// answers, unless it is nil, keeps the output of each command, which is then not run again.
	answers map[string]string
}

// commandError holds the output of a Slurm command that failed.
type commandError struct{ program, output string }

func (r commandError) Error() string {
	var errorLines []string
	for line := range strings.Lines(r.output) {
		if strings.Contains(line, "error") {
			errorLines = append(errorLines, strings.TrimSpace(line))
		}
	}
	if len(errorLines) == 0 {
		return r.program + " failed: " + text.RelevantLine(r.output)
	}
	return strings.Join(errorLines, "; ")
}

// outputContains reports whether err is a commandError whose output contains one of the phrases.
func outputContains(err error, phrases ...string) bool {
	r, ok := errors.AsType[commandError](err)
	return ok && slices.ContainsFunc(phrases, func(p string) bool { return strings.Contains(r.output, p) })
}

// run runs a Slurm command once and returns its standard output.
func (c client) run(ctx context.Context, program string, args ...string) (string, error) {
	line := text.Shell(append([]string{program}, args...)...)
	if out, ok := c.answers[line]; ok {
		return out, nil
	}
	call, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	stderr := watched{stop: cancel}
	out, err := allocation.Call{Dir: c.dir, Given: c.given, Stderr: &stderr}.Run(call, program, args...)
	failure := commandError{program: program, output: out + stderr.text.String()}
	switch {
	case err == nil && out == "" && outputContains(failure, transientPhrases...):
		// With --clusters, squeue exits 0 whether or not that cluster answers.
		return "", failure
	case err == nil:
		if c.answers != nil {
			c.answers[line] = out
		}
		return out, nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", notFound(program)
	case errors.Is(call.Err(), context.DeadlineExceeded):
		return "", commandError{program: program, output: "timed out"}
	default:
		return "", failure
	}
}

// watched is a command's standard error. It stops an sbatch that has begun to wait for room in the queue.
type watched struct {
	text bytes.Buffer
	stop func()
}

func (w *watched) Write(p []byte) (int, error) {
	w.text.Write(p)
	if output := w.text.String(); strings.Contains(output, sbatchRetries) &&
		fullQueue(commandError{output: output}) != "" {
		w.stop()
	}
	return len(p), nil
}

func notFound(program string) error {
	return fault.Requestf("%s was not found; run this on a login node of a Slurm cluster, or load its module", program)
}

// retry repeats call, with exponential backoff, while it returns an error that may pass.
func (c client) retry(ctx context.Context, mayPass func(error) bool, call func() error) error {
	left := time.Duration(c.patience) * baseDelay
	for wait := baseDelay; ; wait = min(2*wait, 60*baseDelay) {
		err := call()
		if !mayPass(err) {
			return err
		}
		if left <= 0 {
			return fmt.Errorf("the Slurm controller does not answer (%w); "+
				"no job or run is lost, so repeat the command when it is back", err)
		}
		fmt.Fprintf(c.log, "The Slurm controller does not answer (%v); trying again in %s, for up to %s.\n",
			err, wait, left)
		if err := sleep(ctx, wait); err != nil {
			return err
		}
		left -= wait
	}
}

// persist runs a command that may be repeated freely, through any failure but those that print one
// of the harmless phrases.
func (c client) persist(ctx context.Context, harmless []string, program string, args ...string) (string, error) {
	var out string
	failed := func(err error) bool { return errors.As(err, new(commandError)) }
	err := c.retry(ctx, failed, func() (err error) {
		if out, err = c.run(ctx, program, args...); outputContains(err, harmless...) {
			return nil
		}
		return err
	})
	return out, err
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
