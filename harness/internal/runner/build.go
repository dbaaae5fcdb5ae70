package runner

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"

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
	if r.Command == nil {
		return store.Build{Build: host.Build(), Program: host.Build()}
	}
	// Behind an interpreter the program is a script among the arguments. A word with a placeholder
	// is an input, not the program.
	path, _ := programPath(r) // the digest of a program that is not found is "unknown"
	all := []string{b.file(path)}
	code := []string{b.file(path)}
	for _, word := range r.Command.Argv[1:] {
		if !filepath.IsAbs(word) {
			word = filepath.Join(r.Command.Dir, word)
		}
		if info, err := os.Stat(word); err == nil && info.Mode().IsRegular() && info.Size() <= maxScriptBytes {
			all = append(all, b.file(word))
			if isCode(word) {
				code = append(code, b.file(word))
			}
		}
	}
	return store.Build{Build: strings.Join(all, "+"), Program: strings.Join(code, "+")}
}

var sourceName = regexp.MustCompile(`\.(sh|bash|zsh|csh|py|pl|rb|jl|[Rr]|m|js|lua|awk|jar|go)$`)

// isCode tells a program or script from data, which a program may itself rewrite in every run.
func isCode(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	start := make([]byte, 4)
	_, _ = f.Read(start) // a shorter file starts with neither mark
	return sourceName.MatchString(path) || string(start[:2]) == "#!" || string(start) == "\x7fELF"
}

// maxScriptBytes keeps large data files from being read for a digest.
const maxScriptBytes = 64 << 20

func (b Builds) file(path string) string {
	if b[path] == "" {
		b[path] = host.FileDigest(path)
	}
	return b[path]
}
