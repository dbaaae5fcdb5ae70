package pack

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/internal/host"
	"lpscale/internal/lazy"
	"lpscale/internal/list"
)

// layout says where the files of a study go within its copy. Each tree keeps its shape, so that relative paths within
// it still hold.
type layout struct {
	// project is the folder of the configuration.
	project string
	// trees are disjoint folders. The first is the project's.
	trees []tree
	// loose has the place of each file that is in no tree.
	loose map[string]string
	// above leads from the project's place to the folder that holds the loose files.
	above string
	// private are the folders whose names are not passed on, with what stands for each.
	private []tree
}

type tree struct{ root, place string }

var upwards = lazy.Compile(`(?:^|[=:\s"'])((?:\.\./)+)`)

// newLayout makes a tree of the project, and of each command's folder with the files that it reaches by "..".
func (s *Study) newLayout(project string) layout {
	var names []string
	for _, r := range s.runs.Records {
		for _, f := range r.Provenance.Files {
			names = append(names, f.Name)
		}
	}
	names = list.Ascending(names)
	roots := []string{project}
	for _, c := range s.commands {
		words := slices.Concat(names, c.Argv, c.Prepare, c.Inputs, []string{c.Stdin})
		for _, t := range c.Templates {
			words = append(words, t.File)
		}
		roots = append(roots, c.Dir)
		for _, m := range upwards().FindAllStringSubmatch(strings.Join(words, " "), -1) {
			roots = append(roots, filepath.Join(c.Dir, m[1]))
		}
	}
	var trees []tree
	for _, root := range roots {
		for _, other := range roots {
			if host.Holds(other, root) {
				root = other
			}
		}
		if !slices.ContainsFunc(trees, func(t tree) bool { return t.root == root }) {
			trees = append(trees, tree{root: root, place: fmt.Sprint(outside, "/", len(trees))})
		}
	}
	l := layoutOf(trees[0].root, string(s.folder), map[string]string{})
	l.trees = append(l.trees, trees[1:]...)
	l.project = project
	return l
}

// layoutOf returns the layout of one tree.
func layoutOf(root, results string, loose map[string]string) layout {
	l := layout{project: root, trees: []tree{{root: root, place: "."}}, loose: loose}
	l.private = []tree{{root: results, place: "."}}
	if home, err := os.UserHomeDir(); err == nil && len(home) > 1 {
		l.private = append(l.private, tree{root: filepath.Clean(home), place: "~"})
	}
	return l
}

// outside is the folder of the copy that takes what lies outside the project.
const outside = "outside"

// place returns where an absolute path is within the copy, or nothing if it has no place.
func (l layout) place(path string) string { return cmp.Or(l.treePlace(path), l.loose[path]) }

// allTrees returns the trees, and then each again by its path without links.
func (l layout) allTrees() []tree {
	return slices.Concat(l.trees, list.Map(l.trees, func(t tree) tree {
		return tree{root: resolve(t.root), place: t.place}
	}))
}

func (l layout) treePlace(path string) string {
	for _, t := range l.allTrees() {
		if within, ok := host.Within(t.root, path); ok {
			return filepath.Join(t.place, within)
		}
	}
	return ""
}

// origin returns the path that a place within a tree of the copy stands for.
func (l layout) origin(place string) string {
	for _, t := range slices.Backward(l.trees) {
		if within, ok := host.Within(t.place, place); ok {
			return filepath.Join(t.root, within)
		}
	}
	return l.project
}

// add gives a place to a file that has none, beside any others of its folder.
func (l layout) add(path string) {
	if l.place(path) != "" {
		return
	}
	folder := fmt.Sprint(l.above, outside, "/", len(l.trees)+len(l.loose))
	for other, place := range l.loose {
		if filepath.Dir(other) == filepath.Dir(path) {
			folder = filepath.Dir(place)
		}
	}
	l.loose[path] = filepath.Join(folder, filepath.Base(path))
}

// scrub replaces the absolute paths in a text by paths that are relative to a folder of the copy.
func (l layout) scrub(text, from string) string {
	if !strings.Contains(text, "/") {
		return text
	}
	all := l.allTrees()
	for _, path := range slices.Sorted(maps.Keys(l.loose)) {
		all = append(all, tree{root: path, place: l.loose[path]})
	}
	for _, t := range all {
		place, _ := filepath.Rel(from, t.place) // both are relative
		text = replacePath(text, t.root, place)
	}
	for _, t := range l.private {
		text = replacePath(text, t.root, t.place)
	}
	return text
}

var jsonString = lazy.Compile(`"(?:[^"\\]|\\.)*"`)

// scrubJSON encodes a value with all its strings scrubbed.
func (l layout) scrubJSON(v any) ([]byte, error) {
	data, err := json.Marshal(v)
	return jsonString().ReplaceAllFunc(data, func(quoted []byte) []byte {
		var value string
		_ = json.Unmarshal(quoted, &value)            // it has just been encoded
		quoted, _ = json.Marshal(l.scrub(value, ".")) // a string can always be
		return quoted
	}), err
}

var nameCharacter = lazy.Compile(`[\w.~-]`)

// replacePath replaces a path wherever a text has it whole, or as the start of a longer one.
func replacePath(text, path, with string) string {
	var out strings.Builder
	for {
		before, after, found := strings.Cut(text, path)
		out.WriteString(before)
		if !found {
			return out.String()
		}
		start := before[max(len(before)-1, 0):]
		isWithinName := nameCharacter().MatchString(after[:min(len(after), 1)]) ||
			nameCharacter().MatchString(start) && !isOption().MatchString(before)
		if isWithinName {
			out.WriteString(path)
		} else {
			out.WriteString(with)
		}
		text = after
	}
}

// isOption matches a text that ends in an option such as -I, whose value may follow without a space.
var isOption = lazy.Compile(`(^|\s)-\w$`)
