package plan

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/internal/simgrid"
	"lpscale/solver"
	"lpscale/solver/comm/sim"
)

// tellsCount reports whether a command learns its count from a placeholder, or has no need to.
func (s *Series) tellsCount(c *config.Command) bool {
	return c.Uses("workers") || c.Uses("ranks") || c.IsPaired() || s.IsSingle() ||
		s.RanksPerNode > 0 && s.hasLauncher && c.UsesBuiltIn("nodes")
}

// admit catches settings under which every worker count would time the same thing.
func (program) admit(p *Plan, s *Series) error {
	c := s.cases[0].Command
	told := s.tellsCount(c)
	if err := p.admitFiles(s, c); err != nil {
		return err
	}
	switch {
	case slices.ContainsFunc(s.cases, func(c config.Case) bool { return c.Problem != nil && c.Problem.Drift != nil }):
		return fmt.Errorf("a file cannot hold a drift, so %s cannot follow %s; remove drift", s.Solver, s.Problem)
	case s.Predicted && (c.IsPreset() || c.Sequential):
		return errors.New("SimGrid predicts only MPI programs that are built for it; " +
			"add backend: local to this entry, which then has measured times")
	case s.Predicted && c.ReadOnly != nil:
		return errors.New("read_only is timed on this machine, and the run is predicted; use seconds instead")
	case s.Predicted:
		return admitSimulated(s)
	case s.RanksPerNode > 0 && s.isThreaded(c):
		return errors.New("nodes are filled with ranks, and this program is taken for a threaded one; " +
			"set ranks: workers for an MPI program, or list workers in place of nodes")
	case s.hasLauncher && s.Layout != solver.Threads && !told:
		return errors.New("argv names an MPI launcher, but does not tell it L; list only the program, " +
			"which the sweep launches itself")
	case c.Threads > 0 && !s.Largest().Launches() && !told:
		return errors.New("threads is set and no ranks are launched, so the program would never learn L; " +
			`use the mpi backend, or pass it "{workers}"`)
	case s.Largest().Launches() && slices.ContainsFunc(s.cases, confusesLauncher):
		return errors.New(`mpirun and srun would take a lone ":" or a leading "-" in argv for their own; ` +
			"pass it through a script or env")
	case s.Layout != solver.Threads && !s.On.Launches() && !told:
		return errors.New("the local backend starts no ranks, so the program would never learn L; " +
			`use the mpi backend, or pass it "{workers}"`)
	}
	p.warnOfCommand(s, c, told)
	return nil
}

func (p *Plan) warnOfCommand(s *Series, c *config.Command, told bool) {
	switch {
	case c.Ranks == "" && c.Threads == 0 && s.Largest().Launches() && c.Uses("workers"):
		p.Warnings = append(p.Warnings, s.Label()+": L copies are launched, and each is told {workers}; "+
			"set ranks: 1 for a threaded program, or ranks: workers")
	case s.Layout == solver.Threads && !told:
		p.Warnings = append(p.Warnings, s.Label()+": only OMP_NUM_THREADS gives the program its worker count; "+
			`if it is not an OpenMP program, pass it "{workers}", `+
			`and if it is, confirm that with env: {OMP_NUM_THREADS: "{workers}"}`)
	}
	need := s.Largest().Resources()
	if need.CPUs > need.Threads && !need.Threaded && c.Threads == 0 && !c.Sets(ThreadsVariable) &&
		!s.Largest().setupSetsThreads() {
		p.Warnings = append(p.Warnings, fmt.Sprintf("%s: each rank has %d CPUs, and one thread; "+
			"set threads if the program should use them", s.Label(), need.CPUs))
	}
}

// admitFiles looks at what a command fills in, reads and writes.
func (p *Plan) admitFiles(s *Series, c *config.Command) error {
	warn := func(warning string) {
		if !slices.Contains(p.Warnings, warning) {
			p.Warnings = append(p.Warnings, warning)
		}
	}
	for _, doubt := range c.Doubts() {
		warn(doubt)
	}
	if p.Config.Refine > 0 && len(s.cases) > 1 && !s.Weak {
		warn(s.Label() + " is not refined, as each of its worker counts has values or files of its own")
	}
	sharesFolder := c.Output+c.Solution != "" && !c.HasFreshFolder() || c.Prepare != nil
	if s.On.Queued() && s.On.Slurm.Concurrent && sharesFolder {
		return errors.New("jobs that run side by side would share what prepare or output writes; " +
			"remove slurm.concurrent, or build beforehand and give each run a folder with templates")
	}
	return nil
}

// admitSimulated refuses a command that SimGrid would run as something else than was asked.
func admitSimulated(s *Series) error {
	switch {
	case s.Deterministic:
		return errors.New("a command counts no work, so it has no work clock; set sim.clock to measured")
	case s.Layout == solver.Threads || s.Largest().Resources().Threads > 1:
		return errors.New("SimGrid predicts ranks, and no threads; remove ranks: 1 and threads, or use another backend")
	case s.On.Sim.LazyConnections || s.On.Sim.Collectives == sim.Direct:
		return errors.New("SimGrid has neither lazy connections nor direct collectives; " +
			"remove those keys from sim, or put them in the entries of built-in solvers")
	case s.hasLauncher:
		return errors.New("argv names an MPI launcher; list only the program, which the sweep starts under smpirun")
	}
	for _, r := range s.Cases() {
		argv, _ := r.Command.Fill(1, 1, 1)
		if err := simgrid.CheckArguments(argv[1:]); err != nil {
			return err
		}
	}
	return nil
}

func confusesLauncher(c config.Case) bool {
	argv, _ := c.Command.Fill(1, 1, 1)
	return slices.Contains(argv, ":") || strings.HasPrefix(argv[0], "-")
}
