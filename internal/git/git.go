// Package git reads commits from a repository, and copies them out of it. It never writes to that repository: not to
// its working tree, its index, its branches or its list of worktrees.
package git

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/text"
)

// Commit is a version of some code.
type Commit struct {
	Hash string `json:"hash" yaml:"hash"`
	// Date is the committer's.
	Date    time.Time `json:"date" yaml:"date"`
	Subject string    `json:"subject" yaml:"subject"`
	// IsDirty is set if tracked files had changes that were not committed.
	IsDirty bool `json:"dirty" yaml:"dirty"`
	// Depth counts the commit and its line of first parents. It is 0 if it is not known, as in a shallow clone.
	Depth int `json:"depth,omitempty" yaml:"depth,omitempty"`
	// Count counts the commit and all its ancestors. It is 0 if it is not known.
	Count int `json:"count,omitempty" yaml:"count,omitempty"`
	// Ancestors has the abbreviated hashes of the parents and then of the nearest other ancestors, between spaces.
	Ancestors string `json:"ancestors,omitempty" yaml:"ancestors,omitempty"`
}

// Name returns the hash, with a mark if the checkout was dirty.
func (c Commit) Name() string { return c.Hash + c.dirtySuffix() }

// Short is Name with the first digits of the hash.
func (c Commit) Short() string { return c.Hash[:min(len(c.Hash), 8)] + c.dirtySuffix() }

func (c Commit) dirtySuffix() string {
	if c.IsDirty {
		return "-dirty"
	}
	return ""
}

// Repository is any folder within a working tree.
type Repository string

// LocalVariables point git at a particular repository. Hooks and git rebase --exec set them, and a command that
// inherited them in a copy would work on the user's own repository instead.
var LocalVariables = []string{
	"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY", "GIT_PREFIX",
}

// run runs git, and returns its output without the last line end. Its error holds all that git said.
func (r Repository) run(ctx context.Context, args ...string) (string, error) {
	out, _, err := r.runWith(ctx, nil, args...)
	return out, err
}

