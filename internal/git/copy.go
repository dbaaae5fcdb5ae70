package git

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/text"
)

// Copy makes a working tree of one commit in an absolute folder that is empty or does not exist yet. The copy is a
// repository of its own, which borrows this one's objects, so a build may ask git about it. Submodules and large files
// come from this repository's own stores. Copy fails unless the copy is whole.
func (r Repository) Copy(ctx context.Context, hash, dir string) error {
	return source{dir: r}.copy(ctx, hash, Repository(dir))
}

// source is a repository that is copied. Its dir is a working tree, or else the git folder of a submodule.
type source struct {
	dir Repository
	env []string
}

func (s source) run(ctx context.Context, args ...string) (string, error) {
	out, _, err := s.dir.runWith(ctx, s.env, args...)
	return out, err
}

func (s source) copy(ctx context.Context, hash string, to Repository) error {
	gitDir, err := s.run(ctx, "rev-parse", "--git-common-dir")
	if err != nil {
		return fault.Requestf("cannot read %s (%w)", s.dir, err)
	}
	gitDir = host.Abs(string(s.dir), gitDir)
	if err := s.lend(ctx, gitDir, to); err != nil {
		return err
	}
	if err := to.checkOut(ctx, hash); err != nil {
		if ctx.Err() != nil {
			return err
		}
		return fault.Requestf("cannot check out all of the commit %.8s of %s (%w); fetch what it lacks there, with "+
			"git fetch --refetch --no-filter in a partial clone, git fetch --unshallow in a shallow one, or "+
			"git lfs fetch --all for large files, which need git-lfs", hash, s.dir, err)
	}
	entries, err := to.run(ctx, "ls-files", "-z", "--stage")
	for _, entry := range splitAtNul(entries) {
		header, path, _ := strings.Cut(entry, "\t")
		if fields := strings.Fields(header); len(fields) == 3 && fields[0] == submoduleMode && err == nil {
			err = s.copySubmodule(ctx, gitDir, path, fields[1], to)
		}
	}
	return err
}

// submoduleMode is the mode of a submodule's entry in a tree.
const submoduleMode = "160000"

// contentSettings matches the settings that decide what a checkout writes into a file.
const contentSettings = `^(filter\..*|lfs\.storage|core\.(autocrlf|eol))$`

// lend makes an empty repository with the source's objects, tags and filters. A clone would lose the filters and some
// commits of a shallow repository, and would need a safe.directory of its own.
func (s source) lend(ctx context.Context, gitDir string, to Repository) error {
	format, formatErr := s.run(ctx, "rev-parse", "--show-object-format")
	tags, tagsErr := s.run(ctx, "for-each-ref", "--format=%(objectname) %(refname)", "refs/tags")
	if err := cmp.Or(formatErr, tagsErr, os.MkdirAll(string(to), 0o777)); err != nil {
		return err
	}
	env := []string{"GIT_DEFAULT_HASH=" + format, "GIT_DEFAULT_REF_FORMAT=files"}
	if _, _, err := to.runWith(ctx, env, "init", "--quiet", "--template="); err != nil {
		return err
	}
	files := map[string]string{"objects/info/alternates": filepath.Join(gitDir, "objects"), "packed-refs": tags}
	for _, name := range []string{"shallow", "info/attributes"} {
		data, _ := os.ReadFile(filepath.Join(gitDir, name)) // most repositories have neither
		files[name] = strings.TrimSpace(string(data))
	}
	var err error
	for name, content := range files {
		path := filepath.Join(string(to), ".git", name)
		if content != "" {
			err = errors.Join(err, os.MkdirAll(filepath.Dir(path), 0o777),
				os.WriteFile(path, []byte(content+"\n"), 0o666))
		}
	}
	settings, _ := s.run(ctx, "config", "-z", "--get-regexp", contentSettings) // it fails if there is none
	// The user's own filter may be set to skip large files.
	if _, absent := exec.LookPath("git-lfs"); absent == nil {
		settings += "filter.lfs.process\ngit-lfs filter-process\x00filter.lfs.required\ntrue"
	}
	for _, setting := range splitAtNul(settings) {
		key, value, hasValue := strings.Cut(setting, "\n")
		if !hasValue {
			value = "true"
		}
		if key == "lfs.storage" {
			value = host.Abs(gitDir, value)
		}
		if err == nil {
			_, err = to.run(ctx, "config", key, value)
		}
	}
	return err
}

// pointerStart begins the file that stands in for a large one.
const pointerStart = "version https://git-lfs.github.com/spec/"

// checkOut fills an empty working tree, and proves that no file is missing or is a mere pointer.
func (r Repository) checkOut(ctx context.Context, hash string) error {
	_, messages, err := r.runWith(ctx, []string{"GIT_LFS_SKIP_SMUDGE=0"}, "checkout", "--quiet", "--detach", hash)
	if err != nil {
		return err
	}
	// Unlike the index, the commit itself knows of a folder that git could not read.
	deleted, deletedErr := r.run(ctx, "diff-index", "-z", "--name-only", "--diff-filter=D", hash, "--")
	large, largeErr := r.Files(ctx, ":(attr:filter=lfs)")
	missing := splitAtNul(deleted)
	for _, name := range large {
		if string(host.ReadStart(filepath.Join(string(r), name), int64(len(pointerStart)))) == pointerStart {
			missing = append(missing, name)
		}
	}
	if len(missing) > 0 {
		return fmt.Errorf("it lacks the contents of %s, such as %s; git checkout: %s", text.Count(len(missing), "file"),
			text.Quote(missing[0]), cmp.Or(messages, "no message"))
	}
	return cmp.Or(deletedErr, largeErr)
}

// copySubmodule fills the folder of a submodule, unless the user has turned its updates off.
func (s source) copySubmodule(ctx context.Context, gitDir, path, hash string, to Repository) error {
	target := Repository(filepath.Join(string(to), path))
	name := to.submoduleName(ctx, path)
	if own := filepath.Join(string(s.dir), path); host.Exists(filepath.Join(own, ".git")) {
		return source{dir: Repository(own)}.copy(ctx, hash, target)
	}
	// Git keeps the objects of a submodule that has since been moved or removed, or that another worktree has.
	if kept := filepath.Join(gitDir, "modules", name); host.Exists(filepath.Join(kept, "objects")) {
		return source{dir: Repository(kept), env: []string{"GIT_DIR=.", "GIT_WORK_TREE=."}}.copy(ctx, hash, target)
	}
	key := "submodule." + name + ".update"
	if update, _ := s.run(ctx, "config", key); update == "none" { // it fails if the key is not set
		return nil
	}
	return fault.Requestf("%s lacks its submodule %s; run git submodule update --init --recursive there, at a commit "+
		"that has it, or git config %s none if the program does not need it", s.dir, text.Quote(path), text.Shell(key))
}

// submoduleName returns the name that .gitmodules gives to a path, or else the path.
func (r Repository) submoduleName(ctx context.Context, path string) string {
	paths, _ := r.run(ctx, "config", "-z", "--file", ".gitmodules", "--get-regexp", `^submodule\..*\.path$`)
	for _, setting := range splitAtNul(paths) {
		key, isOfPath := strings.CutSuffix(setting, ".path\n"+path)
		if name := strings.TrimPrefix(key, "submodule."); isOfPath && filepath.IsLocal(name) {
			return name
		}
	}
	return path
}

// AssumeUnchanged makes git ignore changes to a file, so that rewriting it does not make a copy dirty.
func (r Repository) AssumeUnchanged(ctx context.Context, path string) error {
	_, err := r.run(ctx, "update-index", "--assume-unchanged", "--", path)
	return err
}
