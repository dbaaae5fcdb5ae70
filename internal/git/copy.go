package git

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"lpscale/internal/fault"
)

// Copy makes a working tree of one commit in an absolute folder that does not exist yet. The copy is a repository of
// its own, which borrows this one's objects, so a build may ask git about it. Submodules are copied from this
// repository's own, without the network. One that is not checked out here stays empty there too.
func (r Repository) Copy(ctx context.Context, hash, dir string) error {
	if _, err := r.run(ctx, "clone", "--quiet", "--shared", "--no-checkout", "--", string(r), dir); err != nil {
		return err
	}
	copied := Repository(dir)
	if _, err := copied.run(ctx, "cat-file", "-e", hash+"^{commit}"); err != nil && ctx.Err() == nil {
		// A clone of a shallow repository borrows nothing, and has only the commits of its branches.
		_, err := copied.run(ctx, "fetch", "--quiet", "--update-shallow", "origin", hash)
		if err != nil {
			return fault.Requestf("%s lacks the commit %s (%w); fetch it", r, hash, err)
		}
	}
	if _, err := copied.run(ctx, "checkout", "--quiet", "--detach", hash); err != nil {
		return err
	}
	entries, err := copied.run(ctx, "ls-files", "-z", "--stage")
	for entry := range strings.SplitSeq(entries, "\x00") {
		header, path, _ := strings.Cut(entry, "\t")
		if fields := strings.Fields(header); len(fields) == 3 && fields[0] == submoduleMode && err == nil {
			source := filepath.Join(string(r), path)
			if _, absent := os.Stat(filepath.Join(source, ".git")); absent == nil {
				err = Repository(source).Copy(ctx, fields[1], filepath.Join(dir, path))
			}
		}
	}
	return err
}

// submoduleMode is the mode of a submodule's entry in a tree.
const submoduleMode = "160000"

// AssumeUnchanged makes git ignore changes to a file, so that rewriting it does not make a copy dirty.
func (r Repository) AssumeUnchanged(ctx context.Context, path string) error {
	_, err := r.run(ctx, "update-index", "--assume-unchanged", "--", path)
	return err
}
