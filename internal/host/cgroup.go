package host

import (
	"math"
	"path"
	"slices"
	"strings"
	"sync"
)

// controlGroups returns the folders of this process's control group for a controller, and those of its ancestors.
// root is the root of the file system.
func controlGroups(root, controller string) (folders []string) {
	for line := range strings.Lines(readSystemFile(path.Join(root, "proc/self/cgroup"))) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		mount := "" // version 2 has one tree for all controllers
		if slices.Contains(strings.Split(controllers, ","), controller) {
			mount = controller
		} else if controllers != "" {
			continue
		}
		tree := path.Join(root, "sys/fs/cgroup", mount)
		folders = append(folders, tree)
		for group = path.Join("/", group); group != "/"; group = path.Dir(group) {
			folders = append(folders, path.Join(tree, group))
		}
	}
	return folders
}

// quotaCores is how many cores the CPU quota keeps busy. GOMAXPROCS does not say, as Go rounds it up to at least 2.
var quotaCores = sync.OnceValue(func() int { return readQuota("/") })

func readQuota(root string) int {
	cores := float64(math.MaxInt32)
	for _, folder := range controlGroups(root, "cpu") {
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
