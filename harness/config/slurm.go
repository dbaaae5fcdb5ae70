package config

import (
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/internal/option"
	"lpscale/internal/text"
)

// Placement is the part of the Slurm settings that affects the measurements.
type Placement struct {
	Partition    string `yaml:"partition" doc:"Partition of the jobs"`
	Constraint   string `yaml:"constraint" doc:"Features that the nodes must have"`
	TasksPerNode int    `yaml:"tasks_per_node" min:"1" max:"100000" doc:"The most ranks on a node; a list is an axis. By default Slurm places ranks where there is room"`
	CPUsPerTask  int    `yaml:"cpus_per_task" min:"1" max:"100000" default:"1" doc:"CPUs of each rank"`
	Exclusive    bool   `yaml:"exclusive" doc:"Share no node with other jobs"`
	Launcher     string `yaml:"launcher" enum:"srun,mpirun" default:"srun" doc:"What starts the ranks in a job"`
	MPI          string `yaml:"mpi" doc:"The MPI plugin of srun, such as pmi2 or pmix; by default the site's plugin, or else the plugin for the program's library"`
	SMT          bool   `yaml:"smt" doc:"Let each hardware thread count as a CPU; by default ranks get whole cores"`
	Bind         string `yaml:"bind" enum:"none,core,socket" default:"none" doc:"What each rank is bound to, alike at every worker count"`
	AllReduce    string `yaml:"allreduce" enum:"ordered,native" default:"ordered" doc:"How a solver's ranks sum: in a fixed tree, or by MPI_Allreduce, which is faster on long vectors and may change the last bits"`
}

// SlurmSettings configure the jobs.
type SlurmSettings struct {
	Placement
	Account      string     `yaml:"account" doc:"Account to charge"`
	QOS          string     `yaml:"qos" doc:"Quality of service"`
	Times        TimeLimits `yaml:"time" default:"1:00:00" doc:"Time limit of each job, like 30m; or a limit for each count, as in {1: 2h, 16: 20m}; or auto"`
	Budget       float64    `yaml:"budget" min:"0.0001" doc:"The node-hours that all the jobs of the results folder may hold"`
	Options      []string   `yaml:"options" doc:"Further sbatch options, one in each item, as in [--mem=4G], with {workers}, {ranks} and {nodes}"`
	Setup        []string   `yaml:"setup" doc:"Shell lines that each job runs first"`
	JobsPerCount int        `yaml:"jobs_per_count" min:"1" max:"1000" default:"1" doc:"Jobs among which the repeats of a worker count are split; from 3, intervals include the variation between allocations"`
	MaxJobs      int        `yaml:"max_jobs" min:"1" default:"100" doc:"The most jobs of this sweep in the queue at once"`
	Concurrent   bool       `yaml:"concurrent" doc:"Let the jobs run side by side, not one after another"`
	// Time is the longest of Times.
	Time TimeLimit `yaml:"-"`
}

type slurmSection struct {
	Extent
	SlurmSettings
}

// Extras returns a checksum of the options and setup lines. They may affect the measurements, but
// a change to them is usually a fix, so runs are reused across a change and only flagged.
func (s SlurmSettings) Extras() string {
	return fmt.Sprintf("%08x", crc32.ChecksumIEEE(fmt.Appendf(nil, "%q %q", s.Options, s.Setup)))
}

// reserved are the sbatch options that a sweep sets itself, by long and short name.
var reserved = []string{
	"--job-name", "-J", "--output", "-o", "--error", "-e", "--chdir", "-D",
	"--dependency", "-d", "--array", "-a", "--wait", "-W", "--wrap",
	"--nodes", "-N", "--ntasks", "-n", "--ntasks-per-node", "--cpus-per-task", "-c",
	"--time", "-t", "--partition", "-p", "--constraint", "-C", "--exclusive",
}

// slurmBackends returns a backend for each value of tasks_per_node, the one axis of the section.
func slurmBackends(section *yaml.Node) ([]Backend, error) {
	axes, err := option.Axes(section, slurmSection{})
	if err != nil {
		return nil, err
	}
	axes = slices.DeleteFunc(axes, func(a option.Axis) bool { return !strings.EqualFold(a.Path[0], "tasks_per_node") })
	variants, err := option.Cross(section, axes)
	if err != nil {
		return nil, err
	}
	var backends []Backend
	for _, variant := range variants {
		s, err := decodeSlurm(variant)
		if err != nil {
			return nil, err
		}
		backends = append(backends, Backend{Name: Slurm, Extent: s.Extent, Slurm: s.SlurmSettings})
	}
	return backends, nil
}

func decodeSlurm(n *yaml.Node) (s slurmSection, err error) {
	if err := option.Decode(n, &s); err != nil {
		return s, err
	}
	s.Time = slices.Max(slices.Collect(maps.Values(s.Times.byCount)))
	if err := checkCountPlaceholders(option.Get(n, "options"), s.Options); err != nil {
		return s, err
	}
	for _, key := range []string{"partition", "constraint", "account", "qos", "mpi"} {
		if v := option.Get(n, key); v != nil && strings.ContainsAny(text.OneLine(v.Value), " \"'\\#$`") {
			return s, option.Errorf(v, "%s is %s, which Slurm would not read as one name; "+
				"remove spaces, quotes and the characters \\#$`", key, text.Quote(v.Value))
		}
	}
	for i, o := range s.Options {
		at := option.Items(option.Get(n, "options"))[i]
		if len(o) < 2 || o[0] != '-' || o != text.OneLine(o) {
			return s, option.Errorf(at, "%s is not an sbatch option; write one on one line, as in --mem=4G",
				text.Quote(o))
		}
		for _, word := range strings.Fields(o) {
			name, _, _ := strings.Cut(word, "=")
			short := name[:min(2, len(name))]
			if slices.Contains(reserved, name) || slices.Contains(reserved, short) {
				return s, option.Errorf(at, "the sweep sets %s itself; remove it, "+
					"and use the keys partition, constraint, exclusive, time, tasks_per_node and cpus_per_task", name)
			}
		}
	}
	return s, nil
}
