package build

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/launch"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/lazy"
	"lpscale/internal/list"
)

// file describes a file of a build as it is now. A file that is not there has no stamp, and may yet be written by the
// run.
type file struct {
	store.File
	stamp stamp
}

// lister collects the files of one command line.
type lister struct {
	*Tracker
	dir   string
	env   []string
	files []file
	// isListed also has the paths that are to be left out.
	isListed map[string]bool
}

func (t *Tracker) newLister(dir string, env []string) *lister {
	return &lister{Tracker: t, dir: dir, env: env, isListed: map[string]bool{}}
}

func (l *lister) absolute(name string) string { return host.Abs(l.dir, name) }

// list returns the files of a run's build: its program, those that its arguments and variables name, and the code
// behind them. The files in inputs, stdin and templates, and the problem, are part of the run's key instead.
func (t *Tracker) list(r plan.Run) []file {
	values := r.Values(invoke.Run{Run: r}.PlannedNodes())
	argv, env := r.Command.FillAll(values)
	fill := r.Command.Filler(values)
	l := t.newLister(r.Command.Dir, env)
	l.isListed[l.absolute(fill(r.Command.Output))] = true
	l.isListed[l.absolute(fill(r.Command.Solution))] = true
	for _, template := range r.Command.Templates {
		l.isListed[l.absolute(fill(template.Name))] = true
	}
	if path, err := invoke.ProgramPath(r); err == nil {
		l.add(argv[0], l.absolute(path), store.ProgramFile)
	}
	if at := launch.FindWithin(argv, l.dir).Program; at > 0 && !strings.Contains(argv[at], "/") {
		l.add(argv[at], invoke.Executable(argv[at], env, l.dir), store.CodeFile)
	}
	for _, name := range namesIn(slices.Concat(argv[1:], env)) {
		l.add(name, l.absolute(name), store.DataFile)
		l.addCodeCalled(name)
	}
	for i := 0; i < len(l.files); i++ { // the list grows
		l.addCodeBehind(l.files[i])
	}
	return l.files
}

// namesIn returns what could be the names of files in some words: each word, and the parts of one such as
// --input=data.txt or of a shell's command line.
func namesIn(words []string) []string {
	names := slices.Clone(words)
	for _, word := range words {
		if _, value, ok := strings.Cut(word, "="); ok {
			names = append(names, value)
		}
		names = append(names, launch.ScriptWords(word)...)
	}
	return names
}

// volatile matches the paths whose contents are not those of a file.
var volatile = lazy.Compile(`^/(dev|proc|sys)/`)

func (l *lister) add(name, path string, role store.FileRole) {
	if l.isListed[path] || path == "" || volatile().MatchString(path) {
		return
	}
	l.isListed[path] = true
	if slices.ContainsFunc(l.files, func(f file) bool { return f.Name == name && f.Role == store.ProgramFile }) {
		name = "./" + name // an argument has the name of a program on the PATH
	}
	f := file{File: store.File{Name: name, Path: path, Role: role}}
	now := l.contents.look(path, !l.isOutput(f.File))
	f.Hash, f.stamp = now.hash, now.stamp
	if now.isCode && role == store.DataFile {
		f.Role = store.CodeFile
	}
	l.files = append(l.files, f)
}

// systemFolder matches the paths of what the system provides. The files behind such a program are not followed.
var systemFolder = lazy.Compile(`^/(usr/(bin|sbin|lib\w*|share)|bin|sbin|lib\w*|etc)/`)

