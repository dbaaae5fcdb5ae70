package measure

import (
	"context"
	"encoding/gob"
	"io"
	"os"
	"path/filepath"
	"time"

	"lpscale/internal/atomicfile"
)

// writeGob uses gob because it carries every float64 to the bit, the NaN of a wrong answer too.
func writeGob[T Task | Outcome](path string, v T) error {
	return atomicfile.Stream(path, 0o666, func(w io.Writer) error { return gob.NewEncoder(w).Encode(v) })
}

func readGob[T Task | Outcome](path string) (v T, err error) {
	f, err := os.Open(path)
	if err != nil {
		return v, err
	}
	defer f.Close()
	err = gob.NewDecoder(f).Decode(&v)
	return v, err
}

// patience is how long a file that another node has written may take to appear.
const patience = 5 * time.Second

// awaitGob is readGob for a file from another node. NFS may go on saying that there is no such file
// until its folder is listed again.
func awaitGob[T Task | Outcome](ctx context.Context, path string) (T, error) {
	for deadline := time.Now().Add(patience); ; time.Sleep(100 * time.Millisecond) {
		v, err := readGob[T](path)
		if err == nil || ctx.Err() != nil || time.Now().After(deadline) {
			return v, err
		}
		_, _ = os.ReadDir(filepath.Dir(path)) // only to refresh the cache
	}
}
