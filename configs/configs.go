// Package configs embeds the shipped configurations and machine profiles, so that they work outside a checkout.
//
// A configuration describes a sweep, and a machine profile describes a cluster for the simulator. Each is a YAML file
// whose first line is a comment that says what it is for. [All] lists their names, [Source] returns the text of one,
// and [Purpose] returns its first line. Wherever lpscale takes the path of such a file, it also takes one of these
// names.
package configs

import (
	"embed"
	"io/fs"
	"path"
	"slices"
	"strings"
)

//go:embed *.yaml machines/*.yaml solvers/*.yaml
var files embed.FS

// Experiments lists the names of the shipped configurations.
func Experiments() []string { return names(".") }

// Experiment returns the text of a shipped configuration.
func Experiment(name string) (string, bool) { return read(".", name) }

// Machines lists the names of the shipped machine profiles.
func Machines() []string { return names("machines") }

// Machine returns the text of a shipped machine profile.
func Machine(name string) (string, bool) { return read("machines", name) }

// Presets lists the outside solvers that a configuration can name like built-in ones.
func Presets() []string { return names("solvers") }

// Preset returns the text of a preset, which holds the keys of a command.
// Its key methods holds each method's own keys.
func Preset(name string) (string, bool) { return read("solvers", name) }

// All lists the templates, the other configurations, the machine profiles and the presets.
func All() []string {
	templates := []string{"template-threads", "template-slurm", "template-gate"}
	others := slices.DeleteFunc(Experiments(), func(name string) bool { return slices.Contains(templates, name) })
	return slices.Concat(templates, others, Machines(), Presets())
}

// Source returns the text of a shipped configuration, machine profile or preset.
func Source(name string) (string, bool) {
	if source, ok := Experiment(name); ok {
		return source, true
	}
	if source, ok := Preset(name); ok {
		return source, true
	}
	return Machine(name)
}

// Purpose returns the comment on the first line of a shipped file.
func Purpose(name string) string {
	source, _ := Source(name)
	first, _, _ := strings.Cut(source, "\n")
	return strings.TrimPrefix(first, "# ")
}

func names(dir string) []string {
	matches, _ := fs.Glob(files, path.Join(dir, "*.yaml")) // the pattern is well formed
	for i, match := range matches {
		matches[i] = strings.TrimSuffix(path.Base(match), ".yaml")
	}
	return matches
}

func read(dir, name string) (string, bool) {
	data, err := files.ReadFile(path.Join(dir, name+".yaml"))
	return string(data), err == nil && !strings.Contains(name, "/")
}
