package host

import (
	"math"
	"os"
	"path"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

// Memory returns the bytes that this process can have for its work: the least of the machine's memory, its control
// group's limit and its resource limits, each less what the process has taken of it at the first call. Go reserves more
// than a gigabyte of addresses as it starts, and ulimit -v counts those. A machine of unknown size has 16 GiB.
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
	limit -= statusBytes("VmRSS")
	limit = min(limit, resourceLimit(unix.RLIMIT_DATA)-statusBytes("VmData"))
	// The heap grows in steps, and each further thread maps a stack and an arena of the C library. As such an arena is
	// only taken where there is room, a small task can still be done with less.
	const heapStep, thread = 64 << 20, 72 << 20
	unmapped := resourceLimit(unix.RLIMIT_AS) - statusBytes("VmSize")
	unmapped = max(unmapped-heapStep-thread*float64(runtime.GOMAXPROCS(0)+1), unmapped/5)
	return max(min(limit, unmapped), 0)
})

// resourceLimit returns one of the limits that ulimit sets.
func resourceLimit(resource int) float64 {
	var r unix.Rlimit
	if unix.Getrlimit(resource, &r) != nil {
		return math.Inf(1)
	}
	return float64(r.Cur)
}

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
