package host

import "path/filepath"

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
