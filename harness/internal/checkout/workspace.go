package checkout

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"lpscale/internal/atomicfile"
	"lpscale/internal/git"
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
	if mayReuse && hasEntry(marker) {
		return nil
	}
	if err := removeAll(w.root); err != nil {
		return err
	}
	if err := w.Copy(ctx, w.Commit.Hash, w.root); err != nil {
		return err
	}
	if err := w.redirectLinks(ctx); err != nil {
		return err
	}
	for _, name := range w.fallbackFiles {
		if path := filepath.Join(w.root, name); !hasEntry(path) {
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

// redirectLinks treats the commit's links like the paths of a command. One into the repository must lead into the copy,
// and a relative one out of it must lead where it did.
func (w workspace) redirectLinks(ctx context.Context) error {
	return filepath.WalkDir(w.root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.Type()&fs.ModeSymlink == 0 {
			return err
		}
		target, err := os.Readlink(path)
		dir := filepath.Dir("." + strings.TrimPrefix(path, w.root))
		if err != nil || !filepath.IsAbs(target) && filepath.IsLocal(filepath.Join(dir, target)) {
			return err
		}
		moved, isWithin := w.relativePath(joinUncleaned(filepath.Join(string(w.Repository), dir), target))
		if isWithin {
			moved = filepath.Join(w.root, moved)
		} else if filepath.IsAbs(target) {
			return nil
		}
		return errors.Join(git.Repository(filepath.Dir(path)).AssumeUnchanged(ctx, entry.Name()), os.Remove(path),
			os.Symlink(moved, path))
	})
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
