package config

import (
	"cmp"
	"path/filepath"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/fault"
	"lpscale/internal/lazy"
	"lpscale/internal/option"
	"lpscale/internal/text"
)

// siteKey holds the site in a stored configuration, so that another site can take its place.
const siteKey = "site"

// site is what one cluster lays over an experiment.
type site struct {
	Name  string     `yaml:"name" doc:"Name of the site in reports; by default the file's name"`
	Slurm *yaml.Node `yaml:"slurm" doc:"Keys that replace those of the experiment's slurm section"`
	MPI   *yaml.Node `yaml:"mpi" doc:"Keys that replace those of the experiment's mpi section"`
}

var siteName = lazy.Compile(`^[\pL\pN][\pL\pN ._+-]{0,59}$`)

func decodeSite(n *yaml.Node) (s site, err error) {
	if n == nil {
		return s, nil
	}
	if n.Kind != yaml.MappingNode {
		return s, option.Errorf(n, "a site holds the sections slurm and mpi; "+
			"write those in a file, as in slurm: {partition: compute}, and name it with --site")
	}
	if err := option.Decode(n, &s); err != nil {
		return s, err
	}
	if !siteName().MatchString(s.Name) {
		return s, option.Errorf(cmp.Or(option.Get(n, "name"), n), "%s cannot name a site; "+
			"set name to up to 60 letters, digits, spaces and the characters ._+-", text.Quote(s.Name))
	}
	_, err = document{Slurm: s.Slurm, MPI: s.MPI}.sections("")
	return s, err
}

// putSite makes the file that the overrides name the site of a configuration.
func (over Overrides) putSite(root *yaml.Node) error {
	if over.Site == "" {
		return nil
	}
	source, err := text.Read(over.Site, option.MaxBytes)
	if err != nil {
		return err
	}
	n, err := option.Parse(source)
	if err == nil && option.Get(n, Slurm) == nil && option.Get(n, MPI) == nil {
		return fault.At(over.Site, max(n.Line, 1), "has neither a slurm nor an mpi section; "+
			"write the site's settings as in slurm: {partition: compute, tasks_per_node: 48}")
	}
	if err == nil && option.Get(n, "name") == nil {
		name := option.Text(strings.TrimSuffix(filepath.Base(over.Site), filepath.Ext(over.Site)))
		name.Line = n.Line
		option.Put(n, "name", name)
	}
	if err == nil {
		_, err = decodeSite(n)
	}
	if err != nil {
		return option.Locate(err, over.Site, over.Site)
	}
	option.SetLine(n, root.Line)
	option.Put(root, siteKey, n)
	return nil
}

// targetOf returns the assignment that makes one of the command line win. A key that the site has is set in the site.
func targetOf(root *yaml.Node, assignment string) string {
	path, _, _ := strings.Cut(assignment, "=")
	keys := strings.Split(strings.TrimSpace(path), ".")
	if len(keys) > 1 && option.Get(option.Get(option.Get(root, siteKey), keys[0]), keys[1]) != nil {
		return siteKey + "." + strings.TrimSpace(assignment)
	}
	return assignment
}

// atSite lays the document's site over its sections.
func (d *document) atSite() error {
	s, err := decodeSite(d.Site)
	d.site = s.Name
	d.Slurm = overlaidSection(d.Slurm, s.Slurm)
	d.MPI = overlaidSection(d.MPI, s.MPI)
	return err
}

// overlaidSection is overlaid for a backend's section, in which workers and nodes take each other's place.
func overlaidSection(under, over *yaml.Node) *yaml.Node {
	if under != nil && over != nil {
		under = option.Clone(under)
		for key := range option.Entries(over) {
			option.Delete(under, otherCountKey(key.Value))
		}
	}
	return overlaid(under, over)
}
