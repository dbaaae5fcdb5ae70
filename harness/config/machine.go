package config

import (
	"os"
	"path/filepath"
	"strings"

	"gopkg.in/yaml.v3"

	"lpscale/configs"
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
}

// SimSettings describe a simulated cluster.
type SimSettings struct {
	sim.Cluster
	// Name is that of the shipped profile or of the user's file.
	Name string
}

type simSection struct {
	Extent
	Machine string `yaml:"machine" default:"lomonosov-2" doc:"A shipped profile, or the path of one"`
	Clock   string `yaml:"clock" enum:"measured,work" default:"measured" doc:"Charge each rank its CPU time, or its counted operations"`
}

// simBackends returns a backend for each combination in the sim section. Unless they are wanted, it
// only checks the section.
func simBackends(section *yaml.Node, dir string, wanted bool) ([]Backend, error) {
	if machines := option.Get(section, "machine"); machines != nil {
		for _, n := range option.Items(machines) {
			if _, shipped := configs.Machine(n.Value); !shipped {
				makeAbsolute(n, dir)
			}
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
		if !wanted {
			continue
		}
		name := strings.TrimSuffix(filepath.Base(s.Machine), ".yaml")
		source, shipped := configs.Machine(s.Machine)
		if _, err := os.Stat(s.Machine); !shipped && err != nil {
			return nil, option.Errorf(option.Get(variant, "machine"),
				"%s is neither a file nor a shipped machine; %s", s.Machine, text.Suggest(name, configs.Machines()))
		}
		if !shipped {
			if source, err = text.Read(s.Machine, option.MaxBytes); err != nil {
				return nil, err
			}
		}
		var profile Profile
		n, err := option.Parse(source)
		if err == nil {
			err = option.Decode(n, &profile)
		}
		if err != nil {
			return nil, option.Locate(err, s.Machine, s.Machine)
		}
		settings := SimSettings{
			Cluster: sim.Cluster{Machine: profile.Machine, CountWork: s.Clock == "work"},
			Name:    name,
		}
		backends = append(backends, Backend{Name: Sim, Extent: s.Extent, Sim: settings})
	}
	return backends, nil
}
