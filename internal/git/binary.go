package git

import (
	"context"
	"runtime/debug"
	"strings"
	"time"

	"lpscale/internal/host"
)

// OfBinary returns the commit of the module that this binary was built from, or false if that is not known. The build
// information has no subject and no depth, so those come from the first of some repositories that has the commit.
func OfBinary(ctx context.Context, near ...Repository) (Commit, bool) {
	var c Commit
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			switch s.Key {
			case "vcs.revision":
				c.Hash = s.Value
			case "vcs.time":
				c.Date, _ = time.Parse(time.RFC3339, s.Value) // Go has written a time
			case "vcs.modified":
				c.IsDirty = s.Value == "true"
			}
		}
	}
	revision := c.Hash
	if revision == "" { // the Makefile stamps what git describe says
		revision, c.IsDirty = strings.CutSuffix(host.Revision(), "-dirty")
	}
	for _, r := range near {
		if revision == "unknown" {
			break
		}
		if found, err := r.Find(ctx, revision); err == nil {
			found.IsDirty = c.IsDirty
			return found, true
		}
	}
	return c, c.Hash != ""
}
