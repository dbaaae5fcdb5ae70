package harness

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

func newSweep(t testing.TB, dir, source string) Sweep {
	c, err := config.Parse("test.yaml", source, config.Overrides{})
	testenv.Must(t, err)
	p, err := plan.New(t.Context(), c)
	testenv.Must(t, err)
	return Sweep{Plan: p, Folder: store.Folder(dir), Out: io.Discard, Log: io.Discard, NoPlots: true}
}

// liar spoils the answer of a real solver, but only on two workers.
type liar struct {
	solver.Solver
	spoil func(*lp.Problem, *solver.Result)
}

func (l liar) Load(ctx context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	run, err := l.Solver.Load(ctx, c, p)
	return func(ctx context.Context) (solver.Result, error) {
		r, err := run(ctx)
		if c.Size() == 3 && c.Rank() == 0 {
			l.spoil(p, &r)
		}
		return r, err
	}, err
}

func TestAWrongAnswerEntersNoTable(t *testing.T) {
	for name, spoil := range map[string]func(*lp.Problem, *solver.Result){
		"stops at the start": func(p *lp.Problem, r *solver.Result) { r.X = p.Start },
		"overshoots":         func(_ *lp.Problem, r *solver.Result) { r.X[3] += 1e-4 },
		"gives no point":     func(_ *lp.Problem, r *solver.Result) { r.X = nil },
		"gives NaN":          func(_ *lp.Problem, r *solver.Result) { zero := 0.0; r.X[0] = zero / zero },
		"says infeasible":    func(_ *lp.Problem, r *solver.Result) { r.Status = solver.Infeasible },
		"says unbounded":     func(p *lp.Problem, r *solver.Result) { r.Status, r.Ray = solver.Unbounded, p.C },
	} {
		s := newSweep(t, t.TempDir(),
			"problems: [hypercube:4, 'random:n=4']\nsolvers: alfamove\nworkers: [1, 2, 3]\nrepeats: 2")
		for _, series := range s.Plan.Series {
			series.Load.Solver.Solver = liar{Solver: series.Load.Solver.Solver, spoil: spoil}
		}
		if err := s.Run(t.Context()); !errors.Is(err, ErrIncomplete) {
			t.Fatalf("%s: %v", name, err)
		}
		summary, err := Reporter{}.summarize(string(s.Folder))
		testenv.Must(t, err)
		for _, series := range summary.Series {
			if _, found := series.Point(2); found || len(series.Points) != 2 {
				t.Errorf("%s: points %+v", name, series.Points)
			}
		}
		if len(summary.Failed) != 4 || summary.Failed[3].Status != store.Wrong {
			t.Errorf("%s: failures %+v", name, summary.Failed)
		}
		if csv, _ := os.ReadFile(s.Folder.Path("summary.csv")); strings.Count(string(csv), "\n") != 5 {
			t.Errorf("%s: summary.csv is\n%s", name, csv)
		}
	}
}

func TestALocalRunEndsAtItsTimeout(t *testing.T) {
	s := newSweep(t, t.TempDir(),
		"problems: [klee-minty:12, klee-minty:2]\nsolvers: alfamove\nworkers: 2\nrepeats: 1\ntimeout: 1s")
	err := s.Run(t.Context())
	summary, _ := Reporter{}.summarize(string(s.Folder))
	if !errors.Is(err, ErrIncomplete) || len(summary.Failed) != 1 || summary.Failed[0].Status != store.Timeout ||
		len(summary.Series[1].Points) != 1 {
		t.Errorf("%v: %+v", err, summary)
	}
}

func TestAUsersExperimentFileIsNotReplaced(t *testing.T) {
	const source = "problems: hypercube:4\nsolvers: alfamove\nworkers: 1"
	dir := t.TempDir()
	path := testenv.WriteFile(t, dir, store.ConfigFile, source)
	err := newSweep(t, dir, source).Run(t.Context())
	if kept, _ := os.ReadFile(path); err == nil || string(kept) != source {
		t.Errorf("%v; the file holds %q", err, kept)
	}
}

// counter is a solver that remembers how often it was loaded.
type counter struct {
	solver.Solver
	loads int
}

func (s *counter) Load(ctx context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	s.loads++
	if s.loads > 1 {
		return nil, errors.New("loaded before")
	}
	return s.Solver.Load(ctx, c, p)
}

func TestEachRankOfEachRunGetsAFreshSolver(t *testing.T) {
	s := newSweep(t, t.TempDir(), "problems: hypercube:4\nsolvers: alfamove\nworkers: 2\nrepeats: 2")
	s.Plan.Series[0].Load.Solver.Solver = &counter{Solver: s.Plan.Series[0].Load.Solver.Solver}
	testenv.Must(t, s.Run(t.Context()))
}

func TestASolverThatChangesTheProblemFailsAndSpoilsNoOtherRun(t *testing.T) {
	s := newSweep(t, t.TempDir(), "problems: hypercube:4\nsolvers: [alfamove, simplex]\nworkers: 2\nrepeats: 1")
	first := &s.Plan.Series[0].Load.Solver
	first.Solver = liar{Solver: first.Solver, spoil: func(p *lp.Problem, _ *solver.Result) {
		floats.Scale(2, p.C)
		*p.Known *= 2
	}}
	err := s.Run(t.Context())
	stored, _ := s.Folder.Load()
	runs := s.Plan.Runs()
	changed := stored.Records[runs[0].ID()]
	next := stored.Records[runs[1].ID()]
	if !errors.Is(err, ErrIncomplete) || !strings.Contains(changed.Cause, "changed the problem") ||
		*next.Objective != 1900 {
		t.Errorf("%v\n%+v\n%+v", err, changed, next)
	}
}

func TestAnEntryMayHaveItsOwnSimulatorSettings(t *testing.T) {
	s := newStudy(t)
	const sweep = `{problems: "hypercube:6", workers: [1, 8], backend: sim, sim: {clock: work, repeats: 1, machine: %s},
solvers: [alfamove, {name: alfamove, sim: {collectives: direct, connections: [open, lazy]}}]}`
	summary := s.run(fmt.Sprintf(sweep, "lomonosov-2"))
	if len(summary.Series) != 3 || summary.Series[0].Setting != "lomonosov-2,clock=work" {
		t.Fatalf("got the series %v", summary.Series)
	}
	// The master connects to each of its workers in turn, once.
	open, lazy := summary.Series[1], summary.Series[2]
	for i, p := range lazy.Points {
		if each := (p.Seconds - open.Points[i].Seconds) / float64(p.Workers); math.Abs(each/0.44e-3-1) > 0.05 {
			t.Errorf("at L=%d each worker's connection costs %v s", p.Workers, each)
		}
	}
	s.resumes(s.read("out/experiment.yaml"))
	s.run(fmt.Sprintf(sweep, "tornado"))
	s.contains(s.log.String(), "tornado has no value for connection")
}
