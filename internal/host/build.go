package host

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"time"
)

// revision is set by the Makefile, for builds in which Go stamps none.
var revision string

// BuildSetting returns a value that Go has stamped into this binary, such as vcs.revision, or nothing.
func BuildSetting(key string) string {
	if info, ok := debug.ReadBuildInfo(); ok {
		if i := slices.IndexFunc(info.Settings, func(s debug.BuildSetting) bool { return s.Key == key }); i >= 0 {
			return info.Settings[i].Value
		}
	}
	return ""
}

// Revision returns the commit that the binary was built from, or "unknown".
func Revision() string {
	stamped := fmt.Sprintf("%.12s", CommitSetting("vcs.revision"))
	if stamped != "" && CommitSetting("vcs.modified") == "true" {
		stamped += "-dirty"
	}
	return cmp.Or(revision, stamped, "unknown")
}

// Build identifies this binary by its contents, as a revision does not tell edited trees apart.
var Build = sync.OnceValue(func() string {
	path, _ := os.Executable() // without a path the digest is "unknown"
	return FileDigest(path)
})

// FileDigest returns a short hash of a file, or "unknown".
func FileDigest(path string) string { return fmt.Sprintf("%.12s", FileHash(path)) }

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
