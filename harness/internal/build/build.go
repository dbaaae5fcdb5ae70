// Package build identifies the program that a run times, and runs the step that prepares it.
package build

import (
	"os"
	"path/filepath"
	"strings"

	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/launch"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/host"
)

// Builds identifies the program that a run times, reading each program once. A nil one reads
// nothing, for a solve that is not stored.
type Builds map[string]string

// Of returns the hashes of what a run times.
func (b Builds) Of(r plan.Run) store.Build {
	if b == nil {
		return store.Build{}
	}
	if !r.Series.IsProgram() {
		return store.Build{Build: host.Build(), Program: host.Build()}
	}
	// Behind an interpreter the program is a script among the arguments. A word with a placeholder
	// is an input, not the program.
	path, _ := invoke.ProgramPath(r) // the digest of a program that is not found is "unknown"
	all := []string{b.file(path)}
	code := []string{b.file(path)}
	for _, word := range r.Command.Argv[1:] {
		if r.Command.Output != "" && filepath.Clean(word) == filepath.Clean(r.Command.Output) {
			continue
		}
		if !filepath.IsAbs(word) {
			word = filepath.Join(r.Command.Dir, word)
		}
		if info, err := os.Stat(word); err == nil && info.Mode().IsRegular() && info.Size() <= maxScriptBytes {
			all = append(all, b.file(word))
			if invoke.IsCode(word) {
				code = append(code, b.file(word))
			}
		}
	}
	for _, path := range b.programs(r) {
		all = append(all, b.file(path))
		code = append(code, b.file(path))
	}
	return store.Build{Build: strings.Join(all, "+"), Program: strings.Join(code, "+")}
}

// programs lists those behind a command's scripts, and reads the scripts once.
func (b Builds) programs(r plan.Run) []string {
	key := "\x00" + r.Key
	if b[key] == "" {
		b[key] = "\x00" + strings.Join(launch.Programs(r.Command.Argv, r.Command.Dir), "\x00")
	}
	return strings.FieldsFunc(b[key], func(r rune) bool { return r == 0 })
}

// maxScriptBytes keeps large data files from being read for a digest.
const maxScriptBytes = 64 << 20

func (b Builds) file(path string) string {
	if b[path] == "" {
		b[path] = host.FileDigest(path)
	}
	return b[path]
}
