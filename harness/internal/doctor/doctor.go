// Package doctor finds out what a cluster does with the settings of a sweep. It launches small test programs in a job,
// as the sweep would launch its own, and reports their world, nodes, binding, threads, variables and files.
package doctor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/catalog"
	"lpscale/harness/internal/invoke"
	"lpscale/harness/internal/launch"
	"lpscale/harness/internal/mpicheck"
	"lpscale/harness/internal/observe"
	"lpscale/harness/internal/runner"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/lazy"
	"lpscale/internal/list"
	"lpscale/internal/proc"
	"lpscale/internal/text"
	"lpscale/solver"
)

// Finding is one thing that a site did with a series' settings.
type Finding struct {
	Topic, Text   string
	Problem, Note bool
}

func problem(topic observe.Topic, format string, args ...any) Finding {
	return Finding{Topic: string(topic), Text: fmt.Sprintf(format, args...), Problem: true}
}

func fine(topic observe.Topic, format string, args ...any) Finding {
	return Finding{Topic: string(topic), Text: fmt.Sprintf(format, args...)}
}

// The topics besides those of a placement.
const (
	environmentTopic observe.Topic = "environment"
	filesTopic       observe.Topic = "shared files"
)

// Examiner examines the site for the series of one sweep.
type Examiner struct {
	mpicheck.Checker
	host invoke.Host
}

// trial is a launch like those of a series, on a given number of ranks.
type trial struct {
	invoke.Run
	checker  *mpicheck.Checker
	library  launch.Library
	launcher launch.Launcher
	want     observe.Request
	dir      string
	// paths are what the ranks must be able to see.
	paths []string
}

// Examine launches test programs as it would launch a series, on some nodes of the surrounding job.
func (e *Examiner) Examine(ctx context.Context, series *plan.Series, nodes, ranksPerNode int) []Finding {
	t := trial{Run: invoke.Run{Run: series.Largest(), Host: &e.host}, checker: &e.Checker, library: invoke.OwnLibrary()}
	folder, _ := filepath.Abs(e.Folder.Path(store.ConfigFile)) // the job's folder is absolute already
	t.paths = []string{folder}
	t.want = observe.Request{Placement: t.Placement(), Threads: t.Resources().Threads}
	t.want.Ranks, t.want.RanksPerNode = nodes*ranksPerNode, ranksPerNode
	t.want.Env = []string{plan.ThreadsVariable + "=1"}
	c := t.Command
	if t.Series.IsProgram() {
		path, err := invoke.ProgramPath(t.Run.Run)
		if err != nil && t.ComesLater() {
			path = c.Dir
		} else if err != nil {
			return []Finding{problem(filesTopic, "the job cannot run the command: %v; build it on a shared file "+
				"system, or load its module in slurm.setup", err)}
		}
		t.library = t.Library(ctx)
		_, t.want.Env = t.Fill(nodes)
		t.dir = c.Dir
		t.paths = append(t.paths, c.Dir, path)
	} else if t.Problem.File != "" {
		t.paths = append(t.paths, t.Problem.File)
	}
	var err error
	if t.launcher, err = t.Launcher(ctx, t.library); err != nil {
		return []Finding{problem(observe.Ranks, "%v", err)}
	}
	t.want.Launcher = t.launcher.Name
	return t.run(ctx)
}

// exported matches the variables that setup lines set.
var exported = lazy.Compile(`\bexport\s+([A-Za-z_]\w*)=`)

func (t trial) run(ctx context.Context) []Finding {
	// These must reach the ranks without being named to the launcher, which may add to search paths.
	const sample = "LPSCALE_JOB_VARIABLE"
	_ = os.Setenv(sample, "1") // the name is valid
	env := append(slices.Clone(t.want.Env), sample+"=1")
	for _, m := range exported().FindAllStringSubmatch(strings.Join(t.Series.On.Slurm.Setup, "\n"), -1) {
		_, isOurs := host.LookupEnv(env, m[1])
		if name := m[1]; !isOurs && !strings.HasSuffix(name, "PATH") && !strings.HasPrefix(name, "SLURM_") {
			env = append(env, name+"="+os.Getenv(name))
		}
	}
	argv, err := observe.Probe(env, t.paths)
	seen := mpicheck.Probed{Err: err}
	if err == nil {
		library := t.library
		if !t.Series.IsProgram() || t.Resources().Threaded {
			library = launch.Library{} // worldSize needs no test program for these
		}
		seen = t.checker.ProbeWorld(ctx, t.ID(), library, argv, t.command)
	}
	if seen.Err != nil {
		return []Finding{problem(observe.Nodes, "no ranks could be started: %v, so check slurm.launcher, "+
			"slurm.bind and that the results folder is shared", seen.Err)}
	}

	var record store.Record
	differences := observe.Record(&record, seen.Ranks, t.want)
	p := record.Placement
	names := list.Map(p.Nodes, func(n store.Node) string { return n.Name })
	findings := []Finding{
		t.worldSize(ctx, seen),
		fine(observe.Nodes, "%s on each of %s", text.Count(t.want.RanksPerNode, "rank"), strings.Join(names, " and ")),
		fine(observe.Binding, "%s, as asked; the first rank could use the CPUs %s", p.Binding, p.Nodes[0].CPUs[0]),
		fine(observe.Threads, "%d in each rank", p.Threads),
		lacking(seen.Ranks, func(r observe.Rank) []string { return r.Lost },
			fine(environmentTopic, "the ranks got the job's variables, and those of env"),
			"%s did not reach the ranks; set them in env, or set slurm.launcher to srun"),
		lacking(seen.Ranks, func(r observe.Rank) []string { return r.Missing },
			fine(filesTopic, "every rank sees the results folder and the inputs"),
			"some ranks cannot see %s; move them to a shared file system"),
	}
	if observe.OverfillNode(seen.Ranks) && !t.want.SMT {
		differences = append(differences, observe.Difference{Topic: observe.Nodes, Text: fmt.Sprintf(
			"%s of %s had only %s on %s; lower slurm.tasks_per_node or the threads",
			text.Count(t.want.RanksPerNode, "rank"), text.Count(p.Threads, "thread"),
			text.Count(p.Nodes[0].Cores, "core"), names[0])})
	}
	for _, d := range differences {
		findings = slices.DeleteFunc(findings, func(f Finding) bool { return f.Topic == string(d.Topic) && !f.Problem })
		findings = append(findings, problem(d.Topic, "%s", d.Text))
	}
	return findings
}

