package pack

import (
	"archive/tar"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"time"

	"lpscale/internal/atomicfile"
)

// Archive writes a folder to a .tar.gz file, under the name top. The archive says nothing of the files' owner.
func Archive(ctx context.Context, dir, top, file string) error {
	return atomicfile.Stream(file, 0o666, func(w io.Writer) error {
		packed := gzip.NewWriter(w)
		archive := tar.NewWriter(packed)
		files := os.DirFS(dir)
		err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
			if err := errors.Join(err, ctx.Err()); err != nil {
				return err
			}
			info, err := entry.Info()
			if err != nil {
				return err
			}
			header := &tar.Header{Name: path.Join(top, name), Mode: 0o644}
			header.ModTime = info.ModTime().Truncate(time.Second) // or it might be rounded into the future
			if info.Mode()&0o100 != 0 {
				header.Mode = 0o755
			}
			if entry.IsDir() {
				header.Name, header.Typeflag = header.Name+"/", tar.TypeDir
				return archive.WriteHeader(header)
			}
			data, err := fs.ReadFile(files, name)
			header.Size = int64(len(data))
			if err := errors.Join(err, archive.WriteHeader(header)); err != nil {
				return err
			}
			_, err = archive.Write(data)
			return err
		})
		return errors.Join(err, archive.Close(), packed.Close(), ctx.Err())
	})
}
