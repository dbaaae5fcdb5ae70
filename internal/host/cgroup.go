package host

import (
	"iter"
	"math"
	"path"
	"slices"
	"strings"
	"sync"
)

// controlGroups yields the folders of this process's control group for a controller, and those of its ancestors.
// root is the root of the file system.
func controlGroups(root, controller string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for line := range strings.Lines(readSystemFile(path.Join(root, "proc/self/cgroup"))) {
			_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
			controllers, group, _ := strings.Cut(rest, ":")
			mount := "" // version 2 has one tree for all controllers
			if slices.Contains(strings.Split(controllers, ","), controller) {
				mount = controller
			} else if controllers != "" {
				continue
			}
			for group = path.Join("/", group); ; group = path.Dir(group) {
				if !yield(path.Join(root, "sys/fs/cgroup", mount, group)) {
					return
				}
				if group == "/" {
					break
				}
			}
		}
	}
}

// quotaCores is how many cores the CPU quota keeps busy. GOMAXPROCS does not say, as Go rounds it up to at least 2.
var quotaCores = sync.OnceValue(func() int { return readQuota("/") })

func readQuota(root string) int {
	cores := float64(math.MaxInt32)
	for folder := range controlGroups(root, "cpu") {
		quota, period, ok := strings.Cut(readSystemFile(path.Join(folder, "cpu.max")), " ")
		if !ok {
			quota = readSystemFile(path.Join(folder, "cpu.cfs_quota_us"))
			period = readSystemFile(path.Join(folder, "cpu.cfs_period_us"))
		}
		q, _ := number(quota) // no quota is "max" or −1
		if p, _ := number(period); q > 0 && p > 0 {
			cores = min(cores, q/p)
		}
	}
	return max(int(cores+0.01), 1)
}
