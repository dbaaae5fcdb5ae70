package invoke

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/internal/launch"
	"lpscale/harness/plan"
	"lpscale/internal/host"
	"lpscale/internal/lazy"
)

// ProgramPath finds the program of a command's run.
func ProgramPath(r plan.Run) (string, error) {
	argv, env := r.Command.FillAll(r.Placeholders(r.Resources().Threads, 1))
	return find(argv[0], env, r.Command.Dir)
}

// Executable returns the path of the program that a name stands for in a command, or nothing.
func Executable(name string, env []string, dir string) string {
	path, _ := find(name, env, dir)
	return path
}

func find(name string, env []string, dir string) (string, error) {
	program := OnPath(name, env, dir)
	if strings.Contains(program, "/") {
		program = host.InDir(dir, program)
	}
	return exec.LookPath(program)
}

// lookUp replaces the names of a command's program, and of that behind its launcher, where env has a PATH.
// A launcher would search that one and the harness its own, and so start one program and examine another.
func lookUp(argv, env []string, dir string) {
	argv[0] = OnPath(argv[0], env, dir)
	if within := launch.FindWithin(argv, dir); within.Program > 0 {
		argv[within.Launcher] = OnPath(argv[within.Launcher], env, dir)
		argv[within.Program] = OnPath(argv[within.Program], env, dir)
	}
}

// OnPath returns the file that a name stands for on the PATH of env, and otherwise the name.
func OnPath(name string, env []string, dir string) string {
	if strings.Contains(name, "/") {
		return name
	}
	list, _ := host.LookupEnv(env, "PATH")
	for _, folder := range filepath.SplitList(list) {
		if path, err := exec.LookPath(filepath.Join(host.Abs(dir, folder), name)); err == nil {
			return path
		}
	}
	return name
}

// locatePrograms makes the paths of programs and scripts absolute, for a run in a fresh folder. So it does with any
// file among the further arguments of a preset, whose user has not asked for that folder.
func (r Run) locatePrograms(argv []string) {
	command := r.Command
	for i, word := range argv {
		path := filepath.Join(command.Dir, word)
		isProgram := strings.Contains(word, "/")
		if i > 0 {
			isProgram = host.IsFile(path) && (IsCode(path) || command.IsPreset())
		}
		if isProgram && !filepath.IsAbs(word) && !r.isTemplate(word) {
			argv[i] = path
		}
	}
}

var sourceName = lazy.Compile(`\.(sh|bash|zsh|csh|py|pl|rb|jl|[Rr]|m|js|lua|awk|jar|go)$`)

// HasSourceName reports whether a file's name ends as that of a script does.
func HasSourceName(path string) bool { return sourceName().MatchString(path) }

// IsCode tells a program, a library or a script from data.
func IsCode(path string) bool {
	start := magic(path)
	return HasSourceName(path) || strings.HasPrefix(start, "#!") || start == "\x7fELF"
}

// IsBinary reports whether a file is a compiled program or library, of Linux or macOS.
func IsBinary(path string) bool {
	return slices.Contains([]string{"\x7fELF", "!<ar", "\xcf\xfa\xed\xfe", "\xca\xfe\xba\xbe"}, magic(path))
}

// magic returns the first four bytes of a file, or fewer.
func magic(path string) string { return string(host.ReadStart(path, 4)) }

// IsScript reports whether a file starts by naming its interpreter.
func IsScript(path string) bool { return strings.HasPrefix(magic(path), "#!") }
