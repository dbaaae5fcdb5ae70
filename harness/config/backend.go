package config

import (
	"cmp"
	"os"
	"slices"
	"strings"
	"time"

	"gopkg.in/yaml.v3"

	"lpscale/internal/lazy"
	"lpscale/internal/option"
	"lpscale/internal/placeholder"
	"lpscale/solver/comm/sim"
)

// The backends.
const (
	Local = "local"
	MPI   = "mpi"
	Slurm = "slurm"
	Sim   = "sim"
)

// BackendNames lists the backends.
func BackendNames() []string { return []string{Local, MPI, Slurm, Sim} }

// Backend is a place to run, with its settings.
type Backend struct {
	Name string
	Extent
	// Site names the site whose settings mpi and slurm have, if there is one.
	Site string
	// Timeout is that of one entry, and 0 where the sweep's holds.
	Timeout time.Duration
	// MPI is set on mpi. Slurm is set on slurm, and on mpi for use inside an allocation.
	MPI   MPISettings
	Slurm SlurmSettings
	Sim   SimSettings
}

// Launches reports whether ranks are processes under a launcher.
func (b Backend) Launches() bool { return b.Name == MPI || b.Name == Slurm }

// Queued reports whether runs are made by batch jobs, not by the process that plans them.
func (b Backend) Queued() bool { return b.Name == Slurm }

// Predicted reports whether times come from a model.
func (b Backend) Predicted() bool { return b.Name == Sim }

// hostOption matches the options by which Open MPI's, Hydra's and Intel's launchers are told of hosts.
var hostOption = lazy.Compile(`^--?(H|f|rf|file|app|configfile|rankfile|machine|machinefile|[\w-]*host\w*)(=|$)|` +
	`(^|/)srun$|hostfile|rankfile`)

// hostVariables tell a launcher of hosts: its own, and those of the batch systems that it knows.
var hostVariables = []string{
	"SLURM_JOB_ID", "HYDRA_HOST_FILE", "I_MPI_HYDRA_HOST_FILE", "OMPI_MCA_orte_default_hostfile",
	"PRTE_MCA_prte_default_hostfile", "PBS_NODEFILE", "PE_HOSTFILE", "LSB_MCPU_HOSTS", "FLUX_URI",
}

// OnThisMachine reports whether all ranks share this machine: there is no allocation, and nothing names hosts to
// the launcher.
func (b Backend) OnThisMachine() bool {
	elsewhere := slices.ContainsFunc(b.MPI.Launcher, hostOption().MatchString) ||
		slices.ContainsFunc(hostVariables, func(name string) bool { return os.Getenv(name) != "" })
	return !b.Launches() || b.Name == MPI && !elsewhere
}

// Bind returns what ranks are bound to.
func (b Backend) Bind() string {
	if b.Name == Slurm {
		return b.Slurm.Bind
	}
	return b.MPI.Bind
}

// native is the value of allreduce that asks for MPI's own.
const native = "native"

// NativeAllReduce reports whether launched solvers call MPI_Allreduce.
func (b Backend) NativeAllReduce() bool {
	if b.Name == Slurm {
		return b.Slurm.AllReduce == native
	}
	return b.MPI.AllReduce == native
}

// Setting returns, for a label, the settings that bear on the numbers and differ from their defaults.
func (b Backend) Setting() string {
	switch {
	case b.Name == Sim && b.Sim.Collectives == sim.Simple:
		return b.Sim.setting() + ",collectives=simple"
	case b.Name == Sim:
		return b.Sim.setting()
	case b.Site != "":
		site := "site=" + b.Site
		b.Site = ""
		return strings.TrimSuffix(site+","+b.Setting(), ",")
	case b.Name == Slurm:
		return option.Changed(b.Slurm.Placement)
	case b.Name == MPI:
		b.MPI.Launcher = nil
		b.MPI.AllReduce = cmp.Or(b.MPI.AllReduce, "ordered")
		return option.Changed(b.MPI)
	default:
		return ""
	}
}

// Fingerprint returns all the settings that bear on the numbers. Runs are reused only under the same.
func (b Backend) Fingerprint() string {
	if b.Name == Sim {
		return b.Sim.fingerprint()
	}
	return strings.Join(append([]string{b.Setting()}, b.MPI.Launcher...), "\x00")
}

