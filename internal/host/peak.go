package host

import (
	"os"
	"runtime"
	"runtime/debug"
	"strings"
)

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
