package slurm

import (
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/text"
)

// begin checks that the sweep can be queued, locks its folder and stages the jobs' files.
func begin(ctx context.Context, sweep harness.Sweep) (s *submitter, unlock func(), err error) {
	if err := sweep.Ready(); err != nil {
		return nil, nil, err
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return nil, nil, notFound("sbatch")
	}
	if dir, _ := filepath.Abs(string(sweep.Folder)); strings.Contains(dir, `\`) || dir != text.OneLine(dir) {
		return nil, nil, fault.Requestf("Slurm cannot write logs under %q, which holds a backslash or a line break; "+
			"choose another folder with --out", dir)
	}
	unlock, err = sweep.Begin(func() error {
		if s, err = newSubmitter(sweep); err != nil {
			return err
		}
		return s.stage(ctx)
	})
	return s, unlock, err
}

// stage puts what the jobs read into the folder. A job runs whatever binary is there when it
// starts, and "go run" deletes its own, so it gets a copy.
func (s *submitter) stage(ctx context.Context) error {
	setting := config.Backend{Name: config.Slurm, Slurm: s.settings}.Setting()
	if len(s.ledger.Jobs) > 0 && s.ledger.Setting != setting {
		live, err := s.liveAfterCompleting(ctx)
		if err != nil {
			return err
		}
		if len(live) > 0 {
			return fault.Requestf("jobs that were sized for other Slurm settings are still queued; "+
				"wait for them, or end them with: %s", s.commandLine("cancel"))
		}
	}
	s.ledger.Setting = setting
	if err := os.MkdirAll(s.folder.Path("slurm"), 0o777); err != nil {
		return atomicfile.Explain(s.folder.Path("slurm"), err)
	}
	resolved, err := s.Plan.Config.Resolved()
	if err != nil {
		return err
	}
	if err := atomicfile.Write(s.folder.Path(snapshotPath), resolved); err != nil {
		return err
	}
	return copySelf(s.folder.Path(binaryPath()))
}

func copySelf(path string) error {
	if _, err := os.Stat(path); err == nil {
		return nil // the name holds a hash of the contents
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	source, err := os.Open(self)
	if err != nil {
		return err
	}
	defer source.Close()
	return atomicfile.Stream(path, 0o777, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
}
