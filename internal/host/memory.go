package host

import (
	"os"
	"path"
	"runtime"
	"runtime/debug"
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

// statusBytes returns an amount of this process's memory, or 0 where the system does not say.
func statusBytes(key string) float64 {
	kib, _ := number(strings.TrimSuffix(field("/proc/self/status", key), " kB"))
	return 1024 * kib
}

// PeakMemory returns the most bytes that have been resident in this process, or 0 where the system does not say.
func PeakMemory() float64 { return statusBytes("VmHWM") }

// residentAtStart is what this binary takes before it has done any work.
var residentAtStart = statusBytes("VmRSS")

// WatchMemory returns a function that gives the peak memory of the work between the two calls, as if that work had a
// process to itself. It adds up what the binary took when it started, the data that is in use now, and how far the
// resident data then rises. So it leaves out the code and the runtime's tables that earlier work has left resident.
// It returns nil where the system cannot measure a peak anew.
func WatchMemory() (peak func() float64) {
	debug.FreeOSMemory()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	if os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) != nil {
		return nil
	}
	before := statusBytes("RssAnon")
	return func() float64 {
		rise := PeakMemory() - statusBytes("RssFile") - statusBytes("RssShmem") - before
		return residentAtStart + float64(stats.HeapAlloc) + max(rise, 0)
	}
}
