package git

import (
	"context"
	"strings"
	"time"

	"lpscale/internal/host"
)

// OfBinary returns the commit of the module that this binary was built from, or false if that is not known. The build
// information has no subject and no depth, so those come from the first of some repositories that has the commit.
func OfBinary(ctx context.Context, near ...Repository) (Commit, bool) {
	c := Commit{Hash: host.BuildSetting("vcs.revision"), IsDirty: host.BuildSetting("vcs.modified") == "true"}
	c.Date, _ = time.Parse(time.RFC3339, host.BuildSetting("vcs.time")) // without the setting, the date is zero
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
