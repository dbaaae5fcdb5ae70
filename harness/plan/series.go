package plan

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"lpscale/harness/config"
	"lpscale/harness/internal/dimension"
	"lpscale/harness/internal/printed"
	"lpscale/harness/store"
	"lpscale/solver"
	"lpscale/solver/comm/sim"
)

// Series is a load on a backend.
type Series struct {
	store.Series
	Load config.Load
	On   config.Backend

	work workload
	// variant has the dimensions that tell a command from others of the same name and parameters.
	variant dimension.List
	// cases goes with Keys: one for all worker counts, or one for each.
	cases []config.Case
	// hasLauncher is set on a command that names an MPI launcher, and startsRanks on one that starts
	// L ranks with a launcher of its own.
	hasLauncher, startsRanks bool
	// inJob is set in the plan of a batch job.
	inJob bool
	// homes has the folder that stands for a command's own in its key, where the project has moved.
	homes map[string]string
}

func newSeries(load config.Load, backend config.Backend, weak bool, digests config.Digests) (*Series, error) {
	s := &Series{Load: load, On: backend, work: workloadOf(load), cases: load.Cases}
	s.Repeats = backend.Repeats
	whole := s.describe(load.Cases[0])
	s.Identity, s.Dimensions = whole.Identity, whole.dimensions
	if err := s.countNodes(); err != nil {
		return nil, err
	}
	s.Workers = s.On.Workers.Sorted()
	switch {
	case weak && len(load.Cases) == 1 && s.IsProgram() && !s.IsSolvingProgram() && load.Cases[0].Command.Paired != nil:
		s.Dimensions = dimension.Span(s.Dimensions, nil)
		s.Weak, s.Family, s.Size = true, "", 0
	case weak && len(load.Cases) != len(s.Workers):
		return nil, fmt.Errorf("weak scaling pairs sizes with worker counts, "+
			"but there are %d sizes and %d different counts on %s; make them as many",
			len(load.Cases), len(s.Workers), backend.Name)
	case weak && s.isSequential():
		return nil, fmt.Errorf("%s is sequential, so it has no weak scaling; remove it from this sweep", s.Solver)
	case weak:
		s.cases = nil
		for _, workers := range s.Workers {
			s.cases = append(s.cases, load.Cases[slices.Index(s.On.Workers, workers)])
		}
		first := s.describe(s.cases[0])
		last := s.describe(s.cases[len(s.cases)-1])
		s.Problem = first.Problem + " to " + last.Problem
		s.Dimensions = dimension.Span(first.dimensions, last.dimensions)
		s.Weak, s.Family, s.Size = true, "", 0
	case s.isSequential():
		s.Workers = []int{1}
	}
	if s.IsProgram() {
		s.Metrics = printed.Metrics(load.Cases[0].Command)
		s.CommandLine = load.Cases[0].Command.Line()
		if err := s.completeCommands(digests); err != nil {
			return nil, err
		}
		s.Inputs = s.cases[0].Command.InputsHash()
	}
	s.makeKeys()
	return s, nil
}

func (s *Series) makeKeys() {
	s.Keys = nil
	for _, c := range s.cases {
		s.Keys = append(s.Keys, s.key(c, s.methodChanges(c)...))
	}
}

// countNodes has a series that lists nodes count them. A master takes one of the ranks that fill them.
func (s *Series) countNodes() error {
	if s.On.Nodes == nil || s.isSequential() {
		return nil
	}
	s.RanksPerNode = s.On.TasksPerNode()
	if s.Layout != solver.MasterWorker {
		return nil
	}
	s.On.Workers = slices.Clone(s.On.Workers)
	for i := range s.On.Workers {
		s.On.Workers[i]--
	}
	if slices.Contains(s.On.Workers, 0) {
		return fmt.Errorf("one node of one rank has room only for the master of %s; "+
			"start nodes at 2, or raise tasks_per_node", s.Solver)
	}
	return nil
}

// isSequential reports whether the workload has no use for more than one worker.
func (s *Series) isSequential() bool {
	return s.Layout == solver.Sequential || s.IsProgram() && s.cases[0].Command.Sequential
}

