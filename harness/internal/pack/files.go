package pack

import (
	"cmp"
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/internal/invoke"
	"lpscale/harness/store"
	"lpscale/internal/atomicfile"
	"lpscale/internal/host"
	"lpscale/internal/lazy"
	"lpscale/internal/option"
	"lpscale/internal/text"
)

// maxFileBytes is the size of the largest input that is packed.
const maxFileBytes = 50 << 20

// File is a file that the sweep reads or runs.
type File struct {
	// Name is its path within the copy, or its bare name if it has no place there.
	Name string
	// Reason says why it is left out. Hash is its SHA-256, or the start of that where only the runs' records tell.
	Reason, Hash string

	path string
	// recorded is the start of the hash that the newest run found.
	recorded          string
	isProgram, isMade bool
}

// findFiles lists the files that the configuration names, and those of the builds of its runs.
func (s *Study) findFiles() []File {
	files := map[string]File{}
	add := func(paths ...string) {
		for _, path := range paths {
			if info, err := os.Stat(path); filepath.IsAbs(path) && (err != nil || !info.IsDir()) {
				files[path] = File{path: path}
			}
		}
	}
	for _, path := range valuesOf(s.tree, "file", "optima", "machine") {
		add(path)
		if stem, ext, isSet := strings.Cut(filepath.Base(path), ".mtx"); isSet {
			for _, part := range []string{"_b", "_c", "_lo", "_hi", "_u0"} {
				for _, packed := range []string{ext, "", ".gz", ".bz2"} {
					if sibling := filepath.Join(filepath.Dir(path), stem+part+".mtx"+packed); host.IsFile(sibling) {
						add(sibling)
					}
				}
			}
		}
	}
	for _, c := range s.commands {
		inputs, others := c.ReadFiles()
		add(slices.Concat(inputs, others)...)
		// The records of the first two releases list no files.
		for _, word := range slices.Concat(c.Argv, c.Prepare) {
			if path := filepath.Join(c.Dir, word); host.IsFile(path) && !filepath.IsAbs(word) && !s.listsFiles() {
				add(path)
			}
		}
	}
	add(s.launchers()...)
	for _, r := range s.plannedRecords() {
		for _, f := range r.Provenance.Files {
			if f.Hash != "" && !f.IsCreated && (f.Writes == 0 || f.Role == store.ProgramFile) {
				path := host.InDir(string(s.folder), f.Path) // it is relative if the folder is itself a copy
				files[path] = File{path: path, recorded: f.Hash, isProgram: f.Role != store.DataFile, isMade: f.IsMade}
			}
		}
	}
	return slices.SortedFunc(maps.Values(files), func(a, b File) int { return cmp.Compare(a.path, b.path) })
}

// launchers returns the paths of the launchers that the experiment itself has among its files.
func (s *Study) launchers() (paths []string) {
	dirs := []string{s.layout.trees[0].root}
	for _, c := range s.commands {
		dirs = append(dirs, c.Dir)
	}
	for _, word := range valuesOf(cmp.Or(option.Get(s.tree, config.MPI), option.Mapping()), "launcher") {
		for _, dir := range dirs {
			if path := filepath.Join(dir, word); host.IsFile(path) && invoke.IsCode(path) {
				paths = append(paths, path)
			}
		}
	}
	return paths
}

func (s *Study) listsFiles() bool {
	return slices.ContainsFunc(s.manifest.Series, func(series store.Series) bool { return series.HasOneBuild })
}

// plannedRecords returns the records that the report rests on, oldest first.
func (s *Study) plannedRecords() (records []*store.Record) {
	for _, series := range s.manifest.Series {
		for i := range series.Workers {
			for _, id := range series.IDs(i) {
				if r := s.runs.Records[id]; r != nil {
					records = append(records, r)
				}
			}
		}
	}
	slices.SortFunc(records, func(a, b *store.Record) int { return a.Provenance.Started.Compare(b.Provenance.Started) })
	return records
}

var (
	systemFolder = lazy.Compile(`^/(usr|bin|sbin|lib\w*|etc|dev|proc|sys)/`)
	// ownNames matches what a results folder keeps for itself, in any letter case.
	ownNames = lazy.Compile(`(?i)^(runs|attempts|builds|commits|logs|problems|slurm|plots|tables|` + outside + `|` +
		readmeName + `|experiment\.yaml|report\.html|(summary|sizes|benchmark|predictions)\.\w+)(/|$)`)
)

// sortFiles decides which files are packed, and where.
func (s *Study) sortFiles(files []File) {
	for i, f := range files {
		files[i].Reason = s.reasonToLeaveOut(f)
		// An input that is left out still has a place, to which the colleague can copy it.
		if files[i].Reason == "" || !f.isProgram && !systemFolder().MatchString(f.path) {
			s.layout.add(f.path)
		}
	}
	project := &s.layout.trees[0]
	if slices.ContainsFunc(files, func(f File) bool {
		return host.Holds(project.root, f.path) && ownNames().MatchString(s.layout.place(f.path))
	}) {
		project.place = "project"
	}
	for _, f := range files {
		f.Name = cmp.Or(s.layout.place(f.path), filepath.Base(f.path))
		hash := f.recorded
		if host.IsFile(f.path) && (f.recorded != "" || f.Reason != "") {
			hash = host.FileHash(f.path)
		}
		isChanged := !strings.HasPrefix(hash, f.recorded)
		if isChanged && !f.isMade {
			s.Warnings = append(s.Warnings, f.Name+" has changed since the runs were made")
		}
		if f.Reason == "" {
			s.included = append(s.included, f)
			continue
		}
		f.Hash = hash
		if isChanged {
			f.Hash = f.recorded
		}
		s.LeftOut = append(s.LeftOut, f)
	}
}

func (s *Study) reasonToLeaveOut(f File) string {
	info, err := os.Stat(f.path)
	switch {
	case err != nil || !info.Mode().IsRegular():
		return "it is no longer there"
	case f.isMade:
		return "the sweep makes it"
	case invoke.IsBinary(f.path):
		return "it is a binary"
	case s.layout.isOfSystem(f.path):
		return "the system provides it"
	case info.Size() > maxFileBytes:
		return "it has " + text.Bytes(float64(info.Size()))
	case s.layout.isHidden(f.path):
		return "it is hidden or links to a hidden file, and may hold a secret"
	default:
		return ""
	}
}

func (s *Study) writeFiles(ctx context.Context, copied store.Folder) error {
	for _, c := range s.commands {
		if err := os.MkdirAll(copied.Path(s.layout.place(c.Dir)), 0o777); err != nil {
			return err
		}
	}
	for _, f := range s.included {
		info, err := os.Stat(f.path)
		target := copied.Path(f.Name)
		if err := cmp.Or(ctx.Err(), err, os.MkdirAll(filepath.Dir(target), 0o777)); err != nil {
			return err
		}
		if err := atomicfile.Copy(target, 0o644|info.Mode()&0o111, f.path); err != nil {
			return err
		}
	}
	return nil
}