func (t trial) command(argv []string) proc.Command {
	c := t.launcher.Command(t.want.Placement, argv)
	c.Dir = t.dir
	return c
}

// lacking returns ok unless some ranks lack something, which it then names in a problem of the same topic.
func lacking(ranks []observe.Rank, lacks func(observe.Rank) []string, ok Finding, format string) Finding {
	all := list.Ascending(slices.Concat(list.Map(ranks, lacks)...))
	if len(all) == 0 {
		return ok
	}
	return problem(observe.Topic(ok.Topic), format, strings.Join(all, ", "))
}

const worldAdvice = "set slurm.mpi (pmi2 for MPICH's family, pmix for Open MPI), or set slurm.launcher to mpirun"

// untried returns the note for a world whose size could not be measured.
func untried(format string, args ...any) Finding {
	return Finding{Topic: string(observe.Ranks), Text: fmt.Sprintf(format, args...), Note: true}
}

// worldSize finds out whether the ranks make one MPI world.
func (t trial) worldSize(ctx context.Context, seen mpicheck.Probed) Finding {
	how := fmt.Sprintf("%d ranks of %s under %s", t.want.Ranks, t.library.Family, t.launcher.Name)
	var err error
	switch {
	case !t.Series.IsProgram():
		err = t.solve(ctx)
	case t.Resources().Threaded:
		return fine(observe.Ranks, "the program is threaded, and needs none")
	case !t.Launches():
		return untried("not tried, as the command starts a launcher of its own; the lines below are "+
			"those of %s", t.launcher.Name)
	case t.Series.IsPrepared():
		return untried("not tried, as prepare is yet to build the program; a sweep tries it after that")
	case t.library.Family == "":
		return untried("not tried under %s, as the command names no program that links MPI; "+
			"a sweep watches for one, but have yours print its world size, and check that with expect", t.launcher.Name)
	case seen.World == t.want.Ranks:
	case seen.World > 0:
		err = fmt.Errorf("a rank found itself in a world of %d", seen.World)
	case !errors.As(seen.NoWorld, new(mpicheck.Unbuilt)):
		err = cmp.Or(seen.NoWorld, mpicheck.ErrNoAnswer)
	case t.launcher.CannotJoin(t.library, seen.Ranks[0].Interfaces):
		err = fmt.Errorf("the launcher offers no interface that %s speaks", t.library.Family)
	default:
		return untried("%s should make one world, judging by their variables; no test program "+
			"could be built (%v)", how, seen.NoWorld)
	}
	if err != nil {
		return problem(observe.Ranks, "%s did not make one world: %v; %s", how, err, worldAdvice)
	}
	return fine(observe.Ranks, "%s made one world", how)
}

// solve has the trial's ranks solve a tiny problem, which they refuse in a world of another size.
func (t trial) solve(ctx context.Context) error {
	series := *t.Series
	series.Layout = solver.MasterWorker
	series.On.Slurm.TasksPerNode = t.want.RanksPerNode
	r := t.Run.Run
	r.Series, r.Workers = &series, t.want.Ranks-1
	var err error
	if series.Load.Solver, err = catalog.ParseSolver("name: alfamove"); err != nil {
		return err
	}
	if r.Problem, err = catalog.ParseProblem("{generator: hypercube, n: 4}"); err != nil {
		return err
	}
	executor := runner.Executor{Folder: t.checker.Folder, Timeout: mpicheck.ProbeTimeout}
	record, _, err := executor.Attempt(ctx, r)
	if err == nil && record.Status != store.OK {
		err = errors.New(record.Cause)
	}
	return err
}
