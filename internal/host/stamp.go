package host

import (
	"os"
	"path/filepath"
	"runtime"
	"sync"

	"lpscale/internal/lazy"
)

// CommitSetting is BuildSetting for the keys that describe a commit. It returns nothing if they may be of another
// checkout than the one that the binary was built in.
func CommitSetting(key string) string {
	if value := BuildSetting(key); value != "" && hasOwnStamp() {
		return value
	}
	return ""
}

var mainFrame = lazy.Compile(`(?m)^main\.main\(\)\n\t(/.*):\d+`)

var hasOwnStamp = sync.OnceValue(func() bool {
	stacks := make([]byte, 1<<20)
	if m := mainFrame().FindSubmatch(stacks[:runtime.Stack(stacks, true)]); m != nil {
		return isStampedAsItself(string(m[1]))
	}
	binary, _ := os.Executable() // under -trimpath, only the binary's place hints at that of its source
	return isStampedAsItself(binary)
})

// isStampedAsItself reports whether Go stamps a source file with the commit of its own checkout. Go looks for a folder
// called .git. A worktree or a submodule has a file of that name, so Go passes on to any repository around it.
func isStampedAsItself(source string) bool {
	for dir := filepath.Dir(source); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if info, err := os.Stat(filepath.Join(dir, ".git")); err == nil {
			return info.IsDir() && Exists(filepath.Dir(source)) // a folder that is gone may have been a worktree
		}
	}
	return true
}
