package store

import (
	"errors"
	"os"
	"syscall"

	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
)

// Lock keeps other sweeps out of the folder, so that their runs do not overlap. The lock ends with
// the process, however that ends. On a file system without locks it does nothing; records are still
// safe there, as each is renamed into place.
func (f Folder) Lock() (unlock func(), err error) {
	file, err := os.OpenFile(f.Path(".lock"), os.O_CREATE|os.O_RDWR, 0o666)
	if err != nil {
		return nil, atomicfile.Explain(f.Path(".lock"), err)
	}
	unlock = func() {
		// Closing is not enough: a program that is just being started holds a copy of the open file, and so the lock.
		_ = syscall.Flock(int(file.Fd()), syscall.LOCK_UN)
		_ = file.Close() // nothing was written
	}
	if err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); errors.Is(err, syscall.EWOULDBLOCK) {
		unlock()
		return nil, fault.Requestf("%s is in use by another sweep; "+
			"wait for it to end, or choose another folder with --out", f)
	}
	return unlock, nil
}
