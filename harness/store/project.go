package store

import (
	"path/filepath"

	"lpscale/internal/host"
)

// Project says where the configuration of a sweep with commands is, and where it has been.
type Project struct {
	// Dir is the configuration's folder, and Relative is the path to it from the results folder.
	Dir      string `yaml:"dir"`
	Relative string `yaml:"relative"`
	// Homes lists the places to which the project has been moved or cloned.
	Homes []Home `yaml:"moved,omitempty"`
}

// Home says that the project in Dir is the one whose results were begun in Was.
type Home struct {
	Dir string `yaml:"dir"`
	Was string `yaml:"was"`
}

// Home returns the folder in which the project's results were begun.
func (p Project) Home() string {
	for _, h := range p.Homes {
		if h.Dir == p.Dir {
			return h.Was
		}
	}
	return p.Dir
}

// Locate returns where a path is now, if it is within an earlier place of the project. Any other path stays.
func (p Project) Locate(path string) string {
	home := p.Home()
	best := ""
	for _, h := range append([]Home{{Dir: home, Was: home}}, p.Homes...) {
		// One place may lie within another.
		if within, ok := host.Within(h.Dir, path); ok && h.Was == home && (best == "" || len(within) < len(best)) {
			best = within
		}
	}
	if best == "" {
		return path
	}
	return filepath.Join(p.Dir, best)
}

// Relocate gives the files of every attempt the paths that they have now.
func (r Runs) Relocate(p *Project) {
	if p == nil || p.Homes == nil {
		return
	}
	for _, record := range r.Attempts() {
		for i, f := range record.Provenance.Files {
			record.Provenance.Files[i].Path = p.Locate(f.Path)
		}
	}
}
