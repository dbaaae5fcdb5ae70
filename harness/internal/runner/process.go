package runner

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"lpscale/harness/store"
	"lpscale/internal/atomicfile"
	"lpscale/internal/proc"
)

// start runs a command to its end with its output in the run's log, and returns its wall time.
func (j job) start(ctx context.Context, command proc.Command, record *store.Record) (time.Duration, error) {
	record.Log = j.log
	return runLogged(ctx, command, j.Folder.Path(record.Log))
}

func runLogged(ctx context.Context, command proc.Command, path string) (time.Duration, error) {
	log, err := os.Create(path)
	if err != nil {
		return 0, fatal{atomicfile.Explain(path, err)}
	}
	defer log.Close()
	wall, err := command.Run(ctx, log)
	if err != nil && ctx.Err() == nil {
		err = fmt.Errorf("%s failed: %w%s", filepath.Base(command.Argv[0]), err, causeInLog(path))
	}
	return wall, err
}

func (j job) removeEmptyLog(record *store.Record) {
	path := j.Folder.Path(record.Log)
	if info, err := os.Stat(path); err == nil && info.Size() == 0 && os.Remove(path) == nil {
		record.Log = ""
	}
}
