package checkout

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/internal/build"
	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/launch"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/git"
	"lpscale/internal/host"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// isInWorkingTree reports whether an absolute path leads to the user's own files. The folder of results may lie among
// those, and does not count.
func (s *Sweeper) isInWorkingTree(path string) bool {
	relative, isWithin := s.relativePath(path)
	if !isWithin {
		return false
	}
	results, _ := s.relativePath(string(s.folder))
	isInCommits := strings.HasPrefix(relative+"/", filepath.Join(results, "commits")+"/")
	return !isInCommits && (relative != results || results == ".")
}

var (
	// loaderVariable matches the variables through which programs find code without being told to.
	loaderVariable = lazy.Compile(`^(\w*LIBRARY_PATH|LD_PRELOAD|PYTHON(PATH|HOME)|PERL5?LIB|RUBYLIB|R_LIBS\w*|` +
		`(CLASS|NODE_|LUA_C?|MATLAB|JULIA_LOAD_|C|V|\w+_INCLUDE_|PKG_CONFIG_|CMAKE_PREFIX_)PATH|JULIA_PROJECT|` +
		`\w*FLAGS|CC|CXX|FC|LDLIBS|MAKEFILES|BASH_ENV|GOWORK|CARGO_TARGET_DIR)$`)
	identifier = lazy.Compile(`\w+`)
	comment    = lazy.Compile(`(?m)(^|\s)#.*$`)
	assignment = lazy.Compile(`^\s*(?:export\s+)?(\w+)\s*[:?]?=\s*"?([^\s";]+)"?\s*$`)
	// reference matches a variable of a shell or of make, or the home folder.
	reference = lazy.Compile(`\$(\w+|\{\w+\}|\(\w+\))|\B~/`)
	ownFolder = lazy.Compile(`\$\(dirname "?\$\{?(0|BASH_SOURCE(\[0\])?)\}?"?\)|\$\{0%/\*\}`)
	// quotedStart matches the quoted start of a path, as in "/home/me"/app.
	quotedStart = lazy.Compile(`"([^\s"]+)"/`)
)

// reach reads a command and its scripts, to find a way from the copy into the working tree.
type reach struct {
	workspace
	// folders has the command's folder, and then those that it changes to.
	folders []string
	// env has the command's own variables, and assigned those that its scripts set.
	env      []string
	assigned map[string]string
	// splitting has the splittingPath of each of the command's own variables.
	splitting map[string]string
	isSeen    map[string]bool
	usesMake  bool
	// previous is the last word that was checked.
	previous string
}

// checkCommands refuses a sweep that is seen to reach the working tree even after its words have been rewritten.
func (w workspace) checkCommands() error {
	for _, c := range w.commands() {
		if err := w.checkCommand(c); err != nil {
			return err
		}
	}
	for _, b := range w.config.AllBackends() {
		if b.Queued() {
			if err := w.newReach(w.config.Dir).checkWords(b.Slurm.Setup, w.config.Dir, nil); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w workspace) newReach(dir string) *reach {
	return &reach{
		workspace: w,
		folders:   []string{w.pathInCopy(dir, dir)},
		assigned:  map[string]string{},
		splitting: map[string]string{},
		isSeen:    map[string]bool{},
	}
}

func (w workspace) checkCommand(c *config.Command) error {
	r := w.newReach(c.Dir)
	words := slices.Concat(c.Prepare, c.Argv)
	for _, v := range c.Env {
		r.env = append(r.env, v.Name+"="+w.rewriteWord(v.Text, c.Dir))
		r.splitting[v.Name] = w.splittingPath(v.Text, c.Dir)
		words = append(words, v.Text)
	}
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); loaderVariable().MatchString(name) {
			if err := r.checkVariable(name); err != nil {
				return err
			}
		}
	}
	for _, t := range c.Templates {
		path := host.Abs(c.Dir, t.File)
		if err := r.checkScript(w.pathInCopy(path, path)); err != nil {
			return err
		}
	}
	err := r.checkWords(words, c.Dir, c.Params)
	for i := 0; i < len(r.folders) && r.usesMake; i++ { // the list grows
		for _, name := range []string{"GNUmakefile", "makefile", "Makefile"} {
			err = cmp.Or(err, r.checkCode(filepath.Join(r.folders[i], name)))
		}
	}
	return err
}

// checkWords checks the words of a command that the configuration runs in dir.
func (r *reach) checkWords(words []string, dir string, params config.Values) error {
	for _, word := range words {
		moved := r.rewriteWord(word, dir)
		splitting := r.splittingPath(word, dir)
		for _, p := range params {
			if strings.Contains(moved, "{"+p.Name+"}") {
				splitting = cmp.Or(splitting, r.splittingPath(p.Text, dir))
			}
			moved = strings.ReplaceAll(moved, "{"+p.Name+"}", r.rewriteWord(p.Text, dir))
		}
		if isLine := strings.ContainsAny(word, " \t") && pathEnd(word, dir) < len(word); isLine && splitting != "" {
			return splitError(splitting, "the line "+text.Quote(word))
		}
		if err := r.checkLines(moved, "the word "+text.Quote(word)); err != nil {
			return err
		}
	}
	return nil
}

// splitError refuses a path that a shell would split, as rm would then remove something else.
func splitError(path, where string) error {
	return fault.Requestf("the path %s cannot stand in %s, as a shell would split it; pass the path as a word of its "+
		"own, or keep the repository and --out in folders whose paths have no spaces or punctuation",
		text.OneLine(path), where)
}

