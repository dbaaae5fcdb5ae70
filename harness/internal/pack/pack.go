// Package pack makes a copy of a results folder that a colleague can report on and rerun elsewhere.
//
// The copy is itself a results folder. It has the records, the configuration with relative paths and without its site,
// and the files that the configuration names. It has none of the logs and job scripts, as those may show the user's
// environment.
package pack

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"gopkg.in/yaml.v3"

	"lpscale/harness/config"
	"lpscale/harness/internal/checkout"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/option"
	"lpscale/internal/text"
	"lpscale/internal/usage"
)

// Study is a results folder, and what is needed to make it again.
type Study struct {
	Name string
	// LeftOut lists the files that the copy does not hold. Warnings say what has changed since the runs.
	LeftOut  []File
	Warnings []string

	folder   store.Folder
	manifest store.Manifest
	config   *config.Config
	// tree is the configuration with absolute paths.
	tree     *yaml.Node
	runs     store.Runs
	commands []*config.Command
	included []File
	layout   layout
	// commits are those of the folder's history, and newest is the last study among them.
	commits []commit
	newest  *Study
}

// Read finds the study of a results folder.
func Read(ctx context.Context, folder store.Folder) (*Study, error) {
	return unlessInterrupted(ctx, func() (s *Study, err error) {
		s = &Study{folder: store.Folder(host.Abs(".", string(folder)))}
		if folder.HasRuns() || checkout.List(folder) == nil {
			if s, err = readSweep(ctx, folder); err != nil {
				return nil, err
			}
		}
		if err := s.readCommits(); err != nil || s.config != nil {
			return s, err
		}
		if s.newest == nil {
			return nil, fault.At(string(folder), 0, "has no commit with results; repeat the run with --commits")
		}
		s.Name, s.layout = s.newest.Name, s.newest.layout
		return s, nil
	})
}

// readSweep reads the folder's own sweep.
func readSweep(ctx context.Context, folder store.Folder) (*Study, error) {
	m, err := folder.Manifest()
	if err != nil {
		return nil, err
	}
	s := &Study{Name: m.Name, folder: store.Folder(host.Abs(".", string(folder))), manifest: m}
	if s.runs, err = folder.Load(); err != nil {
		return nil, err
	}
	if len(s.runs.Records) == 0 {
		return nil, fault.At(string(folder), 0, "holds no runs yet; run or submit the sweep first")
	}
	project := s.findProject()
	if _, err := os.Stat(project.Dir); err != nil {
		return nil, fault.Requestf("the sweep's project is no longer in %s; run the sweep from its new place with "+
			"--out %s, which measures nothing again, and then pack it", project.Dir, text.Shell(string(folder)))
	}
	s.runs.Relocate(&project)
	if err := s.readConfig(project); err != nil {
		return nil, fault.Requestf("cannot pack the sweep's configuration and inputs: %w", err)
	}
	s.checkInputs(ctx, project)
	s.layout = s.newLayout(project.Dir)
	s.sortFiles(s.findFiles())
	return s, nil
}

// findProject returns the sweep's project where it is now, which may have moved since the sweep last ran.
func (s *Study) findProject() store.Project {
	m := s.manifest
	if m.Project == nil && m.Source == "" {
		return store.Project{Dir: string(s.folder)}
	}
	if m.Project == nil {
		return store.Project{Dir: filepath.Dir(m.Source)}
	}
	p := *m.Project
	now := filepath.Join(string(s.folder), p.Relative)
	hasSource := m.Source != "" && host.Exists(filepath.Join(now, filepath.Base(m.Source)))
	if now != p.Dir && (!host.Exists(p.Dir) || hasSource) {
		p.Homes = append([]store.Home{{Dir: now, Was: p.Home()}}, p.Homes...)
		p.Dir = now
	}
	return p
}

func (s *Study) readConfig(project store.Project) error {
	path := s.folder.Path(store.ConfigFile)
	source, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var tree yaml.Node
	if err := yaml.Unmarshal(source, &tree); err != nil {
		return err
	}
	rewriteAll(&tree, project.Locate)
	if source, err = yaml.Marshal(&tree); err != nil {
		return err
	}
	if s.config, err = config.Parse(path, string(source), config.Overrides{}); err != nil {
		return err
	}
	if source, err = s.config.Resolved(); err != nil {
		return err
	}
	for _, load := range s.config.Loads {
		for _, c := range load.Cases {
			if c.Command != nil && !slices.Contains(s.commands, c.Command) {
				s.commands = append(s.commands, c.Command)
			}
		}
	}
	s.tree, err = option.Parse(string(source))
	return err
}

// checkInputs warns if the configuration would now make other runs than the stored ones.
func (s *Study) checkInputs(ctx context.Context, project store.Project) {
	c := *s.config
	c.Dir, c.File = project.Dir, ""
	p, err := plan.New(ctx, &c)
	if err != nil {
		s.Warnings = append(s.Warnings, fmt.Sprintf("the sweep cannot be planned as it stands: %v", err))
		return
	}
	p.Settle(s.folder)
	for _, stored := range s.manifest.Series {
		if !slices.ContainsFunc(p.Series, func(now *plan.Series) bool { return slices.Equal(now.Keys, stored.Keys) }) {
			s.Warnings = append(s.Warnings, "the runs of "+stored.Label()+" were made with other inputs, problems or "+
				"methods than those that are packed")
		}
	}
}

// Write fills an empty folder with all but the report.
func (s *Study) Write(ctx context.Context, copied store.Folder) error {
	if s.config != nil {
		if err := cmp.Or(s.writeResults(ctx, copied), s.writeFiles(ctx, copied)); err != nil {
			return err
		}
		if err := s.rehearse(ctx, copied); err != nil {
			return err
		}
	}
	return cmp.Or(s.writeCommits(ctx, copied), os.WriteFile(copied.Path(readmeName), []byte(s.readme()), 0o666))
}

// writeResults writes the records, the configuration and what the jobs have held.
func (s *Study) writeResults(ctx context.Context, copied store.Folder) error {
	if err := copied.Create(); err != nil {
		return err
	}
	allocations, _ := usage.Load(string(s.folder), s.manifest.Site) // the original's report names any that is damaged
	for _, a := range allocations {
		if err := a.Save(string(copied)); err != nil {
			return err
		}
	}
	return cmp.Or(s.writeRecords(ctx, copied), s.writeConfig(copied), os.Remove(copied.Path("logs")))
}

const causeLeftOut = "its cause is not packed, as that may quote the program's output"

func (s *Study) writeRecords(ctx context.Context, copied store.Folder) error {
	for id := range s.runs.Records {
		for _, stored := range s.runs.History(id) {
			r := *stored
			r.Provenance.Files = slices.Clone(r.Provenance.Files)
			for i, f := range r.Provenance.Files {
				r.Provenance.Files[i].Path = cmp.Or(s.layout.place(f.Path), filepath.Base(f.Path))
			}
			if r.Status == store.Failed || r.Status == store.Wrong && r.IsCommand() {
				r.Cause = causeLeftOut
			}
			data, err := s.layout.scrubJSON(&r)
			portable := new(store.Record)
			if err := cmp.Or(ctx.Err(), err, json.Unmarshal(data, portable)); err != nil {
				return err
			}
			if err := copied.Save(portable); err != nil {
				return err
			}
		}
	}
	return nil
}
