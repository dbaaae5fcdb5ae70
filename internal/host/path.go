package host

import (
	"io"
	"os"
	"path/filepath"
)

// Within returns a path relative to a folder, and reports whether the path is that folder or lies in it.
func Within(dir, path string) (relative string, ok bool) {
	relative, err := filepath.Rel(dir, path)
	return relative, err == nil && filepath.IsLocal(relative)
}

// Holds reports whether a path is a folder or lies in it.
func Holds(dir, path string) bool {
	_, ok := Within(dir, path)
	return ok
}

// InDir returns the path that a process which works in dir means by a name.
func InDir(dir, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}

// Abs is InDir, made absolute.
func Abs(dir, name string) string {
	path, _ := filepath.Abs(InDir(dir, name)) // it fails only without a working folder
	return path
}

// Exists reports whether a path leads to a file or a folder.
func Exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// ReadStart returns up to the first n bytes of a file, or as many as can be read.
func ReadStart(path string, n int64) []byte {
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	data, _ := io.ReadAll(io.LimitReader(f, n)) // a part may be enough
	return data
}

// IsFile reports whether a path leads to a regular file.
func IsFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