// runWith is run with further variables. It also returns git's messages, as git may complain and still exit with 0.
func (r Repository) runWith(ctx context.Context, env []string, args ...string) (out, messages string, err error) {
	// Without optional locks, git status leaves the index as it is.
	options := []string{"--no-optional-locks", "-c", "core.fsmonitor=false", "-c", "core.hooksPath=" + os.DevNull}
	cmd := exec.CommandContext(ctx, "git", slices.Concat(options, []string{"-C", string(r)}, args)...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(assignment string) bool {
		name, _, _ := strings.Cut(assignment, "=")
		return slices.Contains(LocalVariables, name)
	})
	cmd.Env = append(cmd.Env, env...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	messages = text.OneLine(strings.Join(strings.Fields(stderr.String()), " "))
	switch {
	case ctx.Err() != nil:
		return "", "", fault.ErrInterrupted
	case errors.Is(err, exec.ErrNotFound):
		return "", "", fault.Requestf("git is not installed; install it, or add its folder to the PATH")
	case err != nil:
		return "", messages, fmt.Errorf("git %s: %s", args[0], cmp.Or(messages, err.Error()))
	}
	return strings.TrimSuffix(string(stdout), "\n"), messages, nil
}

// splitAtNul splits what git prints under -z.
func splitAtNul(out string) []string {
	return strings.FieldsFunc(out, func(c rune) bool { return c == 0 })
}

// Open returns the top folder of the working tree that holds a folder.
func Open(ctx context.Context, dir string) (Repository, error) {
	top, err := Repository(dir).run(ctx, "rev-parse", "--show-toplevel")
	if err != nil && !fault.IsRequest(err) && ctx.Err() == nil {
		err = fault.Requestf("%s is in no git checkout (%w); keep the configuration in the program's repository, "+
			"or point the command's dir at that", dir, err)
	}
	return Repository(top), err
}

// Head returns the commit that is checked out, and whether the working tree differs from it.
func (r Repository) Head(ctx context.Context) (Commit, error) {
	c, err := r.Find(ctx, "HEAD")
	if err != nil {
		return c, err
	}
	changes, err := r.run(ctx, "status", "--porcelain", "--untracked-files=no")
	c.IsDirty = changes != ""
	return c, err
}

// Find returns the commit that a revision names.
func (r Repository) Find(ctx context.Context, revision string) (Commit, error) {
	hash, err := r.run(ctx, "rev-parse", "--verify", "--quiet", "--end-of-options", revision+"^{commit}")
	if err != nil && ctx.Err() == nil {
		err = fault.Requestf("%s names no commit in %s; check it with git log, or fetch it", text.Quote(revision), r)
	}
	if err != nil {
		return Commit{}, err
	}
	commits, err := r.log(ctx, "-1", hash)
	if err != nil || len(commits) != 1 {
		return Commit{}, cmp.Or(err, fault.Requestf("%s is not one commit; name one", text.Quote(revision)))
	}
	return r.WithAncestry(ctx, commits[0]), nil
}

// WithAncestry returns the commit with its Depth, Count and Ancestors, as far as those can be known.
func (r Repository) WithAncestry(ctx context.Context, c Commit) Commit {
	if shallow, err := r.run(ctx, "rev-parse", "--is-shallow-repository"); err == nil && shallow == "false" {
		count, _ := r.run(ctx, "rev-list", "--first-parent", "--count", c.Hash) // or it is not known
		c.Depth, _ = strconv.Atoi(count)
	}
	return r.withAncestors(ctx, c)
}

// Range returns the first-parent commits of a range such as A..B, the oldest first. As in git, A is not among them.
func (r Repository) Range(ctx context.Context, revisions string) ([]Commit, error) {
	if strings.Contains(revisions, "...") {
		return nil, fault.Requestf("%s has three dots; write a range as A..B", text.Quote(revisions))
	}
	from, to, isRange := strings.Cut(revisions, "..")
	if !isRange {
		to = from
	}
	last, err := r.Find(ctx, cmp.Or(to, "HEAD"))
	if err != nil {
		return nil, err
	}
	args := []string{"--first-parent", "--reverse", last.Hash}
	if isRange {
		first, err := r.Find(ctx, cmp.Or(from, "HEAD"))
		if err != nil {
			return nil, err
		}
		args = append(args, "^"+first.Hash)
	}
	return r.log(ctx, args...)
}

// IsAncestor reports whether one commit is among the ancestors of another.
func (r Repository) IsAncestor(ctx context.Context, older, newer Commit) bool {
	_, err := r.run(ctx, "merge-base", "--is-ancestor", older.Hash, newer.Hash)
	return err == nil
}

// IsOnABranch reports whether a branch or a tag still leads to a commit.
func (r Repository) IsOnABranch(ctx context.Context, hash string) bool {
	refs, err := r.run(ctx, "for-each-ref", "--count=1", "--contains", hash, "refs/heads", "refs/tags")
	return err == nil && refs != ""
}

// log returns commits without their depths.
func (r Repository) log(ctx context.Context, args ...string) ([]Commit, error) {
	options := []string{"log", "-z", "--no-show-signature", "--encoding=UTF-8", "--format=%H %ct %s"}
	out, err := r.run(ctx, slices.Concat(options, args, []string{"--"})...)
	var commits []Commit
	for line := range strings.SplitSeq(out, "\x00") {
		if fields := strings.SplitN(line, " ", 3); len(fields) == 3 {
			seconds, _ := strconv.ParseInt(fields[1], 10, 64) // git has written a number
			subject := strings.ToValidUTF8(fields[2], "\uFFFD")
			commits = append(commits, Commit{Hash: fields[0], Date: time.Unix(seconds, 0).UTC(), Subject: subject})
		}
	}
	return commits, err
}

// Files lists the tracked files that match a pattern of git's, relative to the folder.
func (r Repository) Files(ctx context.Context, pattern string) ([]string, error) {
	out, err := r.run(ctx, "ls-files", "-z", "--", pattern)
	return splitAtNul(out), err
}

// OfBinary returns the commit of the module that this binary was built from, or false if that is not known. The build
// information has no subject and no depth, so those come from the first of some repositories that has the commit.
func OfBinary(ctx context.Context, near ...Repository) (Commit, bool) {
	c := Commit{Hash: host.CommitSetting("vcs.revision"), IsDirty: host.CommitSetting("vcs.modified") == "true"}
	c.Date, _ = time.Parse(time.RFC3339, host.CommitSetting("vcs.time")) // without the setting, the date is zero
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
