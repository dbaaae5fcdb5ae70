package build

import (
	"context"
	"fmt"
	"hash/crc32"
	"os"
	"slices"
	"strings"

	"lpscale/harness/internal/invoke"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/lazy"
	"lpscale/internal/list"
	"lpscale/internal/proc"
	"lpscale/internal/text"
)

// preparer is what a Tracker knows of the prepare steps that it has run.
type preparer struct {
	// last is the key of the step that ran last.
	last string
	// sources has, by key, the files that each step read when it last ran.
	sources map[string][]file
	// labels has a series for each build that a step has left, with the way in which that build is called.
	labels map[string]string
	// unsteady marks, by a step's key, the paths that it makes otherwise each time. A step is absent until it is tried.
	unsteady map[string]map[string]bool
}

// step is a command's prepare step for one run. Two runs have the same key if the step would do the same for both.
type step struct {
	proc.Command
	key string
}

// newStep returns the step with its problem in a folder that does not exist, so that the key does not depend on the
// results folder, and the problem is not taken for one of the step's sources.
func newStep(r plan.Run) step { return newStepIn(os.DevNull, r) }

func newStepIn(results store.Folder, r plan.Run) step {
	if !r.Series.IsPrepared() {
		return step{}
	}
	values := invoke.Run{Run: r, Results: results}.Values(0)
	values.Repeat = 1
	c := proc.Command{Argv: list.Map(r.Command.Prepare, r.Command.Filler(values)), Dir: r.Command.Dir}
	_, c.Env = r.Command.FillAll(values)
	c.Argv[0] = invoke.OnPath(c.Argv[0], c.Env, c.Dir)
	return step{Command: c, key: fmt.Sprintf("%q %q %q %q", c.Argv, c.Env, r.Command.Params, c.Dir)}
}

// Preparation returns the program and arguments of a command's prepare step.
func Preparation(results store.Folder, r plan.Run) []string { return newStepIn(results, r).Argv }

// Prepare runs a command's prepare step, unless it was the last one to run. Any other step may have overwritten
// any part of its work.
func (t *Tracker) Prepare(ctx context.Context, r plan.Run) error {
	if t == nil || !r.Series.IsPrepared() || newStep(r).key == t.last {
		return nil
	}
	_, err := t.runStep(ctx, r)
	return err
}

// runStep runs the prepare step of a run, and returns those of the run's files that it has written.
func (t *Tracker) runStep(ctx context.Context, r plan.Run) (written []file, err error) {
	s := newStep(r)
	sources, words := t.listSources(s)
	before := map[string]file{}
	for _, f := range slices.Concat(sources, t.list(r)) {
		before[f.Path] = f
	}
	t.last = ""
	log := t.Folder.Path("logs", fmt.Sprintf("prepare-%08x.log", crc32.ChecksumIEEE([]byte(s.key))))
	if t.WriteProblem != nil {
		if err := t.WriteProblem(r); err != nil {
			return nil, err
		}
	}
	command := newStepIn(t.Folder, r).Command
	if _, err := invoke.Logged(ctx, command, log); err != nil {
		return nil, fmt.Errorf("prepare (%s): %w; see %s", text.Shell(command.Argv...), err, log)
	}
	t.last = s.key
	if t.OnPrepare != nil {
		t.OnPrepare()
	}
	files := t.list(r)
	sources, _ = t.listSources(s)
	isWritten := func(f file) bool { return f.stamp != before[f.Path].stamp || f.Hash != before[f.Path].Hash }
	for _, f := range slices.Concat(files, sources) {
		t.isMade[f.Path] = t.isMade[f.Path] || isWritten(f)
	}
	for _, f := range files {
		if scope := t.scope(r, f.File); t.isMade[f.Path] && (isWritten(f) || t.expected[scope] == "") {
			t.expected[scope] = f.Hash
		}
	}
	t.sources[s.key] = slices.DeleteFunc(sources, func(source file) bool {
		return slices.ContainsFunc(files, func(f file) bool { return f.Path == source.Path })
	})
	t.warnOfSameProgram(r, files, words)
	return list.Filter(files, isWritten), nil
}

// buildVariable matches the variables that make and the compilers read without being told to.
var buildVariable = lazy.Compile(`^(\w*FLAGS|CC|CXX|FC|LDLIBS)$`)

// warnOfSameProgram says so where two series would time one program in one way, as when make finds nothing to do.
// stepWords are the words of the step's command line and scripts.
func (t *Tracker) warnOfSameProgram(r plan.Run, files []file, stepWords []string) {
	values := r.Series.Largest().Values(0)
	argv, env := r.Command.FillAll(values)
	env = slices.DeleteFunc(env, func(assignment string) bool {
		name, _, _ := strings.Cut(assignment, "=")
		return buildVariable().MatchString(name) || slices.Contains(stepWords, name)
	})
	call := fmt.Sprint(t.summarize(files), argv, env, r.Command.FillTemplates(values), r.Command.Dir,
		r.Series.On.Name, r.Series.On.Setting(), r.Series.Options, r.Series.Layout)
	if r.Problem != nil {
		call += r.Problem.Content
	}
	label := r.Series.Largest().Label()
	if other := t.labels[call]; other != "" && other != label {
		t.warnf("prepare left the same program for %s and for %s; unless it makes their data, have it build "+
			"anew each time, as make -B does", min(other, label), max(other, label))
	}
	t.labels[call] = label
}

func (t *Tracker) warnf(format string, args ...any) {
	if t.Warn != nil {
		t.Warn(fmt.Sprintf(format, args...))
	}
}
