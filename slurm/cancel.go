package slurm

import (
	"context"
	"fmt"
	"io"
	"os"

	"lpscale/harness/store"
	"lpscale/internal/text"
)

// Cancel cancels the jobs of a folder. Their finished runs are kept.
func Cancel(ctx context.Context, folder store.Folder, out, log io.Writer) error {
	if _, err := folder.Manifest(); err != nil {
		return err
	}
	s, err := openJobSet(folder, log, submitPatience)
	if err != nil {
		return err
	}
	live, err := s.live(ctx)
	if err != nil {
		return err
	}
	if err := s.cancel(ctx, live...); err != nil {
		return err
	}
	for _, j := range live {
		_ = os.WriteFile(s.cancelledMark(j.entry), nil, 0o666) // without the mark, status only cannot say who cancelled
	}
	s.account(ctx)
	jobs := text.Count(len(live), "job")
	fmt.Fprintf(out, "Cancelled %s. Finished runs are kept, and submit queues the rest again.\n", jobs)
	return nil
}
