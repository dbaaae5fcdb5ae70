package slurm

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"lpscale/harness"
	"lpscale/harness/config"
	"lpscale/internal/allocation"
	"lpscale/internal/atomicfile"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/list"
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
	if err == nil {
		s.warnOfOtherSetup()
	}
	return s, unlock, err
}

// warnOfOtherSetup says so where a site's stored runs may be those of another cluster, whose file had the same name.
func (s *submitter) warnOfOtherSetup() {
	if s.ledger.Site == "" {
		return
	}
	stored, _ := s.folder.Load() // submitMissing reports any error
	others := 0
	for _, r := range s.Plan.Runs() {
		if r.Series.On.Queued() && stored.Done(r.ID()) &&
			stored.Records[r.ID()].Provenance.JobSetup != s.settings.Extras() {
			others++
		}
	}
	if others > 0 {
		s.Warnf("reusing %s that the site %s made with other setup or options; if this is another cluster, "+
			"give its file another name, and its results another folder with --out",
			text.Count(others, "stored run"), s.ledger.Site)
	}
}

// timeoutProblem says so where a job would end before a run that hangs does.
func (s *submitter) timeoutProblem() string {
	var limit, timeout, room time.Duration
	for _, series := range s.Plan.Series {
		solves := 1
		if !series.IsProgram() {
			solves += s.Plan.Config.Warmup // they are in the same launch
		}
		for _, workers := range series.Workers {
			job := time.Duration(s.settings.TimeAt(series.Count(workers))) * time.Minute
			own := (job - allocation.Margin(job)) / time.Duration(solves)
			if series.On.Queued() && s.Plan.Timeout(series) > own && (timeout == 0 || own < room) {
				limit = job
				timeout = s.Plan.Timeout(series)
				room = own
			}
		}
	}
	if timeout == 0 || s.settings.Times.Auto {
		return ""
	}
	return fmt.Sprintf("the timeout of %s cannot fit in a job of %s, so a run that hangs would use up its job; "+
		"set timeout below %s, or raise slurm.time", timeout, limit, room.Truncate(time.Second))
}

func (s *submitter) warnOfTimeout() {
	if problem := s.timeoutProblem(); problem != "" {
		s.Warnf("%s", problem)
	}
}

// stage puts what the jobs read into the folder. A job runs whatever binary is there when it
// starts, and "go run" deletes its own, so it gets a copy.
func (s *submitter) stage(ctx context.Context) error {
	settings := list.Map(slurmBackends(s.Plan.Config), config.Backend.Setting)
	if s.settings.JobsPerCount > 1 {
		settings = append(settings, fmt.Sprint("jobs_per_count=", s.settings.JobsPerCount))
	}
	setting := strings.Join(settings, " ")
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
	site := slurmBackends(s.Plan.Config)[0].Site
	if len(s.ledger.Jobs) > 0 && s.ledger.Site != site {
		s.Warnf("%s has had jobs at another site. Its report and status will now show only this one, and any job that "+
			"is still queued there will fail; give each site its own folder with --out", s.Folder)
	}
	s.ledger.Site = site
	if err := os.MkdirAll(s.folder.Path("slurm"), 0o777); err != nil {
		return atomicfile.Explain(s.folder.Path("slurm"), err)
	}
	// The clusters are noted first, so that a job is found even if sbatch never tells its id.
	s.ledger.Clusters = list.Ascending(append(s.ledger.Clusters, s.chosenOptions().Clusters()...))
	if err := s.saveLedger(); err != nil {
		return err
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
	if host.Exists(path) {
		return nil // the name holds a hash of the contents
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	return atomicfile.Copy(path, 0o777, self)
}
