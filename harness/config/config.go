package config

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"gopkg.in/yaml.v3"

	"lpscale/configs"
	"lpscale/harness/catalog"
	"lpscale/internal/fault"
	"lpscale/internal/option"
	"lpscale/internal/text"
)

// Config is a sweep with every list expanded.
type Config struct {
	// File is where it came from, for messages.
	File string
	// Dir is the absolute folder that its paths are relative to.
	Dir      string
	Name     string
	Loads    []Load
	Backends []Backend
	Warmup   int
	Timeout  time.Duration
	Seed     int
	// Refine is how many worker counts may be added to each series to bracket its peak.
	Refine int
	// Weak pairs the cases of each load with the worker counts, in the order in which both were given.
	Weak bool
	Presentation
	// Warnings are about what is legal in the file, but most likely a mistake.
	Warnings []string

	// further are the backends that only some entries run on.
	further  []Backend
	resolved *yaml.Node
	// overrides may have changed the series that the figures were written for.
	overrides Overrides
}

// Load is what one series runs on each backend.
type Load struct {
	// Line is the line of its command in the file, or else that of its problem.
	Line int
	// Solver is unset for commands.
	Solver catalog.Solver
	// Cases has one entry, or under weak scaling one for each worker count.
	Cases []Case

	// own are the settings of the load's entries. If there are any, backends replace the sweep's.
	own      ownSettings
	backends []Backend
}

// Case is the input of a run: a problem, a command, or both.
type Case struct {
	Problem *catalog.Problem
	Command *Command
}

// Content identifies the input: the problem's data, the command, or both.
func (c Case) Content() string {
	content := ""
	if c.Problem != nil {
		content = c.Problem.Content
	}
	if c.Command != nil {
		content += c.Command.Content()
	}
	return content
}

// document is the top level of the file.
type document struct {
	Name     string        `yaml:"name" doc:"Name of the experiment and of its results folder; by default the file's name"`
	Problems *yaml.Node    `yaml:"problems" doc:"The problems that the solvers are given"`
	Solvers  *yaml.Node    `yaml:"solvers" required:"true" doc:"The solvers or programs to sweep, as in [{name: alfamove}]"`
	Workers  Workers       `yaml:"workers" doc:"The worker counts L"`
	Nodes    Workers       `yaml:"nodes" doc:"Node counts, in place of workers. Each node gets tasks_per_node ranks, and the report counts nodes"`
	Repeats  int           `yaml:"repeats" min:"1" max:"100000" default:"7" doc:"Measured runs at each worker count. An interval needs 6 runs, or 3 jobs"`
	Warmup   int           `yaml:"warmup" min:"0" max:"1000" default:"1" doc:"Unrecorded runs before the first measured one at each worker count"`
	Timeout  time.Duration `yaml:"timeout" default:"1h" doc:"Real time after which a run is ended"`
	Seed     int           `yaml:"seed" min:"0" default:"1" doc:"Seed of the order of runs and of the bootstrap"`
	Refine   int           `yaml:"refine" min:"0" max:"100" doc:"Further worker counts that each series may try around its peak"`
	Scaling  string        `yaml:"scaling" enum:"strong,weak" default:"strong" doc:"With strong, each size runs at every count. With weak, the i-th size goes with the i-th count"`
	Backend  []string      `yaml:"backend" enum:"local,mpi,slurm,sim" default:"local" doc:"Where the runs take place"`
	Local    *yaml.Node    `yaml:"local" doc:"Settings of the local backend"`
	MPI      *yaml.Node    `yaml:"mpi" doc:"Settings of the mpi backend"`
	Slurm    *yaml.Node    `yaml:"slurm" doc:"Settings of the slurm backend"`
	Sim      *yaml.Node    `yaml:"sim" doc:"Settings of the sim backend"`
	Site     *yaml.Node    `yaml:"site" doc:"A site's name and its slurm and mpi sections, which --site replaces"`
	presentationKeys

	// site is the name of the site, which has been laid over Slurm and MPI.
	site string
	// only is that of the Overrides. warnings are collected while the entries are read.
	only     string
	warnings []string
}

// Overrides come from the command line.
type Overrides struct {
	// Backend replaces the file's backends; several are separated by commas.
	Backend string
	// Set holds "dotted.key=value" assignments.
	Set []string
	// Only leaves out every series that is not on this backend.
	Only string
	// Site is a file whose slurm and mpi sections are laid over the configuration's.
	Site string
}

