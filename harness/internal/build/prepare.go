package build

import (
	"context"
	"fmt"
	"hash/crc32"

	"lpscale/harness/internal/invoke"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/proc"
	"lpscale/internal/text"
)

// Preparer runs the prepare steps of commands.
type Preparer struct {
	// Folder takes the logs.
	Folder store.Folder
	// OnChange is called after each step, which may have replaced any program.
	OnChange func()

	// made has the build that each step made, and last is the step that ran last.
	made map[string]store.Build
	last string
}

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
	c.Argv[0] = invoke.OnPath(c.Argv[0], c.Env, c.Dir)
	return c, fmt.Sprintf("%q %q %q", c.Argv, r.Command.Params, c.Dir)
}

// Preparation returns the program and arguments of a command's prepare step.
func Preparation(r plan.Run) []string {
	c, _ := preparation(r)
	return c.Argv
}

// Prepare runs a command's prepare step, unless what that made is still in place. Other parameters may have
// overwritten it. They have not if the program is as it was, and theirs was another.
func (p *Preparer) Prepare(ctx context.Context, r plan.Run) error {
	if !r.Series.IsPrepared() {
		return nil
	}
	command, key := preparation(r)
	made, isKnown := p.made[key]
	for other, build := range p.made {
		isKnown = isKnown && (other == key || build != made)
	}
	if key == p.last || isKnown && (Builds{}).Of(r) == made {
		return nil
	}
	log := p.Folder.Path("logs", fmt.Sprintf("prepare-%08x.log", crc32.ChecksumIEEE([]byte(key))))
	if _, err := invoke.Logged(ctx, command, log); err != nil {
		return fmt.Errorf("prepare (%s): %w; see %s", text.Shell(command.Argv...), err, log)
	}
	p.OnChange()
	if p.made == nil {
		p.made = map[string]store.Build{}
	}
	p.last = key
	p.made[key] = Builds{}.Of(r)
	return nil
}

// Prepared returns the build that a command's prepare step makes, and runs that if it has not yet.
func (p *Preparer) Prepared(ctx context.Context, r plan.Run) (store.Build, error) {
	_, key := preparation(r)
	if _, ok := p.made[key]; !ok {
		if err := p.Prepare(ctx, r); err != nil {
			return store.Build{}, err
		}
	}
	return p.made[key], nil
}
