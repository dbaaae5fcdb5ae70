package launch

import (
	"os/exec"
	"path/filepath"
	"slices"

	"lpscale/internal/host"
)

// prefix returns the folder that holds the library's lib and bin, or nothing.
func (l Library) prefix() string {
	if l.Path == "" {
		return ""
	}
	for dir := filepath.Dir(resolved(l.Path)); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if name := filepath.Base(dir); name == "lib" || name == "lib64" {
			return filepath.Dir(dir)
		}
	}
	return ""
}

// IsForeign reports whether the launcher was installed with another MPI library than the given one. It then
// may not join the ranks even within a family: that of Open MPI 5 leaves programs of version 4 in worlds of
// one. A wrapper that has no library beside it is not foreign.
func (l Launcher) IsForeign(library Library) bool {
	path, err := exec.LookPath(l.program)
	if err != nil || l.dialect == srun || library.prefix() == "" {
		return false
	}
	prefix := filepath.Dir(filepath.Dir(resolved(path)))
	if prefix == library.prefix() {
		return false
	}
	return slices.ContainsFunc([]string{"lib*/libmpi*.so*", "lib*/*/libmpi*.so*"}, func(pattern string) bool {
		files, _ := filepath.Glob(filepath.Join(prefix, pattern)) // a prefix that is no pattern has none
		return Loaded(files).Family != ""
	})
}

// resolved returns the absolute path of a file, without links.
func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return host.Abs("", path)
}