// IsSingle reports whether the series runs on one core alone.
func (s *Series) IsSingle() bool {
	return s.isSequential() || s.IsSolvingProgram() && slices.Equal(s.Workers, []int{1})
}

// completeCommands gives each worker count its paired values, and reads the inputs.
func (s *Series) completeCommands(digests config.Digests) (err error) {
	s.cases = slices.Clone(s.cases)
	if len(s.cases) == 1 && s.cases[0].Command.VariesByCount() {
		s.cases = slices.Repeat(s.cases, len(s.Workers))
	}
	for i, c := range s.cases {
		given := s.On.Workers
		if s.cases[i].Command, err = c.Command.At(slices.Index(given, s.Workers[i]), len(given)); err != nil {
			return err
		}
		if s.cases[i].Command.IsPaired() {
			s.Paired = append(s.Paired, s.cases[i].Command.PairedValues())
		}
	}
	s.findOwnLauncher(s.cases[0].Command)
	for i, c := range s.cases {
		if s.cases[i].Command, err = c.Command.WithInputs(s.run(i, 1).Values(0), digests); err != nil {
			return err
		}
	}
	return nil
}

// merge takes in the counts and the repeats of another entry that asks for the same runs.
func (s *Series) merge(other *Series) {
	s.Repeats = max(s.Repeats, other.Repeats)
	if len(s.Keys) == 1 {
		s.Workers = slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.Workers, other.Workers))))
	}
}

// Add adds a worker count, unless the solver cannot take it or it would not fit in memory.
func (s *Series) Add(workers int) bool {
	if s.RanksPerNode > 0 {
		return false // it would not fill its nodes
	}
	at, _ := slices.BinarySearch(s.Workers, workers)
	s.Workers = slices.Insert(s.Workers, at, workers)
	s.Refined = append(s.Refined, workers)
	if r := s.run(at, 1); !s.IsProgram() && r.fits() != nil {
		s.Remove(workers)
		return false
	}
	return true
}

// Remove undoes the last Add.
func (s *Series) Remove(workers int) {
	s.Workers = slices.DeleteFunc(s.Workers, func(l int) bool { return l == workers })
	s.Refined = s.Refined[:len(s.Refined)-1]
}

// key hashes all that defines a run but its worker count and repeat. Options at their defaults are
// left out, so that a release which adds one still finds the stored runs.
func (s *Series) key(c config.Case, changes ...string) string {
	if c.Command != nil && s.homes[c.Command.Dir] != "" {
		c.Command = new(*c.Command)
		c.Command.Dir = s.homes[c.Command.Dir]
	}
	parts := append([]string{c.Content(), s.Solver, s.Options, s.Backend, s.On.Fingerprint()}, changes...)
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", parts))
	return hex.EncodeToString(sum[:8])
}

// methodChanges lists the ways in which a run is now measured otherwise than in format 1. They are part of its
// key, so that stored runs are reused only where none of them applies.
func (s *Series) methodChanges(c config.Case) []string {
	changes := s.work.changes(s, c)
	if s.On.Sim.Collectives == sim.OpenMPI {
		changes = append(changes, "Open MPI's collectives")
	}
	if s.Predicted && s.IsProgram() && s.On.Sim.TasksPerNode > 1 {
		changes = append(changes, "a node's own messages")
	}
	if s.Predicted && !s.Deterministic {
		changes = append(changes, "filtered CPU times")
	}
	return changes
}

// Outdated counts the stored runs that the plan would reuse if they had been measured as they are now.
func (p *Plan) Outdated(stored store.Runs) int { return p.superseded(stored, false) }

// OfEarlierModel counts the stored predictions that the plan would reuse if the simulator had not changed.
func (p *Plan) OfEarlierModel(stored store.Runs) int { return p.superseded(stored, true) }

func (p *Plan) superseded(stored store.Runs, predicted bool) int {
	count := 0
	for _, r := range p.Missing(stored) {
		if r.Series.Predicted == predicted && stored.Done(store.RunID(r.Series.key(r.Case), r.Workers, r.Repeat)) {
			count++
		}
	}
	return count
}
