package host

import (
	"os"
	"runtime/debug"
	"strings"
)

// PeakMemory returns the most bytes that have been resident in this process, or 0 where the system does not say.
func PeakMemory() float64 {
	kib, _ := number(strings.TrimSuffix(field("/proc/self/status", "VmHWM"), " kB"))
	return 1024 * kib
}

// ResetPeakMemory returns this process's free memory to the system, and has PeakMemory count from now. It reports
// whether the system allows that.
func ResetPeakMemory() bool {
	debug.FreeOSMemory()
	return os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) == nil
}
