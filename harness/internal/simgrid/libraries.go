package simgrid

import (
	"context"
	"debug/elf"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/internal/host"
	"lpscale/internal/lazy"
	"lpscale/internal/list"
	"lpscale/internal/text"
)

var (
	loaded = lazy.Compile(`(?m)^\s*(\S+) => (.+) \(0x`)
	// provided matches the paths of the system's libraries, and of SimGrid's and the compilers' wherever they are.
	provided = lazy.Compile(`^/(usr/)?lib\w*/|/lib(simgrid|gfortran|quadmath|stdc\+\+|gcc_s|gomp)[^/]*$`)
)

// copyPrefix is how many characters of a library's name SimGrid replaces by the rank, to name that rank's copy.
const copyPrefix = 7

// OwnLibraries returns the shared libraries of a program that each rank can have a copy of. It warns of the other
// libraries of the program's own, whose global variables all ranks share.
func OwnLibraries(ctx context.Context, program, dir string, env []string) (private, warnings []string) {
	ldd := exec.CommandContext(ctx, "ldd", program)
	ldd.Dir = dir
	ldd.Env = append(os.Environ(), env...)
	listing, _ := ldd.Output() // a program that it cannot load will fail by itself
	var own, neededByOthers []string
	for _, m := range loaded().FindAllStringSubmatch(string(listing), -1) {
		if path := m[2]; !provided().MatchString(path) {
			path = host.Abs(dir, path)
			own = append(own, path)
			neededByOthers = append(neededByOthers, needs(path)...)
		}
	}
	// SimGrid points only the program at the copies, and not one library at another.
	direct := needs(program)
	copies := map[string]bool{}
	for _, path := range own {
		name := filepath.Base(path)
		copyName := name[min(copyPrefix, len(name)):]
		if slices.Contains(direct, name) && !slices.Contains(neededByOthers, name) && !copies[copyName] {
			private = append(private, path)
			copies[copyName] = true
		} else {
			warnings = append(warnings, "all simulated ranks share the global variables of "+text.Quote(name)+
				", so the program's answers may be wrong; link that library statically")
		}
	}
	return private, warnings
}

func needs(path string) []string {
	f, err := elf.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = f.Close() }()   // it was only read
	needed, _ := f.ImportedLibraries() // none in a static program
	return needed
}

// libraryLinks returns a path for each library that smpirun will not split at a space.
func (s Simulation) libraryLinks() []string {
	return list.Map(s.Libraries, func(path string) string { return s.path(filepath.Base(path)) })
}

func (s Simulation) linkLibraries() (err error) {
	for i, link := range s.libraryLinks() {
		err = errors.Join(err, os.Symlink(s.Libraries[i], link))
	}
	return err
}

// Env returns a program's variables, with the folders in which each rank's copies find their libraries.
func (s Simulation) Env(env []string) []string {
	if s.Libraries == nil {
		return env
	}
	const name = "LD_LIBRARY_PATH"
	folders := append([]string{s.Dir}, list.Map(s.Libraries, filepath.Dir)...)
	folders = append(folders, filepath.SplitList(host.Getenv(env, name))...)
	return append(slices.Clip(env), name+"="+strings.Join(folders, ":"))
}