// Extent is what any backend's section may override.
type Extent struct {
	Workers Workers `yaml:"workers" doc:"The worker counts on this backend"`
	Repeats int     `yaml:"repeats" min:"1" max:"100000" doc:"The repeats on this backend"`
	Nodes   Workers `yaml:"nodes" doc:"The node counts on this backend, in place of workers"`
}

// MPISettings say how ranks are started.
type MPISettings struct {
	Launcher     []string `yaml:"launcher" doc:"The launcher and its arguments, with {ranks}, {workers} and {nodes}; by default the launcher of the program's MPI library, or srun in a Slurm allocation"`
	Bind         string   `yaml:"bind" enum:"none,core,socket" default:"none" doc:"What each rank is bound to, alike at every worker count"`
	AllReduce    string   `yaml:"allreduce" enum:"ordered,native" default:"ordered" doc:"How a solver's ranks sum: in a fixed tree, or by MPI_Allreduce, which is faster on long vectors and may change the last bits"`
	TasksPerNode int      `yaml:"tasks_per_node" min:"1" max:"100000" doc:"The most ranks on a node, which nodes and {nodes} need; by default the launcher places the ranks"`
}

type mpiSection struct {
	Extent
	MPISettings
}

// sections decodes every backend's section, used or not.
func (d document) sections(dir string) ([]Backend, error) {
	var local Extent
	if err := option.Decode(d.Local, &local); err != nil {
		return nil, err
	}
	queued, err := slurmBackends(d.Slurm)
	if err != nil {
		return nil, err
	}
	all := append([]Backend{{Name: Local, Extent: local}}, queued...)
	variants, err := option.Expand(d.MPI, mpiSection{})
	if err != nil {
		return nil, err
	}
	for _, variant := range variants {
		mpi, err := decodeMPI(variant)
		if err != nil {
			return nil, err
		}
		all = append(all, Backend{Name: MPI, Extent: mpi.Extent, MPI: mpi.MPISettings, Slurm: queued[0].Slurm})
	}
	// A machine's file need not be at hand where the sweep is not simulated.
	simulated, err := simBackends(d.Sim, dir, slices.Contains(d.Backend, Sim))
	return append(all, simulated...), err
}

// backends returns the backends of the sweep, or of an entry with settings of its own. They may lack worker counts.
func (d document) backends(root *yaml.Node, dir string, own ownSettings) ([]Backend, error) {
	if len(d.Backend) == 0 {
		return nil, emptyBackend(root)
	}
	if own.Backend != nil {
		d.Backend = own.Backend
	}
	if d.only != "" {
		d.Backend = slices.DeleteFunc(slices.Clone(d.Backend), func(name string) bool { return name != d.only })
	}
	d.Sim = overlaid(d.Sim, own.Sim)
	all, err := d.sections(dir)
	if err != nil {
		return nil, err
	}
	chosen := []Backend{}
	for i, name := range d.Backend {
		for _, b := range all {
			if b.Name != name || slices.Index(d.Backend, name) < i {
				continue
			}
			section := ownSettings{Workers: b.Workers, Nodes: b.Nodes, Repeats: b.Repeats}
			top := ownSettings{Workers: d.Workers, Nodes: d.Nodes, Repeats: d.Repeats}
			s := own.over(section).over(top)
			b.Workers, b.Nodes, b.Repeats, b.Timeout = s.Workers, s.Nodes, s.Repeats, s.Timeout
			if b.Launches() {
				b.Site = d.site
			}
			at := cmp.Or(option.Get(root, name), root)
			if err := cmp.Or(top.checkCounts(root), section.checkCounts(at)); err != nil {
				return nil, err
			}
			chosen = append(chosen, b)
		}
	}
	return chosen, nil
}

func emptyBackend(in *yaml.Node) error {
	names := strings.Join(BackendNames(), ", ")
	return option.Errorf(option.Get(in, "backend"), "backend is empty; name one of %s", names)
}

func decodeMPI(n *yaml.Node) (s mpiSection, err error) {
	if err := option.Decode(n, &s); err != nil {
		return s, err
	}
	launcher := option.Get(n, "launcher")
	if err := checkCountPlaceholders(launcher, s.Launcher); err != nil {
		return s, err
	}
	if launcher != nil && (len(s.Launcher) == 0 || placeholder.Option.Names(s.Launcher[1:]...) == nil) {
		return s, option.Errorf(launcher,
			`the launcher is never told the number of ranks; write a list like [mpirun, -np, "{ranks}"]`)
	}
	return s, nil
}
