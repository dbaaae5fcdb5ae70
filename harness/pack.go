package harness

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"lpscale/harness/analysis"
	"lpscale/harness/internal/checkout"
	"lpscale/harness/internal/pack"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// Pack writes a results folder to a .tar.gz file, with what a colleague needs to report on it and to rerun it. It says
// on out what it has left out, and warns on log. Without a file, it names one after the sweep.
func Pack(ctx context.Context, folder store.Folder, file string, out, log io.Writer) error {
	study, err := pack.Read(ctx, folder)
	if err != nil {
		return err
	}
	top := folderName(study.Name)
	file = cmp.Or(file, top+".tar.gz")
	if name := strings.ToLower(file); !strings.HasSuffix(name, ".tar.gz") && !strings.HasSuffix(name, ".tgz") {
		return fault.At(file, 0, "would be a packed tar file; end its name with .tar.gz")
	}
	// The copy is made beside the file, as a temporary folder of the system may have no room for the inputs.
	work, err := os.MkdirTemp(filepath.Dir(file), ".pack-")
	if err != nil {
		return fault.At(file, 0, "cannot be written (%w); name a file in a folder that exists", err)
	}
	defer os.RemoveAll(work)
	copied := filepath.Join(work, top)
	if err := study.Write(ctx, store.Folder(copied)); err != nil {
		return err
	}
	summary, err := reportCopy(ctx, store.Folder(copied))
	if err != nil {
		return err
	}
	if err := pack.Archive(ctx, copied, top, file); err != nil {
		return err
	}
	if len(summary.Failed)+summary.Missing > 0 {
		text.Warn(log, fmt.Sprintf("the sweep is incomplete: %s failed and %d not run",
			text.Count(len(summary.Failed), "run"), summary.Missing))
	}
	text.Warn(log, study.Warnings...)
	for _, f := range study.LeftOut {
		fmt.Fprintf(out, "Left out %s, as %s.\n", text.OneLine(f.Name), f.Reason)
	}
	if checkout.List(folder) != nil {
		fmt.Fprintln(out, "Left out the commits' repository, and any input within it that git does not track.")
	}
	fmt.Fprintf(out, "Packed %s into %s. Its README.md says how to redraw and how to rerun the study.\n",
		text.OneLine(string(folder)), text.OneLine(file))
	return nil
}

// reportCopy writes the reports of a copy and of its commits, and returns its own summary, or else the newest.
func reportCopy(ctx context.Context, copied store.Folder) (summary analysis.Summary, err error) {
	commits := checkout.List(copied)
	for _, folder := range append(commits, copied) {
		if folder.HasRuns() && err == nil {
			reporter := Reporter{Out: io.Discard, Log: io.Discard, NoPlots: folder != copied}
			summary, err = reporter.Report([]string{string(folder)}, "")
		}
		err = cmp.Or(ctx.Err(), err)
	}
	if err == nil && commits != nil {
		gate := analysis.Gate{Scope: analysis.GateBoth, Tolerance: DefaultTolerance, Noise: analysis.DefaultNoise}
		_, _, err = Historian{Checker: Checker{Gate: gate}}.History([]string{string(copied)}, "")
	}
	return summary, err
}
