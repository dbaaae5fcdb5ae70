// Package atomicfile writes files whole or not at all.
package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/google/renameio/v2"
)

// Write replaces the file at path with data.
func Write(path string, data []byte) error {
	return Stream(path, 0o666, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Stream replaces the file at path with what body writes. Until then the data is in a file
// beside it whose name starts with a dot.
func Stream(path string, mode fs.FileMode, body func(io.Writer) error) error {
	f, err := renameio.NewPendingFile(path, renameio.WithTempDir(filepath.Dir(path)), renameio.WithPermissions(mode))
	if err != nil {
		return Explain(path, err)
	}
	defer func() { _ = f.Cleanup() }() // a leftover is harmless
	if err := body(f); err != nil {
		return Explain(path, err)
	}
	return Explain(path, f.CloseAtomicallyReplace())
}

// Copy replaces the file at path with a copy of the file source.
func Copy(path string, mode fs.FileMode, source string) error {
	f, err := os.Open(source)
	if err != nil {
		return err
	}
	defer f.Close()
	return Stream(path, mode, func(w io.Writer) error {
		_, err := io.Copy(w, f)
		return err
	})
}

// Explain adds a suggested fix to an error in writing path. It passes nil through.
func Explain(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if IsFull(err) {
		return fmt.Errorf("cannot write %s: the disk or quota is full (%w); "+
			"free some space and repeat the command, which keeps what is stored", path, err)
	}
	return fmt.Errorf("cannot write %s: %w; check that its folder exists and is writable", path, err)
}

// IsFull reports whether err is caused by a lack of space.
func IsFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) || errors.Is(err, syscall.EFBIG)
}
