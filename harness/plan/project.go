package plan

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/option"
)

// Settle has the plan's commands keep their keys in a results folder whose project has been moved or cloned. A key
// holds the command's folder, so it is made from where that folder was when the results were begun. Whether the
// program is still the same is for its build to say.
//
// Settle returns the project, or nil for a plan without commands.
func (p *Plan) Settle(folder store.Folder) *store.Project {
	if !slices.ContainsFunc(p.Series, (*Series).IsProgram) {
		return nil
	}
	manifest, _ := folder.Manifest() // without one, the results begin here
	results, _ := filepath.Abs(string(folder))
	project := p.findProject(manifest, results)
	p.project = &project
	home := project.Home()
	isStored := func(key string) bool {
		return slices.ContainsFunc(manifest.Series, func(s store.Series) bool { return slices.Contains(s.Keys, key) })
	}
	for _, s := range p.Series {
		if !s.IsProgram() || home == project.Dir {
			continue
		}
		s.homes = map[string]string{}
		for _, c := range s.cases {
			within, _ := filepath.Rel(project.Dir, c.Command.Dir) // both are absolute
			s.homes[c.Command.Dir] = filepath.Join(home, within)
			// A folder outside the project has moved with it only if its path is a relative one.
			if !filepath.IsLocal(within) && !isStored(s.key(c, s.methodChanges(c)...)) {
				delete(s.homes, c.Command.Dir)
			}
		}
		s.makeKeys()
	}
	return p.project
}

// findProject returns the stored project, with the configuration's folder as its present place.
func (p *Plan) findProject(m store.Manifest, results string) store.Project {
	stored := p.storedProject(m, results)
	dir := p.Config.Dir
	if stored.Dir != "" && (p.Series[0].inJob || dir == results && filepath.Base(p.Config.File) == store.ConfigFile) {
		return stored // the configuration is the folder's own copy, whose paths are absolute
	}
	now := store.Project{Dir: dir, Homes: slices.Clone(stored.Homes)}
	now.Relative, _ = filepath.Rel(results, dir) // both are absolute
	if stored.Dir == "" || stored.Dir == dir || stored.Home() == dir || now.Home() != dir || p.hasRunHere(results) {
		return now
	}
	// The first two releases did not store where the results lay within their project.
	isCloned := now.Relative == stored.Relative ||
		m.Project == nil && host.Holds(dir, results) && !host.Holds(stored.Dir, results)
	if !host.Exists(stored.Dir) || isCloned {
		now.Homes = append(now.Homes, store.Home{Dir: dir, Was: stored.Home()})
	}
	return now
}

// storedProject returns what a results folder says of its project. The first release stored only each command's folder.
func (p *Plan) storedProject(m store.Manifest, results string) store.Project {
	switch {
	case m.Project != nil:
		return *m.Project
	case m.Source != "":
		return store.Project{Dir: filepath.Dir(m.Source)}
	}
	data, _ := os.ReadFile(filepath.Join(results, store.ConfigFile)) // without it, there is no project yet
	root, err := option.Parse(string(data))
	if err != nil {
		return store.Project{}
	}
	first := p.Series[slices.IndexFunc(p.Series, (*Series).IsProgram)].cases[0].Command
	within, _ := filepath.Rel(p.Config.Dir, first.Dir) // both are absolute
	for _, entry := range option.Items(option.Get(root, "solvers")) {
		if dirs := option.Get(entry, "dir"); dirs != nil && filepath.IsLocal(within) {
			was := option.Items(dirs)[0].Value
			if dir, ok := strings.CutSuffix(was, strings.TrimSuffix("/"+within, "/.")); ok && filepath.IsAbs(dir) {
				return store.Project{Dir: dir}
			}
		}
	}
	return store.Project{}
}

// hasRunHere reports whether some command has a stored run under the key of its present folder.
func (p *Plan) hasRunHere(results string) bool {
	return slices.ContainsFunc(p.Series, func(s *Series) bool {
		return s.IsProgram() && s.homes == nil && host.Exists(filepath.Join(results, "runs", s.run(0, 1).ID()+".json"))
	})
}
