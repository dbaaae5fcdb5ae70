package host

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
	"runtime/debug"
	"strings"
	"sync"
	"time"
)

// revision is set by the Makefile, for builds in which Go stamps none.
var revision string

// Revision returns the commit that the binary was built from, or "unknown".
func Revision() string {
	commit, suffix := revision, ""
	if info, ok := debug.ReadBuildInfo(); ok && commit == "" {
		for _, s := range info.Settings {
			switch {
			case s.Key == "vcs.revision":
				commit = s.Value[:min(12, len(s.Value))]
			case s.Key == "vcs.modified" && s.Value == "true":
				suffix = "-dirty"
			}
		}
	}
	if commit == "" {
		return "unknown"
	}
	return commit + suffix
}

// Build identifies this binary by its contents, as a revision does not tell edited trees apart.
var Build = sync.OnceValue(func() string {
	path, _ := os.Executable() // without a path the digest is "unknown"
	return FileDigest(path)
})

// FileDigest returns a short hash of a file, or "unknown".
func FileDigest(path string) string {
	const digits = 12
	hash := FileHash(path)
	return hash[:min(len(hash), digits)]
}

// FileHash returns the whole SHA-256 of a file, of which FileDigest is the start.
func FileHash(path string) string {
	f, err := os.Open(path)
	if err != nil {
		return "unknown"
	}
	defer f.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, f); err != nil {
		return "unknown"
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// FileIdentity changes when a file is replaced or written, even if its time of modification is set back.
type FileIdentity struct {
	inode        uint64
	changedNanos int64
}

// ProgramStart is when this program began to run.
var ProgramStart = time.Now()

// HasMPICH reports whether this process has loaded an MPI library other than Open MPI.
func HasMPICH() bool {
	loaded := readSystemFile("/proc/self/maps")
	return strings.Contains(loaded, "/libmpi") && !strings.Contains(loaded, "/libopen-pal")
}
