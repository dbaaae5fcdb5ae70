package proc

import (
	"bytes"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"

	"lpscale/internal/lazy"
)

// descendants lists the live processes that are in the session or carry the tag.
// A process that cannot be read has ended or is another user's.
func descendants(session int, tag string) []int {
	var pids []int
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		if id, err := unix.Getsid(pid); err != nil || id != session {
			environment, _ := os.ReadFile("/proc/" + entry.Name() + "/environ")
			if !bytes.Contains(environment, []byte(tag)) {
				continue
			}
		}
		stat, _ := os.ReadFile("/proc/" + entry.Name() + "/stat")
		fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:]) // the first is the state
		if len(fields) > 0 && fields[0][0] != 'Z' {
			pids = append(pids, pid)
		}
	}
	return pids
}

var library = lazy.Compile(`(?m) (/.*\.so[.\d]*)$`)

// tagged describes the processes that carry the tag. It skips the others, to which its first call
// adds all that do not: a later process may get the tag when it runs another program.
func tagged(tag string, others map[int]bool) []Process {
	isFirst := len(others) == 0
	var found []Process
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil || others[pid] {
			continue
		}
		dir := "/proc/" + entry.Name()
		environment, _ := os.ReadFile(dir + "/environ")
		if !bytes.Contains(environment, []byte(tag)) {
			// One that is just starting a program shows no environment.
			others[pid] = isFirst && (len(environment) > 0 || pid < os.Getpid())
			continue
		}
		p := Process{PID: pid, Env: strings.Split(string(environment), "\x00")}
		p.Program, _ = os.Readlink(dir + "/exe")
		mapped, _ := os.ReadFile(dir + "/maps")
		for _, m := range library().FindAllSubmatch(mapped, -1) {
			p.Libraries = append(p.Libraries, string(m[1]))
		}
		p.Libraries = slices.Compact(p.Libraries)
		var allowed unix.CPUSet
		if unix.SchedGetaffinity(pid, &allowed) == nil {
			p.CPUs = allowed.Count()
		}
		found = append(found, p)
	}
	return found
}