// checkQuoting refuses a line that uses a variable without quotes, if rewriting has made its value split.
func (r *reach) checkQuoting(line, what string) error {
	for _, at := range reference().FindAllStringIndex(line, -1) {
		path := r.splitting[strings.Trim(line[at[0]:at[1]], "${}()")]
		if path != "" && strings.Count(line[:at[0]], `"`)%2 == 0 {
			return splitError(path, what+" without quotes")
		}
	}
	return nil
}

// checkVariable checks a variable that the command inherits.
func (r *reach) checkVariable(name string) (err error) {
	_, isOwn := host.LookupEnv(r.env, name)
	if isOwn || slices.Contains([]string{"PATH", "PWD", "OLDPWD", "_"}, name) ||
		slices.Contains(git.LocalVariables, name) {
		return nil
	}
	replacePaths(os.Getenv(name), r.folders[0], func(path string) string {
		if filepath.IsAbs(path) && r.isInWorkingTree(path) {
			err = r.refuse("the variable "+name, path, "unset it, or set it under the command's env, "+
				"where paths are changed to lead into each checkout")
		}
		return path
	})
	return err
}

func (w workspace) refuse(what, path, fix string) error {
	return fault.Requestf("%s leads to %s in your working tree, so the commit %s would not be measured with its own "+
		"files; %s", what, text.OneLine(path), w.Commit.Short(), fix)
}

// relativeFix is the advice for a path that lpscale cannot rewrite.
const relativeFix = "use a path relative to the command's dir, or pass the full path as a word of the command"

// expand fills in the variables whose values are known.
func (r *reach) expand(line string) string {
	line = reference().ReplaceAllStringFunc(line, func(written string) string {
		switch name := strings.Trim(written, "${}()"); name {
		case "~/":
			return host.Getenv(r.env, "HOME") + "/"
		case "PATH", "PWD", "OLDPWD", "_":
			return written
		default:
			return cmp.Or(r.assigned[name], host.Getenv(r.env, name), written)
		}
	})
	return quotedStart().ReplaceAllString(line, "$1/")
}

// checkLines checks each path and name in a word or a script.
func (r *reach) checkLines(source, what string) (err error) {
	for line := range strings.Lines(source) {
		for _, name := range identifier().FindAllString(line, -1) {
			if _, isAssigned := r.assigned[name]; !isAssigned && !strings.Contains(line, name+"=") && name != "HOME" {
				err = cmp.Or(err, r.checkVariable(name))
			}
		}
		err = cmp.Or(err, r.checkQuoting(line, what))
		line = r.expand(line)
		if m := assignment().FindStringSubmatch(line); m != nil {
			r.assigned[m[1]] = m[2]
		}
		replacePaths(line, r.folders[0], func(word string) string {
			if err == nil {
				err = r.checkWord(word, what)
			}
			return word
		})
	}
	return err
}

// checkWord checks what a word leads to as a path, and as a program on the PATH.
func (r *reach) checkWord(word, what string) error {
	isNewFolder := slices.Contains([]string{"cd", "pushd", "-C"}, r.previous)
	r.previous = word
	for _, folder := range r.folders {
		path := joinUncleaned(folder, word)
		if r.isInWorkingTree(path) && (filepath.IsAbs(word) || hasEntry(path)) {
			return r.refuse(what, path, relativeFix)
		}
		if isNewFolder && hasEntry(path) && !slices.Contains(r.folders, filepath.Clean(path)) {
			r.folders = append(r.folders, filepath.Clean(path))
		}
		if err := r.checkCode(path); err != nil {
			return err
		}
	}
	r.usesMake = r.usesMake || filepath.Base(word) == "make"
	if strings.Contains(word, "/") || r.isSeen[word] {
		return nil
	}
	r.isSeen[word] = true
	program := invoke.Executable(word, r.env, r.folders[0])
	if filepath.IsAbs(program) && r.isInWorkingTree(program) {
		return r.refuse(text.Quote(word)+" on the PATH", program, "have prepare build it and name it by a relative "+
			"path, or put a copy from outside the repository first on the PATH")
	}
	return r.checkCode(program)
}

// checkCode checks a file if it is a script or a makefile of the user's.
func (r *reach) checkCode(path string) error {
	if !host.IsFile(path) || !build.IsOwnCode(path) {
		return nil
	}
	return r.checkScript(path)
}

func (r *reach) checkScript(path string) error {
	path = filepath.Clean(path)
	if r.isSeen[path] || launch.FileWords(path) == nil {
		return nil
	}
	r.isSeen[path] = true
	data, _ := os.ReadFile(path) // FileWords has just read it
	source := ownFolder().ReplaceAllLiteralString(comment().ReplaceAllString(string(data), "$1"), filepath.Dir(path))
	return r.checkLines(source, "a path in "+text.OneLine(strings.TrimPrefix(path, r.root+"/")))
}

// checkRuns refuses runs whose records show code of the working tree, such as a library that a program was linked to.
func (w workspace) checkRuns() error {
	runs, _ := w.Folder.Load() // the sweep reports a folder that cannot be read
	for _, id := range slices.Sorted(maps.Keys(runs.Records)) {
		for _, f := range runs.Records[id].Provenance.Files {
			isCode := f.Role == store.ProgramFile || f.Role == store.CodeFile
			if isCode && w.isInWorkingTree(f.Path) && !runs.Records[id].Provenance.Started.Before(host.ProgramStart) {
				_, err := w.Folder.Retire(runs.Attempts())
				return cmp.Or(err, os.RemoveAll(w.Folder.Path("summary.json")),
					w.refuse("the program's "+text.Quote(f.Name), f.Path,
						"have prepare build the program in the checkout"))
			}
		}
	}
	return nil
}
