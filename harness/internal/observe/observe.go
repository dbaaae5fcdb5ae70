// Package observe finds out where the ranks of a run really are, and compares that with what was
// asked for. A solver's ranks describe themselves. For a user's program, this binary is started
// under the same launcher with the same options, and each of its ranks prints a description.
package observe

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"os"
	"strconv"
	"strings"

	"lpscale/harness/internal/launch"
	"lpscale/internal/host"
)

// Rank is what one process sees.
type Rank struct {
	host.Info
	// Node and NodeID are Slurm's. Neither is enough alone: Hydra gives every rank the first node's
	// name, and Open MPI numbers the other nodes from 0 again.
	Node, NodeID string
	// Threads is how many OpenMP would start.
	Threads int
	// Pins is set where OpenMP would pin its threads to the first CPUs that it may use.
	Pins bool
	// Overrides are the variables that give a numerical library another number of threads.
	Overrides  []string           `json:",omitempty"`
	Interfaces []launch.Interface `json:",omitempty"`
	// Lost names the variables that did not arrive, and Missing the paths that are not there.
	Lost, Missing []string `json:",omitempty"`
}

// Self describes this process as it would be with further variables.
func Self(env ...string) Rank {
	getenv := func(name string) string { return host.Getenv(env, name) }
	r := Rank{Info: host.Here(), Node: getenv("SLURMD_NODENAME"), NodeID: getenv("SLURM_NODEID")}
	r.Threads = ThreadCount(getenv("OMP_NUM_THREADS"))
	if r.Threads == 0 {
		r.Threads = len(r.CPUs)
	}
	if limit := ThreadCount(getenv("OMP_THREAD_LIMIT")); limit > 0 {
		r.Threads = min(r.Threads, limit)
	}
	policy := strings.ToLower(getenv("OMP_PROC_BIND"))
	r.Pins = policy != "false" && policy+getenv("OMP_PLACES")+getenv("GOMP_CPU_AFFINITY") != ""
	for _, name := range []string{"MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS", "BLIS_NUM_THREADS"} {
		if ThreadCount(getenv(name)) > r.Threads {
			r.Overrides = append(r.Overrides, name+"="+getenv(name))
		}
	}
	r.Interfaces = launch.Offered(getenv)
	return r
}

// ThreadCount reads a value of OMP_NUM_THREADS, which may go on with counts for nested regions. It
// returns 0 for any other text.
func ThreadCount(value string) int {
	first, _, _ := strings.Cut(value, ",")
	n, _ := strconv.Atoi(strings.TrimSpace(first))
	return max(n, 0)
}

// marker is the first argument of a probe, and starts its line of output.
const marker = "lpscale-observe"

// A probe ends before main begins, so that it also works in a program that never calls cli.Main.
func init() {
	if len(os.Args) < 2 || os.Args[1] != marker {
		return
	}
	r := Self()
	for _, arg := range os.Args[2:] {
		name, _, _ := strings.Cut(arg, "=")
		if strings.HasPrefix(arg, "/") {
			if _, err := os.Stat(arg); err != nil {
				r.Missing = append(r.Missing, arg)
			}
		} else if digest(name, os.Getenv(name)) != arg {
			r.Lost = append(r.Lost, name)
		}
	}
	data, _ := json.Marshal(r) // it holds only strings and integers
	fmt.Printf("\n%s %s\n", marker, data)
	os.Exit(0)
}

// digest keeps a variable's value off the command line, which other users can read.
func digest(name, value string) string {
	return fmt.Sprintf("%s=%08x", name, crc32.ChecksumIEEE([]byte(value)))
}

// Probe returns the program to launch. Its ranks also check that they got the assignments in env, and
// can see the absolute paths.
func Probe(env, paths []string) ([]string, error) {
	self, err := os.Executable()
	argv := []string{self, marker}
	for _, assignment := range env {
		name, value, _ := strings.Cut(assignment, "=")
		argv = append(argv, digest(name, value))
	}
	return append(argv, paths...), err
}

// Parse reads the output of a probe. A launcher may add lines, and put a label before each.
func Parse(output string) []Rank {
	var ranks []Rank
	for line := range strings.Lines(output) {
		var r Rank
		if _, data, ok := strings.Cut(line, marker+" "); ok && json.Unmarshal([]byte(data), &r) == nil {
			ranks = append(ranks, r)
		}
	}
	return ranks
}
