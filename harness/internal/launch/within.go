package launch

import (
	"bytes"
	"os"
	"os/exec"
	"slices"
	"strings"

	"lpscale/internal/host"
	"lpscale/internal/lazy"
)

// Within says whether a user's command starts ranks itself.
type Within struct {
	// Named is set where an argument names a launcher, and InScript where a script among them does.
	Named, InScript bool
	// Launcher and Program are the places in argv of the launcher and of what it starts. Program is 0
	// if they are not known.
	Launcher, Program int
}

// FindWithin looks for a launcher in a command line whose paths are relative to dir.
func FindWithin(argv []string, dir string) Within {
	var w Within
	w.Named = slices.ContainsFunc(split(strings.Join(argv, " ")), IsLauncher)
	w.InScript = !w.Named && slices.ContainsFunc(words(argv, dir), IsLauncher)
	at := slices.IndexFunc(argv, func(word string) bool { return !strings.Contains(word, " ") && IsLauncher(word) })
	if at < 0 || slices.Contains(argv, ":") {
		return w
	}
	for i := at + 1; i < len(argv); i++ {
		if takesWord().MatchString(argv[i]) {
			i++
		} else if executable(argv[i], dir) != "" {
			w.Launcher, w.Program = at, i
			break
		}
	}
	return w
}

// takesWord matches the launchers' options whose values may also be the names of programs.
var takesWord = lazy.Compile(`^--?(bind-to|map-by|rank-by|cpu-bind|launcher|launcher-exec|bootstrap|` +
	`x|f|H|host|hosts|hostfile|machinefile|J|job-name|w|p)$`)

// MaxScriptBytes is the size above which a file is taken for data.
const MaxScriptBytes = 256 << 10

// FileWords is ScriptWords for a small text file. Any other file has no words.
func FileWords(path string) []string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > MaxScriptBytes {
		return nil
	}
	data, err := os.ReadFile(path)
	if err != nil || bytes.Contains(data, []byte{0}) {
		return nil
	}
	return ScriptWords(string(data))
}

// words lists the words of a command line, and then those of the scripts that it names, without comments.
func words(argv []string, dir string) []string {
	all := slices.Concat(argv, split(strings.Join(argv, " ")))
	for i, word := range slices.Clone(all) {
		path := executable(word, dir)
		if isScript().MatchString(word) {
			path = host.InDir(dir, word)
		} else if i > 0 && !strings.Contains(word, "/") {
			continue // a word that happens to be the name of a script on the path
		}
		all = append(all, FileWords(path)...)
	}
	return all
}

var (
	isScript = lazy.Compile(`\.(sh|bash|zsh|csh|py|pl)$`)
	comment  = lazy.Compile(`(?m)(^|\s)#.*$`)
	word     = lazy.Compile(`[\w./][\w./+-]*`)
)

func split(text string) []string { return word().FindAllString(text, -1) }

// ScriptWords returns the words of a script or of a shell's command line, without its comments.
func ScriptWords(script string) []string { return split(comment().ReplaceAllString(script, "")) }

// executable returns the path of the program that a word names, or nothing.
func executable(word, dir string) string {
	if strings.Contains(word, "/") {
		word = host.InDir(dir, word)
	}
	path, _ := exec.LookPath(word) // empty if there is none
	return path
}
