// Package edgewalk moves from vertex to vertex along the edges of a sparse problem. At each vertex the workers
// follow some of the improving edges to their far ends, and the master takes the one that gains most. With one
// candidate that is the revised simplex method, and with all the method of greatest improvement.
//
// Every rank holds the same basis, so a move is announced as one number. The path does not depend on the number of
// workers or the backend.
package edgewalk

import (
	"cmp"
	"context"
	"math"
	"strconv"

	"lpscale/internal/option"
	"lpscale/solver"
	"lpscale/solver/bsf"
	"lpscale/solver/comm"
	"lpscale/solver/lp"
)

const tolerance = 1e-8

// Solver is edgewalk with its options. A zero field takes its default.
type Solver struct {
	Candidates    string `yaml:"candidates" enum:"all" min:"1" default:"1" doc:"How many improving edges are followed at each vertex: a number, or all. With 1 the solver is sequential"`
	Pick          string `yaml:"pick" enum:"best,random" default:"best" doc:"Whether the candidates are the steepest edges, or a seeded sample"`
	Seed          int    `yaml:"seed" min:"0" default:"1" doc:"Seed of the sample, and of the perturbation of bounds"`
	MaxIterations int    `yaml:"max_iterations" min:"1" default:"1000000" doc:"The most moves"`
}

func (s Solver) rule() (rule, error) {
	if err := option.Complete(&s); err != nil {
		return rule{}, err
	}
	r := rule{count: math.MaxInt, isRandom: s.Pick == "random", maxMoves: s.MaxIterations}
	if count, err := strconv.Atoi(s.Candidates); err == nil {
		r.count = count
	}
	return r, nil
}

// Traits implements solver.Solver. One candidate cannot be shared.
func (s Solver) Traits() solver.Traits {
	traits := solver.Traits{Layout: solver.MasterWorker, Tolerance: tolerance, UsesStart: true}
	if r, _ := s.rule(); r.count == 1 { // Admit refuses options that are wrong
		traits.Layout = solver.Sequential
	}
	return traits
}

// Admit implements solver.Solver. The factors are taken to have a few times the nonzeros of the matrix.
func (s Solver) Admit(shape lp.Shape, _ int) (float64, error) {
	_, err := s.rule()
	return 150*shape.Nonzeros + 600*float64(shape.Rows) + 200*float64(shape.Cols), err
}

// Load implements solver.Solver. Scaling and the first basis are part of the solve, and are timed.
func (s Solver) Load(_ context.Context, c comm.Comm, p *lp.Problem) (solver.Run, error) {
	r, err := s.rule()
	if err != nil {
		return nil, err
	}
	var farm *bsf.Farm
	if r.count > 1 {
		if farm, err = bsf.New(c, 1, replyLen); err != nil {
			return nil, err
		}
	}
	return func(ctx context.Context) (solver.Result, error) {
		if p.BoundsCross() {
			return solver.Result{Status: solver.Infeasible}, nil
		}
		start := c.Clock()
		w := newWalk(newModel(p.Unaided()), r, cmp.Or(s.Seed, 1))
		w.operations = 40 * int(p.Shape().Nonzeros)
		rank := rank{walk: w, c: c, farm: farm}
		var err error
		switch {
		case farm == nil:
			err = rank.runAlone(ctx)
		case farm.IsMaster():
			err = rank.runMaster(ctx, c.Clock().Since(start).Now)
		default:
			err = rank.serve(ctx)
		}
		return w.Result, err
	}, nil
}
