package config

import (
	"math"
	"strings"
	"time"

	"lpscale/harness/catalog"
	"lpscale/internal/fault"
	"lpscale/internal/option"
)

// Single is one solve, as requested on the command line.
type Single struct {
	// Solver may be empty for harness.Solve, which then chooses one.
	Problem, Solver, Backend string
	// Set assigns solver options. A key under a backend's name, as in mpi.bind, is that backend's,
	// and one under drift is the problem's.
	Set     []string
	Workers int
	// Timeout is 0 for none.
	Timeout time.Duration
	// Relax drops the integrality of a problem file.
	Relax bool
}

// Config returns the sweep of that one run.
func (s Single) Config() (*Config, error) {
	if s.Workers < 1 || s.Workers > MaxWorkers {
		return nil, fault.Requestf("--workers is %d; give a count from 1 to the limit of %d", s.Workers, MaxWorkers)
	}
	s.Backend = strings.ToLower(s.Backend)
	if s.Backend == Slurm || strings.Contains(s.Backend, ",") {
		return nil, fault.Requestf("--backend: one solve takes one backend, and is not queued; " +
			"inside a Slurm allocation use mpi")
	}
	if s.Timeout < 0 {
		return nil, fault.Requestf("--timeout is negative; give a time such as 90s")
	}
	var drift, options []string
	for _, assignment := range s.Set {
		if strings.HasPrefix(assignment, "drift.") || strings.HasPrefix(assignment, "drift=") {
			drift = append(drift, assignment)
		} else {
			options = append(options, assignment)
		}
	}
	problem, err := s.ReadProblem(drift...)
	if err != nil {
		return nil, err
	}
	root := option.Mapping()
	entry := solverEntry(s.Solver)
	if _, err := catalog.BlankSolver(entry); err != nil {
		return nil, option.Locate(err, "", "--solver")
	}
	if err := (Overrides{Backend: s.Backend}).apply(root); err != nil {
		return nil, err
	}
	for _, assignment := range options {
		target := entry
		if strings.HasPrefix(assignment, s.Backend+".") {
			target = root
		}
		if err := option.Set(target, assignment); err != nil {
			return nil, option.Locate(err, "", "--set")
		}
	}
	c := &Config{Name: "solve", Timeout: s.Timeout}
	if s.Timeout == 0 {
		c.Timeout = math.MaxInt64
	}
	option.Put(root, "solvers", entry)
	var d document
	load := Load{Cases: []Case{{Problem: problem}}}
	if load.Solver, err = catalog.DecodeSolver(entry); err == nil {
		err = option.Decode(root, &d)
	}
	if err == nil {
		d.Workers = Workers{s.Workers}
		d.Repeats = 1
		c.Backends, err = d.backends(root, ".", ownSettings{})
	}
	if err == nil && len(c.Backends) > 1 {
		err = option.Errorf(root, "one solve takes single values, not lists; sweep lists with: experiment run")
	}
	c.Loads = []Load{load}
	return c, option.Locate(err, "", "--set")
}

// ReadProblem parses the request's problem, and applies further assignments to its keys.
func (s Single) ReadProblem(set ...string) (*catalog.Problem, error) {
	p, err := ReadProblem(s.Problem, set...)
	if err != nil || !s.Relax || p.File == "" { // a generator makes no integer variables
		return p, err
	}
	return ReadProblem(s.Problem, append(set, "relax=true")...)
}

// ReadProblem parses a problem in its command-line form, and applies further assignments to its keys.
func ReadProblem(spelling string, set ...string) (*catalog.Problem, error) {
	entry, err := catalog.ProblemEntry(spelling)
	for i := 0; i < len(set) && err == nil; i++ {
		err = option.Set(entry, set[i])
	}
	if err != nil {
		return nil, option.Locate(err, "", spelling)
	}
	p, err := catalog.DecodeProblem(entry)
	return p, option.Locate(err, "", spelling)
}
