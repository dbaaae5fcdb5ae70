package harness

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/atomicfile"
	"lpscale/internal/host"
	"lpscale/internal/proc"
	"lpscale/solver/comm/mpi"
)

// scratch returns the absolute path of a run's file among the logs, where every node can see it.
func (e *executor) scratch(r plan.Run, ending string) (string, error) {
	return filepath.Abs(e.folder.Path("logs", r.ID()+ending))
}

// command returns what a run launches.
func (e *executor) command(r plan.Run) (proc.Command, error) {
	if r.Command != nil {
		return program(r), nil
	}
	c := launcher(r.Series.On, r.Ranks())
	self, err := os.Executable()
	if err != nil {
		return c, err
	}
	taskFile, err := e.scratch(r, ".task")
	c.Argv = append(c.Argv, self, RankCommand, taskFile)
	return c, err
}

// launchRanks runs this binary under the launcher. It trusts a run only if the launcher exits 0
// and rank 0 has left a result: either can be there without the other.
func (e *executor) launchRanks(ctx context.Context, r plan.Run, record *store.Record) (out outcome, err error) {
	taskFile, err := e.scratch(r, ".task")
	if err != nil {
		return out, err
	}
	discard := func() { // leftovers are harmless, and there may be none
		_ = os.Remove(taskFile)
		_ = os.Remove(resultFile(taskFile))
	}
	discard()
	defer discard()
	t := task{Problem: r.Problem.Source, Content: r.Problem.Content, Solver: r.Series.Load.Solver.Source, Ranks: r.Ranks(), Build: host.Build()}
	if err := writeGob(taskFile, t); err != nil {
		return out, fatal{err}
	}
	record.Provenance.MPI = mpi.Version()
	if _, err = e.launch(ctx, r, record); err != nil && ctx.Err() == nil && crashedInInit(e.folder.Path(record.Log)) {
		record.Warnings = append(record.Warnings, "the MPI library crashed while starting, before the solver ran, and the ranks were launched again")
		_, err = e.launch(ctx, r, record)
	}
	if err != nil {
		return out, err
	}
	if out, err = readGob[outcome](resultFile(taskFile)); err != nil {
		return out, fmt.Errorf("the launcher exited 0 but the ranks left no result%s", lastWords(e.folder.Path(record.Log)))
	}
	place(record, out.Hosts)
	record.Provenance.Binding = fmt.Sprintf("%s; rank 0 could use %d cores", r.Series.On.Bind(), len(out.Hosts[0].Cores))
	if info, err := os.Stat(e.folder.Path(record.Log)); err == nil && info.Size() == 0 && os.Remove(e.folder.Path(record.Log)) == nil {
		record.Log = ""
	}
	return out, nil
}

// launch runs the run's command with its output in the run's log, and returns its wall time in seconds.
func (e *executor) launch(ctx context.Context, r plan.Run, record *store.Record) (float64, error) {
	command, err := e.command(r)
	if err != nil {
		return 0, err
	}
	record.Log = filepath.Join("logs", r.ID()+".log")
	path := e.folder.Path(record.Log)
	log, err := os.Create(path)
	if err != nil {
		return 0, fatal{atomicfile.Explain(path, err)}
	}
	defer log.Close()
	wall, err := command.Run(ctx, log)
	if err != nil && !errors.Is(err, errTimeout) {
		err = fmt.Errorf("%s failed: %w%s", filepath.Base(command.Argv[0]), err, lastWords(path))
	}
	return wall.Seconds(), err
}

// place records where the ranks ran. All are busy: under MPI a waiting master spins too.
func place(record *store.Record, ranks []host.Info) {
	count, cores, cpus := map[string]int{}, map[string][]int{}, map[string]bool{}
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
