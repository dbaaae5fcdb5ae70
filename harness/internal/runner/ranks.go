package runner

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"lpscale/harness/internal/launch"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/proc"
	"lpscale/solver"
	"lpscale/solver/comm/mpi"
)

// ranks runs a solver on copies of this binary under an MPI launcher. Each copy calls ServeRank.
type ranks struct{ job }

func (j ranks) ready() error {
	if err := mpi.Require(); err != nil {
		return err
	}
	return j.launcherReady()
}

func (j ranks) command() (proc.Command, error) {
	self, err := os.Executable()
	if err != nil {
		return proc.Command{}, err
	}
	taskFile, err := j.taskFile()
	return launch.Command(j.request(), []string{self, RankCommand, taskFile}), err
}

// taskFile returns an absolute path among the logs, where every node can see it.
func (j ranks) taskFile() (string, error) {
	return filepath.Abs(j.Folder.Path("logs", j.ID()+".task"))
}

func (j ranks) run(ctx context.Context, record *store.Record) (solver.Result, error) {
	p, err := j.problems.get(j.Problem)
	if err != nil {
		return solver.Result{}, err
	}
	limited, cancel := j.withTimeout(ctx)
	defer cancel()

	start := time.Now()
	out, err := j.launch(limited, record)
	wall := time.Since(start)
	if err != nil {
		return solver.Result{}, err
	}
	recordHosts(record, out.Hosts)
	cores := len(out.Hosts[0].Cores)
	record.Provenance.Binding = fmt.Sprintf("%s; rank 0 could use %d cores", j.Series.On.Bind(), cores)
	j.removeEmptyLog(record)
	return out.Result, j.finish(ctx, record, p, out, wall)
}

// launch gives the ranks their task and returns what they found. It trusts a run only if the
// launcher exits 0 and rank 0 has left a result: either can be there without the other.
func (j ranks) launch(ctx context.Context, record *store.Record) (outcome, error) {
	command, err := j.command()
	if err != nil {
		return outcome{}, err
	}
	taskFile, err := j.taskFile()
	if err != nil {
		return outcome{}, err
	}
	discard := func() { // leftovers are harmless, and there may be none
		_ = os.Remove(taskFile)
		_ = os.Remove(resultFile(taskFile))
	}
	discard()
	defer discard()
	err = writeGob(taskFile, task{
		Problem:  j.Problem.Source,
		Content:  j.Problem.Content,
		Solver:   j.Series.Load.Solver.Source,
		Ranks:    j.Ranks(),
		Build:    host.Build(),
		Checksum: j.problems.sum,
	})
	if err != nil {
		return outcome{}, fatal{err}
	}

	record.Provenance.MPI = mpi.Version()
	_, err = j.start(ctx, command, record)
	log := j.Folder.Path(record.Log)
	if err != nil && ctx.Err() == nil && crashedInInit(log) {
		record.Warnings = append(record.Warnings,
			"the MPI library crashed while starting, before the solver ran, and the ranks were launched again")
		_, err = j.start(ctx, command, record)
	}
	if err != nil {
		return outcome{}, err
	}
	out, err := readGob[outcome](resultFile(taskFile))
	if err != nil {
		return outcome{}, fmt.Errorf("the launcher exited 0 but the ranks left no result%s", causeInLog(log))
	}
	return out, nil
}

// recordHosts records where the ranks ran. All are busy: under MPI a waiting master spins too.
func recordHosts(record *store.Record, ranks []host.Info) {
	count := map[string]int{}
	cores := map[string][]int{}
	cpus := map[string]bool{}
	for _, rank := range ranks {
		count[rank.Name]++
		cores[rank.Name] = append(cores[rank.Name], rank.Cores...)
		cpus[rank.CPU] = true
	}
	for name, all := range cores {
		slices.Sort(all)
		record.Oversubscribed = record.Oversubscribed || count[name] > len(slices.Compact(all))
	}
	record.Provenance.Hosts = slices.Sorted(maps.Keys(count))
	record.Provenance.CPU = strings.Join(slices.Sorted(maps.Keys(cpus)), " + ")
}
