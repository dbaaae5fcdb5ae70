package runner

import (
	"context"
	"fmt"
	"hash/crc32"

	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/proc"
	"lpscale/internal/text"
)

// preparation returns a command's prepare step for a run, and what identifies it.
func preparation(r plan.Run) (c proc.Command, key string) {
	values := r.Values(0)
	values.Repeat = 1
	fill := r.Command.Filler(values)
	for _, word := range r.Command.Prepare {
		c.Argv = append(c.Argv, fill(word))
	}
	_, c.Env = r.Command.FillAll(values)
	c.Dir = r.Command.Dir
	c.Argv[0] = onPath(c.Argv[0], c.Env, c.Dir)
	return c, fmt.Sprintf("%q %q %q", c.Argv, r.Command.Params, c.Dir)
}

// Preparation returns the program and arguments of a command's prepare step.
func Preparation(r plan.Run) []string {
	c, _ := preparation(r)
	return c.Argv
}

// prepare runs a command's prepare step, unless what that made is still in place. Other parameters may have
// overwritten it. They have not if the program is as it was, and theirs was another.
func (e *Executor) prepare(ctx context.Context, r plan.Run) error {
	if r.Command == nil || r.Command.Prepare == nil {
		return nil
	}
	command, key := preparation(r)
	made, isKnown := e.prepared[key]
	for other, build := range e.prepared {
		isKnown = isKnown && (other == key || build != made)
	}
	if key == e.lastPrepared || isKnown && (Builds{}).Of(r) == made {
		return nil
	}
	log := e.Folder.Path("logs", fmt.Sprintf("prepare-%08x.log", crc32.ChecksumIEEE([]byte(key))))
	if _, err := runLogged(ctx, command, log); err != nil {
		return fmt.Errorf("prepare (%s): %w; see %s", text.Shell(command.Argv...), err, log)
	}
	clear(e.Builds)
	clear(e.libraries)
	e.lastPrepared = key
	e.prepared[key] = Builds{}.Of(r)
	return nil
}

// Prepared returns the build that a command's prepare step makes, and runs that if it has not yet.
func (e *Executor) Prepared(ctx context.Context, r plan.Run) (store.Build, error) {
	e.job(r)
	_, key := preparation(r)
	if _, ok := e.prepared[key]; !ok {
		if err := e.prepare(ctx, r); err != nil {
			return store.Build{}, err
		}
	}
	return e.prepared[key], nil
}
