package checkout

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"lpscale/internal/atomicfile"
)

// workspace is the temporary copy of one commit, whose top folder is root.
type workspace struct {
	*Sweeper
	*State
	root string
}

// create makes the copy. With mayReuse, it keeps a complete copy that an interrupted sweep has left, as that sweep's
// jobs may still be running in it.
func (w workspace) create(ctx context.Context, mayReuse bool) error {
	marker := filepath.Join(w.root, ".git", "lpscale-whole")
	if mayReuse && exists(marker) {
		return nil
	}
	if err := removeAll(w.root); err != nil {
		return err
	}
	if err := w.Copy(ctx, w.Commit.Hash, w.root); err != nil {
		return err
	}
	for _, name := range w.fallbackFiles {
		if path := filepath.Join(w.root, name); !exists(path) {
			if err := copyFile(filepath.Join(string(w.Repository), name), path); err != nil {
				return err
			}
		}
	}
	for _, c := range w.commands() {
		if err := os.MkdirAll(w.pathInCopy(c.Dir, w.root), 0o777); err != nil {
			return err
		}
	}
	if err := w.absolutizeReplacements(ctx); err != nil {
		return err
	}
	return atomicfile.Write(marker, nil)
}

// remove removes the copy and the binaries, which would take most of the folder's room.
func (w workspace) remove() error {
	err := errors.Join(removeAll(w.root), os.RemoveAll(w.Folder.Path("experiment")))
	entries, _ := os.ReadDir(w.Folder.Path("slurm")) // only a sweep on Slurm has that folder
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), "experiment-") && w.IsComplete {
			err = errors.Join(err, os.Remove(w.Folder.Path("slurm", entry.Name())))
		}
	}
	return err
}

// removeAll also removes folders that a build has made read-only.
func removeAll(dir string) error {
	if os.RemoveAll(dir) == nil {
		return nil
	}
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, _ error) error {
		if entry != nil && entry.IsDir() {
			_ = os.Chmod(path, 0o777) // the removal reports what is left
		}
		return nil
	})
	return os.RemoveAll(dir)
}

// copyFile makes a copy that looks old, so that make would still rebuild it from the commit's sources.
func copyFile(from, to string) error {
	info, err := os.Stat(from)
	if err = errors.Join(err, os.MkdirAll(filepath.Dir(to), 0o777)); err != nil {
		return err
	}
	return errors.Join(atomicfile.Copy(to, info.Mode().Perm(), from), os.Chtimes(to, time.Time{}, time.Unix(1e9, 0)))
}

// relativePath makes an absolute path relative to the repository's top folder, and reports whether it lies inside.
func (s *Sweeper) relativePath(path string) (string, bool) {
	// git names the top folder without links. The path's own last part may be a link that git tracks.
	rest := ""
	for dir := path; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if resolved, err := filepath.EvalSymlinks(dir); err == nil && resolved == string(s.Repository) {
			return filepath.Clean(rest), true
		}
		rest = filepath.Join(filepath.Base(dir), rest)
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil && resolved != path {
		return s.relativePath(resolved)
	}
	return "", false
}

// pathInCopy returns the copy's counterpart of a path in the repository. For any other path it returns the fallback.
func (w workspace) pathInCopy(path, fallback string) string {
	if relative, ok := w.relativePath(path); ok && filepath.IsAbs(path) {
		return filepath.Join(w.root, relative)
	}
	return fallback
}

// rewriteWord rewrites a word of a command that runs in dir. A path into the repository must lead into the copy, or
// every commit would run the working tree's program. A relative path out of the repository must lead where it did.
func (w workspace) rewriteWord(word, dir string) string {
	if moved := w.pathInCopy(word, ""); moved != "" && !strings.ContainsAny(word, ":{") && exists(filepath.Dir(word)) {
		return moved
	}
	path := filepath.Join(dir, word)
	if strings.HasPrefix(word, "../") {
		if _, isWithin := w.relativePath(path); !isWithin {
			return path
		}
	}
	repository := regexp.QuoteMeta(string(w.Repository))
	pattern := regexp.MustCompile(`(^|[\s=:'"(]|-[A-Za-z])` + repository + `($|[/\s:;'")])`)
	return pattern.ReplaceAllString(word, "${1}"+strings.ReplaceAll(w.root, "$", "$$")+"${2}")
}
