package slurm

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// sbatch writes the script for q, submits it and records the job in the ledger.
func (s *submitter) sbatch(ctx context.Context, q request, args ...string) (queued, error) {
	j := queued{entry: entry{Workers: q.workers}, state: "PENDING"}
	script := scriptPath(q.workers)
	if err := atomicfile.Write(s.folder.Path(script), []byte(s.script(q))); err != nil {
		return j, err
	}
	if dir := string(s.folder); strings.Contains(dir, "%") {
		// Slurm puts the working folder before a relative path, and only then fills in the patterns.
		args = append(args, "--output="+strings.ReplaceAll(dir, "%", "%%")+"/"+logPath(q.workers, "%j"))
	}
	c := s.client
	c.env = environment(q.directives(s.name, s.settings))
	// found looks for the job in the queue: sbatch may have queued it even if it failed or printed no ID.
	found := func() (bool, error) {
		live, err := s.live(ctx)
		match, ok := jobFor(live, q.workers)
		ok = ok && !slices.Contains(s.ledger.Jobs, match.entry)
		if ok {
			j = match
		}
		return ok, err
	}
	err := c.retry(ctx, func() error {
		out, err := c.run(ctx, "sbatch", slices.Concat([]string{"--parsable"}, args, []string{script})...)
		if e, ok := parseSubmitted(out); ok {
			j.ID, j.Cluster = e.ID, e.Cluster
			return nil
		}
		if err != nil && !isTransient(err) {
			return err
		}
		if ok, queueErr := found(); ok || queueErr != nil {
			return nonRetryable(queueErr)
		}
		if err == nil {
			err = fmt.Errorf("sbatch printed no job id, but %s; check the queue, then submit again",
				text.Quote(strings.TrimSpace(out)))
		}
		return err
	})
	if errors.As(err, new(commandError)) && !isTransient(err) && !isSubmitLimit(err) {
		return j, fault.Requestf("Slurm refused %s: %w; correct the slurm section of the configuration",
			s.Folder.Path(script), err)
	}
	if err != nil {
		return j, err
	}
	fmt.Fprintf(s.Out, "Queued job %s for %s: %s, for at most %s.\n",
		j.ID, baseName(q.workers), text.Count(q.tasks, "task"), q.limit(s.settings))
	s.ledger.Jobs = append(s.ledger.Jobs, j.entry)
	return j, s.saveLedger()
}

// nonRetryable returns an error with only the text of err, so that retry does not repeat the call:
// if the queue could not be checked, a second sbatch might make a duplicate.
func nonRetryable(err error) error {
	if err == nil {
		return nil
	}
	return errors.New(err.Error())
}
