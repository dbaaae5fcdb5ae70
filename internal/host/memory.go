package host

import (
	"path"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

// Memory returns the bytes that this process can have: the least of the machine's memory, its
// control group's limit and its resource limits. Where the system reports none, it is 16 GiB.
var Memory = sync.OnceValue(func() float64 {
	limit := float64(16 << 30)
	if kib, ok := number(strings.TrimSuffix(field("/proc/meminfo", "MemTotal"), " kB")); ok {
		limit = kib * 1024
	}
	for _, folder := range controlGroups("/", "memory") {
		for _, file := range []string{"memory.max", "memory.limit_in_bytes"} {
			if v, ok := number(readSystemFile(path.Join(folder, file))); ok {
				limit = min(limit, v)
			}
		}
	}
	for _, resource := range []int{unix.RLIMIT_AS, unix.RLIMIT_DATA} {
		var r unix.Rlimit
		if unix.Getrlimit(resource, &r) == nil {
			limit = min(limit, float64(r.Cur))
		}
	}
	return limit
})
