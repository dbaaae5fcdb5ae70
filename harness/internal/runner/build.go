package runner

import (
	"os"
	"path/filepath"
	"strings"

	"lpscale/harness/plan"
	"lpscale/internal/host"
)

// Builds identifies the program that a run times, reading each program once. A nil one reads
// nothing, for a solve that is not stored.
type Builds map[string]string

// Of returns a hash of what a run times.
func (b Builds) Of(r plan.Run) string {
	if b == nil {
		return ""
	}
	if r.Command == nil {
		return host.Build()
	}
	// Behind an interpreter the program is a script among the arguments. A word with a placeholder
	// is an input, not the program.
	path, _ := programPath(r) // the digest of a program that is not found is "unknown"
	digests := []string{b.file(path)}
	for _, word := range r.Command.Argv[1:] {
		if !filepath.IsAbs(word) {
			word = filepath.Join(r.Command.Dir, word)
		}
		if info, err := os.Stat(word); err == nil && info.Mode().IsRegular() && info.Size() <= maxScriptBytes {
			digests = append(digests, b.file(word))
		}
	}
	return strings.Join(digests, "+")
}

// maxScriptBytes keeps large data files from being read for a digest.
const maxScriptBytes = 64 << 20

func (b Builds) file(path string) string {
	if b[path] == "" {
		b[path] = host.FileDigest(path)
	}
	return b[path]
}
