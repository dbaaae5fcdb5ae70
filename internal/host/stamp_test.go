package host

import (
	"os"
	"path/filepath"
	"testing"

	"lpscale/internal/testenv"
)

func TestOnlyAPlainCheckoutIsStampedAsItself(t *testing.T) {
	top := t.TempDir()
	for _, dir := range []string{".git", "cmd", "worktree/cmd", "worktree/clone/.git"} {
		testenv.Must(t, os.MkdirAll(filepath.Join(top, dir), 0o777))
	}
	testenv.WriteFile(t, top, "worktree/.git", "gitdir: ../.git/worktrees/worktree\n")
	for dir, want := range map[string]bool{"cmd": true, "worktree/cmd": false, "worktree/clone": true, "gone": false} {
		if got := isStampedAsItself(filepath.Join(top, dir, "main.go")); got != want {
			t.Errorf("%s: got %t", dir, got)
		}
	}
}
