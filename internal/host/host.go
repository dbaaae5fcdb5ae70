// Package host describes the machine and the binary that a process runs on.
package host

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Info is what provenance records of the place where a rank ran.
type Info struct {
	Name string
	CPU  string
	// Cores are the physical cores that the process may use, each named by its first hardware thread.
	Cores []int
	// CPUs are those hardware threads, and Sockets counts the packages that they are in.
	CPUs    []int
	Sockets int
}

// Here describes this process's host.
var Here = sync.OnceValue(func() Info {
	name, _ := os.Hostname() // an unnamed host is recorded as such
	info := Info{Name: name, CPU: cmp.Or(field("/proc/cpuinfo", "model name"), runtime.GOARCH)}
	info.CPUs = allowedCPUs()
	packages := map[string]bool{}
	for _, cpu := range info.CPUs {
		packages[readSystemFile(fmt.Sprintf("/sys/devices/system/cpu/cpu%d/topology/physical_package_id", cpu))] = true
		// The list reads like "0-1" or "0,64". Without it, the thread counts as a core.
		siblings := readSystemFile(fmt.Sprintf("/sys/devices/system/cpu/cpu%d/topology/thread_siblings_list", cpu))
		_, _ = fmt.Sscanf(siblings, "%d", &cpu)
		info.Cores = append(info.Cores, cpu)
	}
	info.Sockets = len(packages)
	slices.Sort(info.Cores)
	info.Cores = slices.Compact(info.Cores)
	return info
})

// Cores returns how many goroutines can compute at full speed: the physical cores available, or
// fewer under a container's CPU quota or GOMAXPROCS.
func Cores() int { return min(len(Here().Cores), runtime.GOMAXPROCS(0), quotaCores()) }

func everyCPU() []int {
	cpus := make([]int, runtime.NumCPU())
	for i := range cpus {
		cpus[i] = i
	}
	return cpus
}

// readSystemFile returns the trimmed text of a file, or "" where the system lacks it.
func readSystemFile(path string) string {
	data, _ := os.ReadFile(path)
	return strings.TrimSpace(string(data))
}

// field returns the first value of a key in a file of "key: value" lines.
func field(path, key string) string {
	for line := range strings.Lines(readSystemFile(path)) {
		if k, v, _ := strings.Cut(line, ":"); strings.TrimSpace(k) == key {
			return strings.TrimSpace(v)
		}
	}
	return ""
}

func number(s string) (float64, bool) {
	v, err := strconv.ParseFloat(s, 64)
	return v, err == nil
}

// LookupEnv returns the value that the last of some NAME=VALUE assignments gives a variable.
func LookupEnv(env []string, name string) (value string, isSet bool) {
	for _, assignment := range slices.Backward(env) {
		if value, ok := strings.CutPrefix(assignment, name+"="); ok {
			return value, true
		}
	}
	return "", false
}

// Getenv returns a variable as a child process sees it, if that gets some further assignments.
func Getenv(env []string, name string) string {
	if value, isSet := LookupEnv(env, name); isSet {
		return value
	}
	return os.Getenv(name)
}
