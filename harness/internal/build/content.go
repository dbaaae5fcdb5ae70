package build

import (
	"debug/elf"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/launch"
	"lpscale/internal/host"
	"lpscale/internal/list"
)

// stamp changes whenever a file is written or replaced. It is zero for anything but a plain file.
type stamp struct {
	size, modifiedNanos int64
	identity            host.FileIdentity
}

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return stamp{}
	}
	return stamp{size: info.Size(), modifiedNanos: info.ModTime().UnixNano(), identity: host.IdentityOf(info)}
}

func (s stamp) exists() bool        { return s != stamp{} }
func (s stamp) modified() time.Time { return time.Unix(0, s.modifiedNanos) }

// content is what has been read from a file.
type content struct {
	stamp
	hash   string
	isCode bool
	// words are the words of a small text file. needed and runPath are an executable's libraries and their folders.
	words, needed, runPath []string
	// folders lists the folders that a script changes to, and modules the modules that it imports.
	folders, modules []string
	// isSettled is false if the file was read so soon after a write that another write could leave the same stamp.
	isSettled bool
}

// contentCache reads a file again only when its stamp has changed.
type contentCache map[string]content

// clockTick is the coarsest resolution that file systems have for times.
const clockTick = 2 * time.Second

// look returns the content of a file. Unless it is needed, that is only the stamp.
func (c contentCache) look(path string, isNeeded bool) content {
	now := content{stamp: stampOf(path)}
	if !now.exists() || !isNeeded {
		return now
	}
	if known := c[path]; known.stamp == now.stamp && known.isSettled {
		return known
	}
	now.isSettled = now.size > launch.MaxScriptBytes || time.Since(now.modified()) > clockTick
	now.hash = host.FileDigest(path)
	now.isCode = invoke.IsCode(path)
	if program, err := elf.Open(path); err == nil {
		now.needed, now.runPath = librariesOf(program, path)
		_ = program.Close() // it was only read
	} else {
		words := launch.FileWords(path)
		now.folders = wordsAfter(words, "cd")
		now.modules = wordsAfter(words, "import", "from")
		now.words = list.Ascending(words)
	}
	c[path] = now
	return now
}

// librariesOf returns the shared libraries that an executable needs, and the folders in which it looks for them.
func librariesOf(program *elf.File, path string) (needed, folders []string) {
	needed, _ = program.ImportedLibraries() // a static program has none
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	origin := strings.NewReplacer("${ORIGIN}", filepath.Dir(path), "$ORIGIN", filepath.Dir(path))
	for _, tag := range []elf.DynTag{elf.DT_RPATH, elf.DT_RUNPATH} {
		lists, _ := program.DynString(tag)
		for _, paths := range lists {
			folders = append(folders, filepath.SplitList(origin.Replace(paths))...)
		}
	}
	return needed, folders
}

func wordsAfter(words []string, keywords ...string) (found []string) {
	for i := 1; i < len(words); i++ {
		if slices.Contains(keywords, words[i-1]) && !slices.Contains(found, words[i]) {
			found = append(found, words[i])
		}
	}
	return found
}