// Read reads the configuration at a path, or the shipped one of that name.
func Read(pathOrName string, over Overrides) (*Config, error) {
	source, err := readSource(pathOrName)
	if err != nil {
		return nil, err
	}
	return Parse(pathOrName, source, over)
}

func readSource(pathOrName string) (string, error) {
	info, err := os.Stat(pathOrName)
	isFile := err == nil && !info.IsDir()
	if source, ok := configs.Experiment(pathOrName); ok && !isFile {
		return source, nil
	}
	if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(pathOrName, "./") {
		suggestion := text.Suggest(pathOrName, configs.Experiments())
		return "", fault.At(pathOrName, 0, "is neither a file nor a shipped configuration; %s", suggestion)
	}
	return text.Read(pathOrName, option.MaxBytes)
}

// Parse reads a configuration from its text. Paths in it are relative to the folder of file.
func Parse(file, source string, over Overrides) (*Config, error) {
	root, err := option.Parse(source)
	if err != nil {
		return nil, option.Locate(err, file, file)
	}
	if root.Kind != yaml.MappingNode || len(root.Content) == 0 {
		return nil, fault.At(file, max(root.Line, 1),
			"holds no settings; start from the output of: experiment configs quick")
	}
	c, err := decode(file, root, over)
	return c, option.Locate(err, file, "--set")
}

func (over Overrides) apply(root *yaml.Node) error {
	if err := over.putSite(root); err != nil {
		return err
	}
	for _, assignment := range over.Set {
		if err := option.Set(root, targetOf(root, assignment)); err != nil {
			return err
		}
		key, _, _ := strings.Cut(assignment, "=")
		option.Delete(root, otherCountKey(key))
	}
	if over.Backend == "" {
		return nil
	}
	list := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
	for name := range strings.SplitSeq(strings.ToLower(over.Backend), ",") {
		name = strings.TrimSpace(name)
		if !slices.Contains(BackendNames(), name) {
			suggestion := text.Suggest(name, BackendNames())
			return fault.Requestf("--backend: unknown backend %s; %s", text.Quote(name), suggestion)
		}
		list.Content = append(list.Content, option.Text(name))
	}
	option.Put(root, "backend", list)
	return nil
}

func decode(file string, root *yaml.Node, over Overrides) (*Config, error) {
	dir, err := filepath.Abs(filepath.Dir(file))
	if err != nil {
		return nil, err
	}
	// Short forms are expanded first so that overrides can address their keys, and again afterwards
	// because an override may add one.
	for _, step := range []func(*yaml.Node) error{expandShortForms, over.apply, expandShortForms} {
		if err := step(root); err != nil {
			return nil, err
		}
	}
	keepStoredModel(root)
	option.Delete(root, planKey)
	var d document
	if err := option.Decode(root, &d); err != nil {
		return nil, err
	}
	d.only = over.Only
	if err := d.atSite(); err != nil {
		return nil, err
	}
	if over.Backend != "" {
		if d.warnings, err = narrowEntries(root, d.Backend); err != nil {
			return nil, err
		}
	}
	c := &Config{
		File:      file,
		Dir:       dir,
		Name:      d.Name,
		Warmup:    d.Warmup,
		Timeout:   d.Timeout,
		Seed:      d.Seed,
		Refine:    d.Refine,
		Weak:      d.isWeak(),
		resolved:  root,
		overrides: over,
	}
	if name := option.Get(root, "name"); name == nil {
		c.Name = text.OneLine(strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
	} else if !isFolderName(c.Name) {
		return nil, option.Errorf(name, "the name %s cannot name a results folder; "+
			"use up to 100 bytes on one line, without / or \\ or a leading dot", text.Quote(c.Name))
	}
	if c.Loads, err = d.loads(root, dir); err != nil {
		return nil, err
	}
	if err := c.place(d); err != nil {
		return nil, err
	}
	c.Warnings = d.warnings
	if c.Presentation, err = d.decode(file); err != nil {
		return nil, err
	}
	c.resolve(d)
	return c, nil
}

func isFolderName(name string) bool {
	return strings.TrimSpace(name) != "" && len(name) <= 100 && name[0] != '.' &&
		!strings.ContainsAny(name, `/\`) && name == text.OneLine(name)
}

// DefaultFolder returns the results folder that is used without --out.
func (c *Config) DefaultFolder() string { return filepath.Join("results", c.Name) }
