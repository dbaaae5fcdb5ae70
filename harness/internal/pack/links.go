package pack

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// maxLinks is the longest chain of links that Linux follows.
const maxLinks = 40

// resolve returns a path without links, or the path itself if it leads nowhere.
func resolve(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// isHidden reports whether a file, or any link on the way to it, has a hidden name or lies in a hidden folder. The
// folders that hold the project itself do not count.
func (l layout) isHidden(path string) bool {
	hides := func(project, path string) bool {
		relative, _ := filepath.Rel(project, path) // both are absolute
		return slices.ContainsFunc(strings.Split(relative, "/"), func(name string) bool {
			return strings.HasPrefix(name, ".") && name != ".."
		})
	}
	project := l.project
	if hides(project, path) && hides(resolve(project), path) {
		return true
	}
	for range maxLinks {
		dir, name := filepath.Split(path)
		path = filepath.Join(resolve(dir), name)
		if hides(resolve(project), path) {
			return true
		}
		target, err := os.Readlink(path)
		if err != nil {
			return false
		}
		if !filepath.IsAbs(target) {
			target = filepath.Dir(path) + "/" + target // Join would apply a ".." before the links
		}
		path = target
	}
	return true
}

// isOfSystem reports whether a path leads to a file of the system, and not of the study.
func (l layout) isOfSystem(path string) bool {
	return systemFolder().MatchString(resolve(path)) && l.treePlace(resolve(path)) == ""
}
