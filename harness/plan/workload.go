package plan

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"lpscale/harness/catalog"
	"lpscale/harness/config"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/option"
	"lpscale/solver"
)

// workload is what a series runs: a Go solver, or a user's program. It is independent of the problem, which a case
// may bring for either.
type workload interface {
	// describe adds the workload of one case to an identity, and returns its dimensions.
	describe(id *store.Identity, c config.Case, on config.Backend) dimension.List
	// admit refuses a series that could not run as it was asked to.
	admit(p *Plan, s *Series) error
	// resources returns the processes and threads of a run, but not yet their CPUs.
	resources(r Run) Resources
	// changes lists the ways in which the workload is now measured otherwise than in the first release.
	changes(s *Series, c config.Case) []string
}

func workloadOf(load config.Load) workload {
	if load.Cases[0].Command != nil {
		return program{}
	}
	return goSolver{Solver: load.Solver}
}

// IsProgram reports whether the workload is a user's program, as against a Go solver.
func (s *Series) IsProgram() bool { return s.work == workload(program{}) }

// IsSolvingProgram reports whether the workload is a user's program that solves the sweep's problems.
func (s *Series) IsSolvingProgram() bool { return s.IsProgram() && s.cases[0].Problem != nil }

// IsPrepared reports whether the workload is a program that has a prepare step.
func (s *Series) IsPrepared() bool { return s.IsProgram() && s.cases[0].Command.Prepare != nil }

// goSolver is a solver that is compiled into this binary.
type goSolver struct{ catalog.Solver }

func (w goSolver) describe(id *store.Identity, c config.Case, _ config.Backend) dimension.List {
	id.Solver, id.Options = w.Name, w.Options
	id.Layout = w.Traits().Layout
	if w.Traits().UsesStart && c.Problem.HasHeadStart() {
		id.Start = store.GivenStart
	}
	all := append(dimension.List{dimension.Name(dimension.Method, dimension.Solver, w.Name)},
		dimension.FromOptions(dimension.Method, option.Pairs(w.Solver.Solver))...)
	if steps := w.Traits().Steps; steps > 0 {
		id.Unsolved = true
		// It is other work than a solve, or than another number of steps, so nothing compares those.
		goal := fmt.Sprintf("%d steps, %s", steps, store.NotSolved)
		all = append(all, dimension.Name(dimension.Problem, dimension.Goal, goal))
	}
	return all
}

func (goSolver) admit(p *Plan, s *Series) error {
	if plugin := s.On.Slurm.MPI; s.On.Queued() && plugin != "" && !strings.HasPrefix(plugin, "pmix") &&
		!host.HasMPICH() {
		p.Warnings = append(p.Warnings, s.Solver+" needs PMIx, so slurm.mpi does not apply to it")
	}
	for i := range s.Workers {
		if err := s.run(i, 1).fits(); err != nil {
			return err
		}
	}
	return nil
}

func (goSolver) resources(r Run) Resources { return Resources{Processes: r.Ranks(), Threads: 1} }

func (w goSolver) changes(s *Series, c config.Case) []string {
	changes := observedPlacement(s.On.Launches())
	if w.Name == "alfamove" && c.Problem.LacksStart() {
		changes = append(changes, "timed start")
	}
	return changes
}

// observedPlacement returns the change that applies where ranks had whatever threads, binding and world they got.
func observedPlacement(applies bool) []string {
	if applies {
		return []string{"observed placement"}
	}
	return nil
}

// program is the command of a case.
type program struct{}

func (program) describe(id *store.Identity, c config.Case, on config.Backend) dimension.List {
	id.Layout = c.Command.Layout(on)
	id.Unit = c.Command.RateUnit()
	id.Inputs = c.Command.InputsHash()
	var all dimension.List
	var options []string
	if c.Problem == nil {
		id.Solver = config.CommandSolver
		id.Problem, id.Family, id.Size = c.Command.Names()
		all = append(c.Command.Dimensions(), dimension.Name(dimension.Method, dimension.Solver, id.Solver))
	} else {
		all = c.Command.SolverDimensions()
		id.Solver = all[0].Value
		id.Clock = clockOf(c.Command)
		id.Start = startOf(c)
		for _, d := range all[1:].Where(func(d dimension.Dimension) bool { return !d.IsDefault }) {
			options = append(options, d.Key+"="+d.Value)
		}
	}
	if threads := c.Command.Threads; threads > 0 {
		options = append(options, fmt.Sprint("threads=", threads))
		all = append(all, dimension.Dimension{Key: "threads", Value: strconv.Itoa(threads), Role: dimension.Method})
	}
	id.Options = strings.Join(options, ",")
	return all
}

func startOf(c config.Case) store.Start {
	switch {
	case !c.Problem.HasHeadStart():
		return ""
	case c.Command.Uses(config.ProblemMTX):
		return store.GivenStart
	default:
		return store.WithheldStart
	}
}

func clockOf(c *config.Command) store.Clock {
	switch {
	case c.Seconds+c.Rate != "":
		return store.PrintedClock
	case c.ReadOnly != nil:
		return store.NetClock
	default:
		return store.WholeClock
	}
}

func (program) resources(r Run) Resources {
	need := Resources{Processes: r.Ranks(), Threads: 1, Threaded: r.Series.isThreaded(r.Command)}
	if need.Threaded {
		need.Threads = r.Workers
	} else if r.Series.Layout == solver.Threads {
		need.Processes = r.Workers
	}
	need.Threads = cmp.Or(r.statedThreads(need), need.Threads)
	return need
}

func (program) changes(s *Series, c config.Case) []string {
	hadAnyThreads := !s.isThreaded(c.Command) && !c.Command.Sets(ThreadsVariable)
	return observedPlacement(s.On.Queued() || s.On.Launches() && s.Layout != solver.Threads || hadAnyThreads)
}
