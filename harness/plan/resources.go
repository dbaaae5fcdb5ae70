package plan

import (
	"os"
	"slices"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/internal/launch"
	"lpscale/harness/internal/observe"
	"lpscale/internal/host"
	"lpscale/solver"
)

// Resources are what a run keeps busy.
type Resources struct {
	// Processes counts the ranks, whether the harness or a user's command starts them.
	Processes int
	// Threads and CPUs count the threads and CPUs of each process.
	Threads, CPUs int
	// Threaded is set where L is the number of threads.
	Threaded bool
}

// Resources returns what the run needs.
func (r Run) Resources() Resources {
	need := r.Series.work.resources(r)
	need.CPUs = need.Threads
	if need.Threaded {
		// The program may be told L in other ways, and keep OpenMP to one thread.
		need.CPUs = max(need.Threads, r.Workers)
	}
	if r.Series.On.Queued() {
		need.CPUs = max(need.CPUs, r.Series.On.Slurm.CPUsPerTask)
	}
	if r.Series.inJob && r.setupSetsThreads() && !need.Threaded {
		// The job was sized before its setup ran, so these threads get no more CPUs.
		need.Threads = max(observe.ThreadCount(os.Getenv(ThreadsVariable)), 1)
	}
	return need
}

// ThreadsVariable tells a program its threads.
const ThreadsVariable = "OMP_NUM_THREADS"

// statedThreads returns the threads that the configuration gives a rank, or 0.
func (r Run) statedThreads(need Resources) int {
	threads := r.Command.Threads
	_, env := r.Command.FillAll(r.Placeholders(max(threads, need.Threads), 0))
	if value, isSet := host.LookupEnv(env, ThreadsVariable); isSet {
		return observe.ThreadCount(value)
	}
	return threads
}

// setupSetsThreads reports whether a command's threads are left to its job's setup lines.
func (r Run) setupSetsThreads() bool {
	setsThem := func(line string) bool { return strings.Contains(line, ThreadsVariable) }
	return r.Series.IsProgram() && r.Command.Threads == 0 && !r.Command.Sets(ThreadsVariable) &&
		r.Series.On.Queued() && slices.ContainsFunc(r.Series.On.Slurm.Setup, setsThem)
}

// Placeholders returns the values for a command's run. The nodes are 0 where they are not known.
func (r Run) Placeholders(threads, nodes int) config.Placeholders {
	values := config.Placeholders{Workers: r.Workers, Ranks: r.Ranks(), Repeat: r.Repeat}
	values.Threads, values.Nodes = threads, nodes
	if r.Problem != nil {
		values.Rows, values.Cols = r.Problem.Shape.Rows, r.Problem.Shape.Cols
	}
	return values
}

// Values is Placeholders with the threads that the run gets.
func (r Run) Values(nodes int) config.Placeholders {
	return r.Placeholders(r.Resources().Threads, nodes)
}

// isThreaded reports whether L counts the threads of one process. Otherwise it counts processes.
func (s *Series) isThreaded(c *config.Command) bool {
	return s.Layout == solver.Threads && c.Threads == 0 && !s.startsRanks
}

// findOwnLauncher notes whether a command starts L ranks itself, as [mpirun, -np, "{workers}", ./app] does.
func (s *Series) findOwnLauncher(c *config.Command) {
	few, _ := c.Fill(2, s.Layout.Ranks(2), 1)
	many, _ := c.Fill(3, s.Layout.Ranks(3), 1)
	within := launch.FindWithin(few, c.Dir)
	s.hasLauncher = within.Named
	switch {
	case within.Program > 0:
		s.startsRanks = !slices.Equal(few[:within.Program], many[:within.Program])
	case within.Named, within.InScript && (!s.On.Launches() || s.Layout == solver.Threads):
		s.startsRanks = c.Uses("workers") || c.Uses("ranks") || c.IsPaired()
	}
}
