package proc

import (
	"bytes"
	"os"
	"strconv"
	"syscall"
)

func ownSession() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setsid: true, Pdeathsig: syscall.SIGTERM}
}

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
		stat, _ := os.ReadFile("/proc/" + entry.Name() + "/stat")
		fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:]) // state, parent, group, session
		if len(fields) < 4 || fields[0][0] == 'Z' {
			continue
		}
		if string(fields[3]) == strconv.Itoa(session) {
			pids = append(pids, pid)
			continue
		}
		environment, _ := os.ReadFile("/proc/" + entry.Name() + "/environ")
		if bytes.Contains(environment, []byte(tag)) {
			pids = append(pids, pid)
		}
	}
	return pids
}
