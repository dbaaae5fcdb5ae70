package checkout

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"strings"

	"lpscale/internal/atomicfile"
	"lpscale/internal/git"
	"lpscale/internal/host"
	"lpscale/internal/lazy"
	"lpscale/internal/proc"
)

var (
	moduleLine = lazy.Compile(`(?m)^\s*module\s+"?([^\s"]+)`)
	// replacement matches the folder of a replace directive, if that is absolute or starts by going up.
	replacement = lazy.Compile(`(?m)=>\s*"?((?:\.\.|/)[^\s"]*)"?`)
)

// findModule returns the folder of this binary's module within the repository, or nothing.
func (s *Sweeper) findModule(ctx context.Context) string {
	info, ok := debug.ReadBuildInfo()
	files, _ := s.Files(ctx, "*go.mod") // without a list, there is no module
	for _, file := range files {
		data, _ := os.ReadFile(filepath.Join(string(s.Repository), file)) // a file that is gone names no module
		if m := moduleLine().FindSubmatch(data); ok && m != nil && string(m[1]) == info.Main.Path {
			return filepath.Dir(file)
		}
	}
	return ""
}

// goBuild returns the command that builds the copy's binary as this one was built.
func (w workspace) goBuild(binary string) proc.Command {
	c := proc.Command{Argv: []string{"go", "build", "-o", binary}, Dir: filepath.Join(w.root, w.module)}
	info, _ := debug.ReadBuildInfo() // findModule has read it
	for _, s := range info.Settings {
		switch {
		case s.Key == "-tags" || s.Key == "-gcflags":
			c.Argv = append(c.Argv, s.Key, s.Value)
		case (strings.HasPrefix(s.Key, "CGO_") || s.Key == "GOAMD64") && s.Value != "":
			c.Env = append(c.Env, s.Key+"="+s.Value)
		}
	}
	c.Argv = append(c.Argv, info.Path)
	return c
}

// absolutizeReplacements rewrites the replace directives in the copy's go.mod files, so that they name no folder of the
// working tree, and name modules outside the repository by absolute paths. A module with its own solver finds
// lpscale through such a directive.
func (w workspace) absolutizeReplacements(ctx context.Context) error {
	copied := git.Repository(w.root)
	files, err := copied.Files(ctx, "*go.mod")
	for _, file := range files {
		data, _ := os.ReadFile(filepath.Join(w.root, file)) // the build reports a file that it cannot read
		rewritten := replacement().ReplaceAllStringFunc(string(data), func(directive string) string {
			written := replacement().FindStringSubmatch(directive)[1]
			if !filepath.IsAbs(written) && filepath.IsLocal(filepath.Join(filepath.Dir(file), written)) {
				return directive
			}
			path := host.Abs(filepath.Join(string(w.Repository), filepath.Dir(file)), written)
			return "=> " + strconv.Quote(w.pathInCopy(path, path))
		})
		if rewritten != string(data) {
			err = errors.Join(err, copied.AssumeUnchanged(ctx, file),
				atomicfile.Write(filepath.Join(w.root, file), []byte(rewritten)))
		}
	}
	return err
}
