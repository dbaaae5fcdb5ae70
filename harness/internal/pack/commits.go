package pack

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/internal/checkout"
	"lpscale/harness/store"
	"lpscale/internal/atomicfile"
	"lpscale/internal/host"
	"lpscale/internal/option"
)

// cloneFolder is where a colleague clones the repository, to measure its commits again. The other files lie beside it,
// as a commit's checkout would lack them.
const cloneFolder = "commits/rerun/clone"

// rerunConfig is the configuration for the top folder of that clone.
const rerunConfig = "commits/rerun/sweep.yaml"

// commit is one commit of a folder. Its study is nil if its sweep never began.
type commit struct {
	checkout.State
	study *Study
}

// readCommits reads the commits that the folder's history follows. Their checkouts are gone, so only the files outside
// the repository are packed.
func (s *Study) readCommits() error {
	loose := map[string]string{}
	for _, folder := range checkout.List(s.folder) {
		state, err := checkout.Read(folder)
		if err != nil {
			return err
		}
		study, err := readCommit(folder, loose)
		if err != nil {
			return err
		}
		s.commits = append(s.commits, commit{State: state, study: study})
		if study != nil {
			s.newest = study
		}
	}
	if s.newest == nil {
		return nil
	}
	s.newest.checkAbsolute()
	for _, f := range s.newest.LeftOut {
		if s.newest.layout.place(f.path) != "" {
			f.Name = filepath.Join(cloneFolder, f.Name)
		}
		s.LeftOut = append(s.LeftOut, f)
	}
	for _, warning := range s.newest.Warnings {
		s.warnf("%s", warning)
	}
	return nil
}

func readCommit(folder store.Folder, loose map[string]string) (*Study, error) {
	m, err := folder.Manifest()
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	source, readErr := os.ReadFile(folder.Path(store.ConfigFile))
	tree, parseErr := option.Parse(string(source))
	runs, loadErr := folder.Load()
	if err := cmp.Or(err, readErr, parseErr, loadErr); err != nil {
		return nil, err
	}
	option.Delete(tree, "plan")
	s := &Study{Name: m.Name, folder: folder, manifest: m, tree: tree, runs: runs}
	// The results may have moved since the commit was measured.
	own := filepath.Join("commits", filepath.Base(string(folder)), "checkout")
	root := folder.Path("checkout")
	if before, _, ok := strings.Cut(m.Source, own); ok {
		root = before + own
	}
	s.layout = layoutOf(root, filepath.Dir(root), loose)
	s.layout.above = "../"
	files := s.findFiles()
	for _, path := range valuesOf(tree, "inputs", "stdin") {
		isListed := slices.ContainsFunc(files, func(f File) bool { return f.path == path })
		if filepath.IsAbs(path) && host.IsFile(path) && !isListed {
			files = append(files, File{path: path})
		}
	}
	s.sortFiles(slices.DeleteFunc(files, func(f File) bool { return host.Holds(root, f.path) }))
	return s, nil
}

// writeCommits writes each commit as a results folder, and what a rerun of the newest one needs.
func (s *Study) writeCommits(ctx context.Context, copied store.Folder) error {
	for _, c := range s.commits {
		folder := checkout.FolderOf(copied, c.Commit)
		l := layoutOf(c.Folder.Path("checkout"), string(c.Folder), nil)
		if err := os.MkdirAll(string(folder), 0o777); err != nil {
			return err
		}
		if c.study != nil {
			l = c.study.layout
			if err := c.study.writeResults(ctx, folder); err != nil {
				return err
			}
		}
		if c.Failure != "" {
			c.Failure = causeLeftOut
		}
		data, err := l.scrubJSON(c.State)
		if err := cmp.Or(err, atomicfile.Write(folder.Path("commit.json"), data)); err != nil {
			return err
		}
	}
	if s.newest == nil {
		return nil
	}
	if line := s.folder.Path("commits", "line.txt"); host.Exists(line) {
		if err := atomicfile.Copy(copied.Path("commits", "line.txt"), 0o666, line); err != nil {
			return err
		}
	}
	rerun := copied.Path(rerunConfig)
	source, err := option.Marshal(s.newest.portableTree())
	return cmp.Or(err, os.MkdirAll(filepath.Dir(rerun), 0o777), atomicfile.Write(rerun, source),
		s.newest.writeFiles(ctx, store.Folder(copied.Path(cloneFolder))))
}
