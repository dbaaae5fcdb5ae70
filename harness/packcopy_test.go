package harness

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"testing"

	"lpscale/harness/store"
	"lpscale/internal/testenv"
)

// packed packs the folder out and unpacks it. It returns the copy, and leaves the warnings in the log.
func (s study) packed() study {
	s.Helper()
	s.log.Reset()
	testenv.Must(s, Pack(s.Context(), store.Folder(s.path("out")), s.path("s.tgz"), s.out, s.log))
	s.shell("mkdir away; tar -C away -xzf s.tgz")
	s.dir = s.path("away/s")
	return s
}

func TestAPackFollowsLinksAndNamesWhatARerunLacks(t *testing.T) {
	top := newStudy(t, ".work/p/app", timed("8"), ".work/p/.env", "mock-secret", ".work/p/.keys/k", "mock-secret",
		".work/.aws/key", "mock-secret", ".work/p/in", "plain", ".work/p/data/x", "", ".work/far/x", "")
	s := top
	s.dir = top.path(".work/p")
	s.shell("ln -s .env a; ln -s a chain; ln -s .keys keys; ln -s ../.aws/key key; ln -s in open")
	s.run(commands(fmt.Sprintf("inputs: [chain, keys, key, open], env: {A: data, B: %q}", top.path(".work/far"))))
	copied := s.packed()
	copied.shell(`grep plain open; test -z "$(grep -r mock-secret .; find . -type l)"`)
	s.contains(s.out.String(), "Left out chain, as it is hidden", "Left out keys/k,", "Left out key,")
	s.contains(s.log.String(), "the pack lacks data,", "far by a path that leads outside")
}

func TestAPackRerunsInEachOfSeveralFolders(t *testing.T) {
	const app = "#!/bin/sh\necho t $(($(cat $IN) / $1))\n"
	s := newStudy(t, "v1/app", app, "deep/v2/app", app, "in", "8")
	s.run(commands(fmt.Sprintf("dir: [v1, deep/v2], env: {IN: %q}", s.path("in"))))
	copied := s.packed()
	if s.log.Len() > 0 {
		t.Errorf("pack warns:\n%s", s.log)
	}
	s.shell("rm -r in v1 deep")
	copied.takes(copied.run(copied.read("experiment.yaml")), "[8 4 8 4]")
}

// interruptedOnceCopied is a context that ends when a pack has begun its copy in a folder.
type interruptedOnceCopied struct {
	context.Context
	dir string
}

func (c interruptedOnceCopied) Err() error {
	if copies, _ := filepath.Glob(filepath.Join(c.dir, ".pack-*", "*", "runs")); copies != nil {
		return context.Canceled
	}
	return nil
}

func TestAnInterruptedPackLeavesNothing(t *testing.T) {
	s := newStudy(t, "app", timed("8"))
	s.run(commands(""))
	before := s.shell("ls -A")
	ctx := interruptedOnceCopied{Context: context.Background(), dir: s.dir}
	err := Pack(ctx, store.Folder(s.path("out")), s.path("s.tgz"), s.out, s.log)
	if after := s.shell("ls -A"); !errors.Is(err, context.Canceled) || after != before {
		t.Errorf("pack returns %v, and leaves:\n%s", err, after)
	}
}