// addCodeBehind adds the libraries that an executable loads, and the scripts and programs that a script names.
func (l *lister) addCodeBehind(f file) {
	if f.Hash == "" || f.Role == store.DataFile || systemFolder().MatchString(f.Path) {
		return
	}
	now := l.contents.look(f.Path, true)
	for _, name := range now.needed {
		folders := slices.Concat(filepath.SplitList(host.Getenv(l.env, "LD_LIBRARY_PATH")), now.runPath)
		if strings.Contains(name, "/") {
			folders = []string{""}
		}
		for _, folder := range folders {
			if path := l.absolute(filepath.Join(folder, name)); host.IsFile(path) {
				l.addCode(name, path)
				break
			}
		}
	}
	// A script often finds a program beside itself, as in "$HERE/app", or after a cd.
	folders := append([]string{filepath.Dir(f.Path)}, list.Map(now.folders, l.absolute)...)
	for _, module := range now.modules {
		l.addCode(module+".py", filepath.Join(folders[0], module+".py"))
	}
	for _, word := range now.words {
		if !strings.Contains(word, "/") && !invoke.HasSourceName(word) {
			continue
		}
		l.addCode(word, l.absolute(word))
		for _, folder := range folders {
			l.addCode(strings.TrimPrefix(word, "/"), filepath.Join(folder, filepath.Base(word)))
		}
	}
}

// addCodeCalled adds the code that an argument names without its path: a program on the command's own PATH, or a
// Python module.
func (l *lister) addCodeCalled(name string) {
	if strings.Contains(name, "/") || name == "" {
		return
	}
	l.addCode(name+".py", l.absolute(name+".py"))
	if path := host.Getenv(l.env, "PATH"); path != os.Getenv("PATH") {
		for _, folder := range filepath.SplitList(path) {
			l.addCode(filepath.Join(folder, name), l.absolute(filepath.Join(folder, name)))
		}
	}
}

func (l *lister) addCode(name, path string) {
	isTaken := slices.ContainsFunc(l.files, func(f file) bool { return f.Name == name && f.stamp.exists() })
	if !isTaken && !systemFolder().MatchString(path) && host.IsFile(path) && invoke.IsCode(path) {
		l.add(name, path, store.CodeFile)
	}
}

// maxSources limits the files that a record lists as the sources of its prepare step.
const maxSources = 64

var (
	compiledName = lazy.Compile(`(?i)\.(c|cc|cpp|cxx|h|hh|hpp|cu|f|f77|f90|f95|go|rs)$`)
	// A makefile may name the sweep's own configuration, which changes whenever a count is added.
	documentName = lazy.Compile(`\.(ya?ml|md)$`)
	recipeName   = lazy.Compile(`^(GNUmakefile|[Mm]akefile|CMakeLists\.txt|.*\.mk)$`)
)

// IsOwnCode reports whether a file is a program, a script or a makefile that the system does not provide.
func IsOwnCode(path string) bool {
	return !systemFolder().MatchString(path) && !volatile().MatchString(path) &&
		(recipeName().MatchString(filepath.Base(path)) || invoke.IsCode(path))
}

// listSources returns the files that a prepare step is likely to read: those that it names, directly or in its
// scripts and makefiles, and the source files in its folder. It also returns the words of those scripts.
func (t *Tracker) listSources(s step) (files []file, words []string) {
	l := t.newLister(s.Dir, s.Env)
	add := func(name string) {
		path := l.absolute(name)
		if len(l.files) < maxSources && host.IsFile(path) && !systemFolder().MatchString(path) &&
			!documentName().MatchString(path) {
			l.add(name, path, store.SourceFile)
		}
	}
	words = namesIn(s.Argv)
	for _, name := range words {
		add(name)
	}
	entries, _ := os.ReadDir(s.Dir) // a folder that cannot be read fails the step
	for _, pattern := range []lazy.Regexp{recipeName, compiledName} {
		for _, entry := range entries {
			if pattern().MatchString(entry.Name()) {
				add(entry.Name())
			}
		}
	}
	for i := 0; i < len(l.files); i++ { // the list grows
		path := l.files[i].Path
		if now := t.contents.look(path, true); now.isCode || recipeName().MatchString(filepath.Base(path)) {
			words = append(words, now.words...)
			for _, name := range now.words {
				add(name)
			}
		}
	}
	return l.files, words
}
