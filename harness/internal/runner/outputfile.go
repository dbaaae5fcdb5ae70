package runner

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"syscall"

	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// outputFile is a file that a program may append to, rewrite or leave alone.
type outputFile struct {
	root *os.Root
	name string
	// before is nil if the file was not there before the run, and digest is the hash of its content then.
	before fs.FileInfo
	digest []byte
}

func (o *outputFile) open() (*os.File, fs.FileInfo, error) {
	info, err := o.root.Stat(o.name)
	if err == nil && !info.Mode().IsRegular() {
		err = errors.New("it is no plain file")
	}
	var f *os.File
	if err == nil {
		f, err = o.root.Open(o.name)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("cannot read the output %s within the working folder: %w", text.Quote(o.name), err)
	}
	return f, info, nil
}

func digestOf(r io.Reader, size int64) []byte {
	hash := sha256.New()
	_, _ = io.CopyN(hash, r, size) // what is shorter has another digest
	return hash.Sum(nil)
}

// mark notes what the file holds before the run.
func (o *outputFile) mark() error {
	f, info, err := o.open()
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	o.before = info
	o.digest = digestOf(f, info.Size())
	return f.Close()
}

// keep copies what the run has written to a path.
func (o *outputFile) keep(path string) error {
	f, info, err := o.open()
	if err != nil {
		return err
	}
	defer f.Close()
	if isOnFullDisk(f) {
		return fault.Fatal{Cause: atomicfile.Explain(f.Name(), syscall.ENOSPC)}
	}
	from := int64(0)
	if old := o.before; old != nil && bytes.Equal(digestOf(f, old.Size()), o.digest) {
		if info.Size() == old.Size() && info.ModTime().Equal(old.ModTime()) {
			return fmt.Errorf("the program wrote nothing to %s; correct output", text.Quote(o.name))
		}
		if info.Size() > old.Size() {
			from = old.Size()
		}
	}
	return atomicfile.Stream(path, 0o666, func(w io.Writer) error {
		_, err := io.Copy(w, io.NewSectionReader(f, from, info.Size()-from))
		return err
	})
}

// isOnFullDisk reports whether there is no room to add to a file, so that the program's last writes may have failed.
func isOnFullDisk(f *os.File) bool {
	var disk syscall.Statfs_t
	if syscall.Fstatfs(int(f.Fd()), &disk) != nil || disk.Blocks == 0 {
		return false
	}
	return disk.Bfree == 0 || disk.Bavail == 0 && os.Geteuid() != 0 // some blocks are kept for root
}
