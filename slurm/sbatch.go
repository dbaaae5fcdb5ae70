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
	if err := atomicfile.Write(s.folder.Path(q.scriptPath()), []byte(s.script(q))); err != nil {
		return queued{}, err
	}
	if dir := string(s.folder); strings.Contains(dir, "%") {
		// Slurm puts the working folder before a relative path, and only then fills in the patterns.
		args = append(args, "--output="+strings.ReplaceAll(dir, "%", "%%")+"/"+q.logPath("%j"))
	}
	var j queued
	err := s.retry(ctx, isTransient, func() (err error) {
		j, err = s.submitOnce(ctx, q, slices.Concat([]string{"--parsable"}, args, []string{q.scriptPath()}))
		return err
	})
	if errors.As(err, new(commandError)) && !isTransient(err) && fullQueue(err) == "" {
		return j, fault.Requestf("Slurm refused %s: %w; correct the slurm section of the configuration",
			s.Folder.Path(q.scriptPath()), err)
	}
	if err != nil {
		return j, err
	}
	fmt.Fprintf(s.Out, "Queued job %s for %s: %s, for at most %s.\n",
		j.ID, q.title(), text.Count(q.tasks, "task"), q.limit)
	j.Site = s.ledger.Site
	j.Dir = s.dir
	j.Nodes = q.mostNodes()
	j.Minutes = q.limit
	s.ledger.Jobs = append(s.ledger.Jobs, j.entry)
	return j, s.saveLedger()
}

func (s *submitter) runSbatch(ctx context.Context, args ...string) (string, error) {
	c := s.client
	c.given = s.chosenOptions()
	return c.run(ctx, "sbatch", args...)
}

// submitOnce calls sbatch. A call that fails, or prints no id, may have queued the job all the same.
func (s *submitter) submitOnce(ctx context.Context, q request, args []string) (queued, error) {
	out, err := s.runSbatch(ctx, args...)
	if e, ok := parseSubmitted(out); ok {
		e.task = q.task
		return queued{entry: e, state: "PENDING"}, nil
	}
	if err != nil && !errors.As(err, new(commandError)) {
		return queued{}, err
	}
	jobs, queueErr := s.queue(ctx)
	if queueErr != nil {
		// Only its text is kept, so that sbatch is not tried again: that might make a duplicate.
		return queued{}, errors.New(queueErr.Error())
	}
	if j, ok := jobFor(jobs, q.task); ok && !s.ledger.has(j) {
		return j, nil
	}
	if err == nil {
		err = fmt.Errorf("sbatch printed no job id, but %s; check the queue, then submit again",
			text.Quote(strings.TrimSpace(out)))
	}
	return queued{}, err
}

// isTransient reports whether sbatch failed because the controller was down or busy. Its other failures
// are refusals, which a site words as it likes.
func isTransient(err error) bool {
	return fullQueue(err) == "" && outputContains(err, transientPhrases...)
}

var transientPhrases = []string{
	"Unable to contact", "timed out", "Connection refused", "Connection reset", "Zero Bytes", "standby mode",
	"temporarily unavailable", "Transport endpoint", "Communication connection failure", "Unexpected message",
	"Rate limit", "rate limit", "Protocol authentication error", "Insane message length",
}

// sbatchRetries is in what sbatch prints before it tries again by itself, for two minutes.
const sbatchRetries = "retrying"

// fullQueue says why there is no room for another job at present, or returns nothing for another error.
func fullQueue(err error) string {
	switch {
	case outputContains(err, "MaxSubmit", "GrpSubmit", "SubmitJobLimit"):
		return "you have as many jobs as the site allows"
	case outputContains(err, "queue full", "unable to accept job", "creation temporarily disabled"):
		return "the cluster's queue is full (MaxJobCount)"
	default:
		return ""
	}
}
