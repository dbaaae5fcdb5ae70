package plan

import (
	"os"
	"path/filepath"
	"slices"

	"lpscale/harness/store"
)

// Settle has the plan's commands keep their keys in a results folder whose project has been moved or cloned. A key
// holds the command's folder, so it is made from where that was when the results were begun. Whether the program is
// still the same is for its build to say.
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
			if !filepath.IsLocal(within) && !isStored(s.key(c, s.method(c)...)) {
				delete(s.homes, c.Command.Dir)
			}
		}
		s.makeKeys()
	}
	return p.project
}

// findProject returns the stored project, with the configuration's folder as its present place.
func (p *Plan) findProject(m store.Manifest, results string) store.Project {
	var stored store.Project
	if m.Project != nil {
		stored = *m.Project
	} else if m.Source != "" {
		stored.Dir = filepath.Dir(m.Source)
	}
	dir := p.Config.Dir
	if stored.Dir != "" && (p.Series[0].inJob || dir == results && filepath.Base(p.Config.File) == store.ConfigFile) {
		return stored // the configuration is the folder's own copy, whose paths are absolute
	}
	now := store.Project{Dir: dir, Homes: slices.Clone(stored.Homes)}
	now.Relative, _ = filepath.Rel(results, dir) // both are absolute
	_, err := os.Stat(stored.Dir)
	hasMoved := err != nil || now.Relative == stored.Relative || holds(dir, results) && !holds(stored.Dir, results) &&
		m.Project == nil
	isKnown := slices.ContainsFunc(now.Homes, func(h store.Home) bool { return h.Dir == dir })
	if stored.Dir != "" && stored.Dir != dir && hasMoved && !isKnown && stored.Home() != dir {
		now.Homes = append(now.Homes, store.Home{Dir: dir, Was: stored.Home()})
	}
	return now
}

func holds(dir, path string) bool {
	within, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(within)
}
