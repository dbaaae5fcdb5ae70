package checkout

import (
	"os"
	"path/filepath"
	"strings"

	"lpscale/internal/host"
	"lpscale/internal/lazy"
)

// maxLinks ends the walk along links that form a loop.
const maxLinks = 40

// locate follows an absolute path as the system would, until it enters the folder top, whose own path has no links.
// It returns the rest of the path and true, or else the resolved path. Links within top are left alone, as each commit
// has its own. The path need not exist.
func locate(top, path string) (string, bool) {
	at := "/"
	rest := strings.Split(path, "/")
	for links := 0; ; {
		if at == top {
			if relative := filepath.Join(".", filepath.Join(rest...)); filepath.IsLocal(relative) {
				return relative, true
			}
		}
		if len(rest) == 0 {
			return at, false
		}
		next := filepath.Join(at, rest[0])
		rest = rest[1:]
		target, err := os.Readlink(next)
		if err != nil || links == maxLinks {
			at = next
			continue
		}
		links++
		rest = append(strings.Split(target, "/"), rest...)
		if filepath.IsAbs(target) {
			at = "/"
		}
	}
}

// relativePath makes an absolute path relative to the repository's top folder, and reports whether it lies inside.
func (s *Sweeper) relativePath(path string) (string, bool) { return locate(string(s.Repository), path) }

// pathInCopy returns the copy's counterpart of a path in the repository. For any other path it returns the fallback.
func (w workspace) pathInCopy(path, fallback string) string {
	if relative, ok := w.relativePath(path); ok && filepath.IsAbs(path) {
		return filepath.Join(w.root, relative)
	}
	return fallback
}

// separators end a path within a shell's command line, an option or a list of folders.
const separators = " \t\r\n=:,;'\"`()<>|&"

var (
	// optionPrefix matches what may stand right before a path, as in -I/usr/include or @/tmp/arguments.
	optionPrefix = lazy.Compile(`^(-[A-Za-z]|@)[/.]`)
	changesDir   = lazy.Compile(`(^|[\s;&(])(cd|pushd|-C)\s`)
)

// replacePaths changes each part of a text that could be a path from the folder dir.
func replacePaths(s, dir string, change func(path string) string) string {
	var out strings.Builder
	for previous := ""; s != ""; {
		start := len(s) - len(strings.TrimLeft(s, separators))
		start += max(0, len(optionPrefix().FindString(s[start:]))-1)
		gap := s[:start]
		end := start + pathEnd(s[start:], dir)
		path := s[start:end]
		// In $(pwd)/app, "$top"/app and http://app, the slash starts no path.
		isTail := strings.HasSuffix(strings.TrimRight(gap, `"`), ")") || gap == "`" && previous != "" ||
			gap == `"` && strings.Contains(previous, "$") || gap == ":" && strings.HasPrefix(path, "//")
		previous, s = path, s[end:]
		if path != "" && (!isTail || !filepath.IsAbs(path)) {
			path = change(path)
		}
		out.WriteString(gap + path)
	}
	return out.String()
}

// pathEnd returns the length of the path with which a text starts. A separator belongs to the path if there is a file
// with such a name.
func pathEnd(s, dir string) int {
	const maxName = 255
	end := strings.IndexAny(s+" ", separators)
	if !strings.Contains(s[:end], "/") {
		return end
	}
	for i := end + 1; i <= min(len(s), end+maxName); i++ {
		if i < len(s) && !strings.ContainsRune(separators+"/", rune(s[i])) {
			continue
		}
		if hasEntry(joinUncleaned(dir, s[:i])) {
			end = i + strings.IndexAny(s[i:]+" ", separators)
		} else if i < len(s) && s[i] == '/' {
			break
		}
	}
	return end
}

// joinUncleaned is filepath.Join for a path that may be absolute. It keeps each "..", whose meaning depends on links.
func joinUncleaned(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return dir + "/" + path
}

// rewriteWord rewrites a word of a command that runs in dir. A path into the repository must lead into the copy, or
// every commit would run the working tree's program. A relative path out of the repository must lead where it did.
func (w workspace) rewriteWord(word, dir string) string {
	return replacePaths(word, dir, func(path string) string {
		moved := w.rewritePath(path, word, dir)
		// A variable or a quoted name may follow the slash, and programs such as rsync heed it.
		if strings.HasSuffix(path, "/") && !strings.HasSuffix(moved, "/") {
			moved += "/"
		}
		return moved
	})
}

// rewritePath rewrites one path of a word.
func (w workspace) rewritePath(path, word, dir string) string {
	own, isDirWithin := w.relativePath(dir)
	relative, isWithin := w.relativePath(joinUncleaned(dir, path))
	if !filepath.IsAbs(path) {
		staysWithin := isDirWithin && filepath.IsLocal(filepath.Join(own, path))
		if staysWithin || !strings.Contains(path, "/") || changesDir().MatchString(word) {
			return path
		}
	}
	switch {
	case isWithin:
		return filepath.Join(w.root, relative)
	case !strings.HasPrefix(path, "../") || !strings.HasPrefix(word, "../") && !host.Exists(relative):
		return path
	}
	// The keys of stored runs hold the path as it was written, if that leads to the same place.
	if same, _ := w.relativePath(filepath.Join(dir, path)); same == relative {
		return filepath.Join(dir, path)
	}
	return relative
}

// splittingPath returns a path that rewriteWord puts into a word, and that a shell would split or expand otherwise than
// the path that was written. It returns nothing if there is none.
func (w workspace) splittingPath(word, dir string) (found string) {
	special := func(path string) string {
		return strings.Map(func(r rune) rune {
			if strings.ContainsRune(separators+`$*?[\`, r) {
				return r
			}
			return -1
		}, path)
	}
	replacePaths(word, dir, func(path string) string {
		if moved := w.rewritePath(path, word, dir); special(moved) != special(path) && special(moved) != "" {
			found = moved
		}
		return path
	})
	return found
}
