package config

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/configs"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/option"
	"lpscale/internal/text"
	"lpscale/solver/comm/sim"
)

// Profile is a machine file.
type Profile struct {
	sim.Machine `yaml:",inline"`
	Sources     Sources `yaml:"sources" doc:"Where each value comes from"`
}

// Sources say whether each value of a profile is from a paper, assumed or measured.
type Sources struct {
	Latency    string `yaml:"latency"`
	Bandwidth  string `yaml:"bandwidth"`
	Overhead   string `yaml:"overhead"`
	Rate       string `yaml:"rate"`
	ScalarRate string `yaml:"scalar_rate"`

	NodeLatency     string `yaml:"node_latency,omitempty"`
	NodeBandwidth   string `yaml:"node_bandwidth,omitempty"`
	MemoryBandwidth string `yaml:"memory_bandwidth,omitempty"`
	Connection      string `yaml:"connection,omitempty"`
	Calibration     string `yaml:"calibration,omitempty"`
}

// SimSettings describe a simulated cluster.
type SimSettings struct {
	sim.Cluster
	// Name is the name of the shipped profile or of the user's file.
	Name string
}

type simSection struct {
	Extent
	Machine string `yaml:"machine" default:"lomonosov-2" doc:"The name of a shipped machine profile, or the path of your own"`
	Clock   string `yaml:"clock" enum:"measured,work" default:"measured" doc:"Whether each rank is charged its CPU time, or its counted operations"`

	Collectives  string `yaml:"collectives" enum:"openmpi,simple,direct" default:"openmpi" doc:"Whether collectives take Open MPI's algorithms, binomial trees and a linear gather, or a message between the root and each rank in turn"`
	Connections  string `yaml:"connections" enum:"open,lazy" default:"open" doc:"Whether ranks are connected before the clock starts, or at their first message"`
	TasksPerNode int    `yaml:"tasks_per_node" min:"1" max:"100000" default:"1" doc:"Ranks on each node, which talk through its memory and share its link"`
	AllReduce    string `yaml:"allreduce" enum:"ordered,native" default:"ordered" doc:"How a solver's ranks sum: in a fixed tree, or by MPI_Allreduce"`
}

// setting returns the simulator's settings that appear in a label. The simple model of collectives is left out,
// as the first release had no other.
func (s SimSettings) setting() string {
	words := []string{s.Name}
	if s.CountWork {
		words = append(words, "clock=work")
	}
	if s.TasksPerNode > 1 {
		words = append(words, fmt.Sprint("tasks_per_node=", s.TasksPerNode))
	}
	if s.NativeAllReduce {
		words = append(words, "allreduce=native")
	}
	if s.Collectives == sim.Direct {
		words = append(words, "collectives=direct")
	}
	if s.LazyConnections {
		words = append(words, "connections=lazy")
	}
	return strings.Join(words, ",")
}

// fingerprint holds all that the times depend on but the choice of Open MPI's model, which is part of a run's method.
func (s SimSettings) fingerprint() string {
	all := fmt.Sprint(s.setting(), []float64{s.Latency, s.Bandwidth, s.Overhead, s.Rate, s.ScalarRate})
	if s.TasksPerNode > 1 {
		m := s.WithDefaults()
		all += fmt.Sprint([]float64{m.NodeLatency, m.NodeBandwidth, m.MemoryBandwidth})
	}
	if s.LazyConnections {
		all += fmt.Sprint(s.Connection)
	}
	if s.Factors != nil && (s.Collectives == sim.OpenMPI || s.Collectives == sim.Direct) {
		all += fmt.Sprint(*s.Factors)
	}
	return all
}

// ReadProfile reads a shipped machine, or the file of one.
func ReadProfile(pathOrName string) (profile Profile, err error) {
	source, shipped := configs.Machine(pathOrName)
	if !shipped {
		if !host.Exists(pathOrName) {
			return profile, fault.Requestf("%s", unknownMachine(pathOrName))
		}
		if source, err = text.Read(pathOrName, option.MaxBytes); err != nil {
			return profile, err
		}
	}
	n, err := option.Parse(source)
	if err == nil {
		err = option.Decode(n, &profile)
	}
	if err == nil && profile.Factors != nil {
		err = checkFactors(*profile.Factors, option.Items(option.Get(n, "calibration")))
	}
	return profile, option.Locate(err, pathOrName, pathOrName)
}

func machineName(path string) string { return strings.TrimSuffix(filepath.Base(path), ".yaml") }

func unknownMachine(path string) string {
	return path + " is neither a file nor a shipped machine; " + text.Suggest(machineName(path), configs.Machines())
}

func checkFactors(factors sim.Factors, nodes []*yaml.Node) error {
	for i, c := range factors {
		if len(c.Bytes) == 0 || len(c.Bytes) != len(c.Factors) || !slices.IsSorted(c.Bytes) {
			return option.Errorf(nodes[i], "bytes must ascend, with a factor for each; calibrate the machine again")
		}
	}
	return nil
}

// checkModel refuses settings that the model of collectives would ignore.
func (s simSection) checkModel(at *yaml.Node) error {
	switch model := sim.Model(s.Collectives); {
	case model == sim.Simple && (s.TasksPerNode > 1 || s.AllReduce == native):
		return option.Errorf(at, "the simple model has one rank on each node, and only the ordered all-reduce; "+
			"use collectives: openmpi")
	case model == sim.Simple && s.Connections == "lazy":
		return option.Errorf(at, "the simple model has no lazy connections; use collectives: openmpi or direct")
	case model == sim.Direct && s.AllReduce == native:
		return option.Errorf(at, "direct collectives sum at the root, and never by MPI_Allreduce; "+
			"use collectives: openmpi, or remove allreduce")
	}
	return nil
}

// simBackends returns a backend for each combination in the sim section. Unless they are wanted, it
// only checks the section.
func simBackends(section *yaml.Node, dir string, wanted bool) ([]Backend, error) {
	for _, n := range option.Items(option.Get(section, "machine")) {
		if _, shipped := configs.Machine(n.Value); !shipped {
			makeAbsolute(n, dir)
		}
	}
	variants, err := option.Expand(section, simSection{})
	if err != nil {
		return nil, err
	}
	var backends []Backend
	for _, variant := range variants {
		var s simSection
		if err := option.Decode(variant, &s); err != nil {
			return nil, err
		}
		if err := s.checkModel(option.Get(variant, "collectives")); err != nil {
			return nil, err
		}
		if !wanted {
			continue
		}
		if _, shipped := configs.Machine(s.Machine); !shipped && !host.Exists(s.Machine) {
			return nil, option.Errorf(option.Get(variant, "machine"), "%s", unknownMachine(s.Machine))
		}
		profile, err := ReadProfile(s.Machine)
		if err != nil {
			return nil, err
		}
		settings := SimSettings{
			Cluster: sim.Cluster{
				Machine:         profile.Machine,
				CountWork:       s.Clock == "work",
				Collectives:     sim.Model(s.Collectives),
				TasksPerNode:    s.TasksPerNode,
				NativeAllReduce: s.AllReduce == native,
				LazyConnections: s.Connections == "lazy",
			},
			Name: machineName(s.Machine),
		}
		backends = append(backends, Backend{Name: Sim, Extent: s.Extent, Sim: settings})
	}
	return backends, nil
}
