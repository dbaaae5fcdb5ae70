package pack

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/launch"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/list"
)

// rehearse plans the copy as a colleague would who has supplied the files that are left out. It warns of each path that
// is missing or leads outside.
func (s *Study) rehearse(ctx context.Context, copied store.Folder) (err error) {
	for _, f := range s.LeftOut {
		if link := copied.Path(f.Name); s.layout.place(f.path) != "" && host.Exists(f.path) && !host.Exists(link) {
			if err := cmp.Or(os.MkdirAll(filepath.Dir(link), 0o777), os.Symlink(f.path, link)); err != nil {
				return err
			}
			defer func() { err = errors.Join(err, os.Remove(link)) }()
		}
	}
	s.checkAbsolute()
	top := host.Abs(".", string(copied))
	p, planErr := unlessInterrupted(ctx, func() (*plan.Plan, error) {
		c, err := config.Read(filepath.Join(top, store.ConfigFile), config.Overrides{})
		if err != nil {
			return nil, err
		}
		return plan.New(ctx, c)
	})
	if planErr != nil {
		s.warnf("the packed sweep cannot be planned: %s", replacePath(planErr.Error(), top, "."))
		return ctx.Err()
	}
	for _, series := range p.Series {
		for _, r := range series.Cases() {
			if series.IsProgram() {
				s.checkPaths(top, r)
			}
		}
	}
	return nil
}

// checkPaths warns of the paths in a run's command that led somewhere in the original, and do not in the copy.
func (s *Study) checkPaths(top string, r plan.Run) {
	c := r.Command
	values := r.Values(1)
	argv, env := c.FillAll(values)
	words := slices.Concat(argv, env, list.Map(c.Prepare, c.Filler(values)))
	from, _ := host.Within(top, c.Dir)
	inputs, _ := c.InputFiles(values) // the plan has found them
	for _, name := range namesIn(words) {
		place := filepath.Join(from, name)
		// The system applies a ".." after the links, but a path that was absolute has had it applied before them.
		existed := host.Exists(s.layout.origin(from)+"/"+name) || host.Exists(s.layout.origin(place))
		path := filepath.Join(top, place)
		switch {
		case filepath.IsAbs(name) || strings.HasPrefix(name, "~/"): // checkAbsolute has seen it
		case !filepath.IsLocal(place):
			s.warnOfOutside("a command", name)
		case host.Exists(path) && !c.HasFreshFolder():
		case (existed || strings.Contains(name, "/")) && s.isWritten(place):
			if !host.Exists(filepath.Dir(path)) && c.Prepare == nil {
				s.warnf("the pack lacks the folder of the output %s; make it before a rerun", place)
			}
		case existed && !host.Exists(path):
			s.warnf("the pack lacks %s, which a command names; if a rerun needs it, list its files in inputs, "+
				"run the sweep and pack again", place)
		case c.HasFreshFolder() && !c.IsPreset() && host.Exists(path) && s.wasAbsolute(place) &&
			!invoke.IsCode(path) && !slices.Contains(inputs, name):
			s.warnf("%s is now named by a relative path, which a run's fresh folder lacks; "+
				"list it in the inputs of the packed sweep", place)
		}
	}
}

// namesIn returns what could be paths in some words, which may be options, lists of folders or a shell's commands.
func namesIn(words []string) (names []string) {
	for _, word := range words {
		for _, part := range append(launch.ScriptWords(word), word) {
			names = append(names, strings.FieldsFunc(part, func(r rune) bool { return r == '=' || r == ':' })...)
		}
	}
	return list.Ascending(names)
}

// maxScriptBytes limits how much of a script or a template is searched for paths.
const maxScriptBytes = 1 << 20

// checkAbsolute warns of the paths that only this machine is likely to have, and that the copy still names: in its
// configuration, or in the scripts and templates, which are packed as they are.
func (s *Study) checkAbsolute() {
	check := func(where string, words ...string) {
		for _, path := range namesIn(words) {
			dir := filepath.Dir(path)
			isHere := filepath.IsAbs(path) && dir != "/" && !systemFolder().MatchString(path) &&
				(host.Exists(path) || filepath.Dir(dir) != "/" && host.Exists(dir))
			if isHere || strings.HasPrefix(path, "~/") {
				s.warnOfOutside(where, path)
			}
		}
	}
	check("the configuration", scalarsOf(s.portableTree())...)
	var templates []string
	for _, c := range s.commands {
		_, others := c.ReadFiles()
		templates = append(templates, others...)
	}
	for _, f := range s.included {
		if invoke.IsCode(f.path) || slices.Contains(templates, f.path) {
			check(f.Name, launch.ScriptWords(string(host.ReadStart(f.path, maxScriptBytes)))...)
		}
	}
}

func (s *Study) warnOfOutside(where, path string) {
	s.warnf("%s names %s by a path that leads outside the pack; correct it before a rerun elsewhere", where, path)
}

// isWritten reports whether the runs or their prepare steps write the file at a place of the copy.
func (s *Study) isWritten(place string) bool {
	for _, r := range s.runs.Records {
		if slices.ContainsFunc(r.Provenance.Files, func(f store.File) bool {
			return (f.IsCreated || f.IsMade || f.Writes > 0) && s.layout.place(f.Path) == place
		}) {
			return true
		}
	}
	return false
}

// wasAbsolute reports whether the original's commands name a place of the copy by an absolute path.
func (s *Study) wasAbsolute(place string) bool {
	return slices.ContainsFunc(namesIn(scalarsOf(s.tree)), func(name string) bool {
		return filepath.IsAbs(name) && s.layout.place(name) == place && place != "."
	})
}

func (s *Study) warnf(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(s.Warnings, warning) {
		s.Warnings = append(s.Warnings, warning)
	}
}

// unlessInterrupted returns at once when ctx ends, as the hashing of large files does not. So work must write nothing.
func unlessInterrupted[T any](ctx context.Context, work func() (*T, error)) (*T, error) {
	var result *T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		return result, err
	}
}
