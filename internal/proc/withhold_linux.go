package proc

import (
	"fmt"
	"os"
	"strings"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// withholdMemory keeps most of this process's memory out of its children, where it would hide the peak of a small
// program. Until a child starts its program, it needs only the code, its stack, and what share has marked.
func withholdMemory() {
	maps, _ := os.ReadFile("/proc/self/maps") // without it, small programs get no peak
	for line := range strings.Lines(string(maps)) {
		var from, to uintptr
		var access string
		if _, err := fmt.Sscanf(line, "%x-%x %s", &from, &to, &access); err != nil {
			continue
		}
		inHeap := uintptr(unsafe.Pointer(unsafe.SliceData(maps)))
		switch {
		case strings.Contains(access, "x"):
			// One instruction may bring in 2 MiB of its mapping, so unlike advice cuts that into pieces.
			const piece = 64 << 10
			for at := from; at+piece <= to && !library().MatchString(line); at += 2 * piece {
				advise(at, piece, unix.MADV_RANDOM)
			}
		case strings.Contains(line, "/"), strings.Contains(line, "[heap]"), from <= inHeap && inHeap < to:
			advise(from, to-from, unix.MADV_DONTFORK)
		}
	}
}

// advise may fail without harm, unless it takes back advice that was followed.
//
//go:nosplit
func advise(start, bytes, advice uintptr) {
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start, bytes, advice)
}

// share lets children inherit some bytes again.
//
//go:nosplit
func share(start, bytes, page uintptr) { advise(start-start%page, bytes+start%page, unix.MADV_DOFORK) }

// shared returns words as execve takes them, in memory that children inherit.
func shared(words ...string) (**byte, error) {
	pointers, err := syscall.SlicePtrFromStrings(words)
	if err != nil {
		return nil, err
	}
	page := uintptr(os.Getpagesize())
	for i, word := range words {
		share(uintptr(unsafe.Pointer(pointers[i])), uintptr(len(word)+1), page)
	}
	share(uintptr(unsafe.Pointer(&pointers[0])), uintptr(len(pointers))*unsafe.Sizeof(pointers[0]), page)
	return &pointers[0], nil
}
