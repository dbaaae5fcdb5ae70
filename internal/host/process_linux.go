package host

import (
	"io/fs"
	"strings"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// ProcessStart returns when this process began. That is before ProgramStart if a script has replaced itself with
// this program, as a job's script does after its setup lines.
var ProcessStart = sync.OnceValue(func() time.Time {
	const startField, ticksPerSecond = 19, 100 // counted from the process's state; USER_HZ
	stat := readSystemFile("/proc/self/stat")
	fields := strings.Fields(stat[strings.LastIndexByte(stat, ')')+1:])
	var sinceBoot unix.Timespec
	if len(fields) <= startField || unix.ClockGettime(unix.CLOCK_BOOTTIME, &sinceBoot) != nil {
		return ProgramStart
	}
	ticks, _ := number(fields[startField])
	// The clock of the file system lags by up to a tick.
	return time.Now().Add(time.Duration(ticks-1)*time.Second/ticksPerSecond - time.Duration(sinceBoot.Nano()))
})

// IdentityOf returns what tells a file from an earlier one of the same size and time of modification.
func IdentityOf(info fs.FileInfo) FileIdentity {
	stat, ok := info.Sys().(*syscall.Stat_t)
	if !ok {
		return FileIdentity{}
	}
	return FileIdentity{inode: stat.Ino, changedNanos: stat.Ctim.Nano()}
}

func allowedCPUs() []int {
	var set unix.CPUSet
	if unix.SchedGetaffinity(0, &set) != nil {
		return everyCPU()
	}
	var cpus []int
	for cpu := 0; len(cpus) < set.Count(); cpu++ {
		if set.IsSet(cpu) {
			cpus = append(cpus, cpu)
		}
	}
	return cpus
}
