// Package slurm runs a sweep as batch jobs: one for each worker count, and one for the report.
// The stored runs decide what is done; Slurm is asked only what is in its queue.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// baseDelay is the first delay before a Slurm command is retried. Later ones double.
var baseDelay = time.Second

// client runs Slurm's commands in a results folder.
type client struct {
	dir string
	env []string
	log io.Writer
	// tries limits the attempts at a command while the controller does not answer; 0 means no limit.
	tries int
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
		return r.program + " failed: " + text.TellingLine(r.output)
	}
	return strings.Join(errorLines, "; ")
}

// outputContains reports whether err is a commandError whose output contains one of the phrases.
func outputContains(err error, phrases ...string) bool {
	r, ok := errors.AsType[commandError](err)
	return ok && slices.ContainsFunc(phrases, func(p string) bool { return strings.Contains(r.output, p) })
}

// isTransient reports whether the controller was down or busy, so that the same call may work later.
func isTransient(err error) bool {
	return outputContains(err,
		"Unable to contact", "timed out", "Connection refused", "Zero Bytes", "temporarily unavailable",
		"standby mode", "Transport endpoint", "Communication connection failure")
}

// isSubmitLimit reports whether the user has as many jobs as the site allows, counting other sweeps'.
func isSubmitLimit(err error) bool {
	return outputContains(err, "MaxSubmit", "GrpSubmit", "SubmitJobLimit")
}

// run runs a Slurm command once and returns its standard output.
func (c client) run(ctx context.Context, program string, args ...string) (string, error) {
	call, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(call, program, args...)
	cmd.Dir = c.dir
	cmd.Env = c.env
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	cmd.WaitDelay = time.Second
	switch err := cmd.Run(); {
	case err == nil:
		return stdout.String(), nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", notFound(program)
	case call.Err() != nil:
		return "", commandError{program: program, output: "timed out"}
	default:
		return "", commandError{program: program, output: stdout.String() + stderr.String()}
	}
}

func notFound(program string) error {
	return fault.Requestf("%s was not found; run this on a login node of a Slurm cluster, or load its module", program)
}

// retry repeats call, with exponential backoff, while it returns a transient error.
func (c client) retry(ctx context.Context, call func() error) error {
	for try, wait := 1, baseDelay; ; try, wait = try+1, min(2*wait, 60*baseDelay) {
		err := call()
		if !isTransient(err) {
			return err
		}
		if try == c.tries {
			return fmt.Errorf("the Slurm controller does not answer (%w); "+
				"no job or run is lost, so repeat the command when it is back", err)
		}
		fmt.Fprintf(c.log, "The Slurm controller does not answer; trying again in %s.\n", wait)
		if err := sleep(ctx, wait); err != nil {
			return err
		}
	}
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

// environment returns this process's environment without the variables of a surrounding job and
// those that would change what Slurm's commands do or print. Site defaults are kept unless one of
// the directives sets the same option, because in sbatch a variable overrides a directive.
func environment(directives []string) []string {
	kept := []string{"SLURM_CONF", "SLURM_CONF_SERVER", "SLURM_CLUSTERS", "SLURM_JWT", "SLURM_MPI_TYPE"}
	for _, name := range []string{"account", "partition", "qos", "constraint", "reservation", "clusters", "wckey"} {
		if !slices.ContainsFunc(directives, func(d string) bool { return strings.HasPrefix(d, "--"+name) }) {
			kept = append(kept, "SBATCH_"+strings.ToUpper(name))
		}
	}
	prefixes := []string{
		"SLURM_", "SBATCH_", "SRUN_", "SQUEUE_", "SCANCEL_", "SACCT_",
		"PMIX_", "PMI_", "OMPI_COMM_WORLD_",
	}
	return slices.DeleteFunc(os.Environ(), func(assignment string) bool {
		name, _, _ := strings.Cut(assignment, "=")
		return slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(name, p) }) &&
			!slices.Contains(kept, name) && !strings.HasPrefix(name, "PMIX_MCA_")
	})
}
