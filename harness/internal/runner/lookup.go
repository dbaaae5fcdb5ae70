package runner

import (
	"os/exec"
	"path/filepath"
	"strings"

	"lpscale/harness/internal/launch"
	"lpscale/harness/plan"
)

// programPath finds the program of a command's run.
func programPath(r plan.Run) (string, error) {
	argv, env := r.Command.FillAll(r.Placeholders(r.Resources().Threads, 1))
	program := onPath(argv[0], env, r.Command.Dir)
	if strings.Contains(program, "/") && !filepath.IsAbs(program) {
		program = filepath.Join(r.Command.Dir, program)
	}
	return exec.LookPath(program)
}

// lookUp replaces the names of a command's program, and of that behind its launcher, where env has a PATH.
// A launcher would search that one and the harness its own, and so start one program and examine another.
func lookUp(argv, env []string, dir string) {
	argv[0] = onPath(argv[0], env, dir)
	if within := launch.FindWithin(argv, dir); within.Program > 0 {
		argv[within.Launcher] = onPath(argv[within.Launcher], env, dir)
		argv[within.Program] = onPath(argv[within.Program], env, dir)
	}
}

// onPath returns the file that a name stands for on the PATH of env, and otherwise the name.
func onPath(name string, env []string, dir string) string {
	for _, assignment := range env {
		list, ok := strings.CutPrefix(assignment, "PATH=")
		if !ok || strings.Contains(name, "/") {
			continue
		}
		for _, folder := range filepath.SplitList(list) {
			if !filepath.IsAbs(folder) {
				folder, _ = filepath.Abs(filepath.Join(dir, folder)) // it fails only without a working folder
			}
			if path, err := exec.LookPath(filepath.Join(folder, name)); err == nil {
				return path
			}
		}
	}
	return name
}
