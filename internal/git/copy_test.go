package git_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"lpscale/internal/git"
	"lpscale/internal/testenv"
)

// twoCommits makes the repository r, in which data is "old" at the first commit.
const twoCommits = `
	commit() { git add -A; git commit -qm "$1"; }
	two() { echo old >data; commit one; git tag v1; echo new >data; commit two; }
	lfs() { git lfs install --local "$@"; git lfs track data; two; }
	sub() { git init -q ../s; (cd ../s; two); git submodule add -q --name lib ../s sub
		git -C sub checkout -q v1; commit one; git -C sub checkout -q -; commit two; }
	clone() { git config uploadpack.allowFilter true; cd ..; mv r origin
		git clone -q "$@" "file://$PWD/origin" r; cd r; }
	git init -q r; cd r
`

func TestACopyIsWholeOrRefusedWithAFixThatWorks(t *testing.T) {
	testenv.Program(t, "git", "git")
	settings := testenv.WriteFile(t, t.TempDir(), "config",
		"[user]\nname = A\nemail = a@example.org\n[protocol \"file\"]\nallow = always\n")
	t.Setenv("GIT_CONFIG_GLOBAL", settings)
	t.Setenv("GIT_CONFIG_NOSYSTEM", "1")
	t.Setenv("GIT_LFS_SKIP_SMUDGE", "1")
	for _, c := range []struct{ name, setup, file, fix string }{
		{name: "partial", setup: "two; clone --filter=blob:none", file: "data", fix: "git fetch --refetch --no-filter"},
		{name: "treeless", setup: "two; clone --filter=tree:0", file: "data", fix: "git fetch --refetch --no-filter"},
		{name: "shallow", setup: "echo 0 >data; commit zero; two; clone --depth 2", file: "data"},
		{name: "sparse", setup: "two; git sparse-checkout set --no-cone other", file: "data"},
		{name: "sha256", setup: "rm -rf .git; git init -q --object-format=sha256; two", file: "data"},
		{name: "worktree", setup: "two; cd ..; mv r main; git -C main worktree add -q ../r", file: "data"},
		{name: "submodule", setup: "sub", file: "sub/data"},
		{name: "removed submodule", setup: "sub; git rm -q sub; git commit -q --amend -m two", file: "sub/data"},
		{name: "no submodule", setup: "sub; clone", file: "sub/data", fix: "git submodule update --init --recursive"},
		{name: "lfs", setup: "lfs --skip-smudge", file: "data"},
		{name: "lfs elsewhere", setup: "git config lfs.storage big; lfs", file: "data"},
		{name: "lfs not fetched", setup: "lfs; clone", file: "data", fix: "git lfs fetch --all"},
	} {
		isQuick := slices.Contains([]string{"partial", "treeless", "no submodule", "lfs"}, c.name)
		if !isQuick && !testenv.IsSlow() {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			if strings.Contains(c.setup, "lfs") {
				testenv.Program(t, "git-lfs", "git-lfs")
			}
			top := t.TempDir()
			shell := func(script string) {
				cmd := exec.Command("sh", "-ec", script)
				cmd.Dir = top
				if out, err := cmd.CombinedOutput(); err != nil {
					t.Fatalf("%v\n%s", err, out)
				}
			}
			shell(twoCommits + c.setup)
			r := git.Repository(filepath.Join(top, "r"))
			first, err := r.Find(t.Context(), "HEAD~1")
			testenv.Must(t, err)
			if c.fix != "" {
				err := r.Copy(t.Context(), first.Hash, t.TempDir())
				if err == nil || !strings.Contains(err.Error(), c.fix) {
					t.Fatalf("got %v, want the advice %s", err, c.fix)
				}
				shell("cd r; " + c.fix)
			}
			testenv.Must(t, r.Copy(t.Context(), first.Hash, filepath.Join(top, "copy")))
			if data, err := os.ReadFile(filepath.Join(top, "copy", c.file)); string(data) != "old\n" {
				t.Errorf("got %q, %v", data, err)
			}
			shell(`cd copy; git status --porcelain | (! grep .); git log
				test "$(git -C ` + filepath.Dir(c.file) + ` describe --tags)" = v1`)
		})
	}
}
