package harness

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"lpscale/harness/config"
	"lpscale/harness/internal/runner"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/claim"
	"lpscale/internal/fault"
	"lpscale/internal/option"
	"lpscale/internal/text"
	"lpscale/solver"
	"lpscale/solver/conewalk"
	"lpscale/solver/edgewalk"
)

// Solution is one verified solve.
type Solution struct {
	store.Identity
	Status solver.Status `json:"status"`
	// Reason says which limit was met.
	Reason string `json:"reason,omitempty"`
	// Objective is in the problem's own sense, and nil where there is none.
	Objective *float64  `json:"objective"`
	X         []float64 `json:"x"`
	// Dual holds row multipliers that prove optimality or infeasibility, if the solver gives them.
	Dual           []float64           `json:"dual,omitempty"`
	Ray            []float64           `json:"ray,omitempty"`
	Iterations     int                 `json:"iterations"`
	Seconds        float64             `json:"seconds"`
	Workers        int                 `json:"workers"`
	Oversubscribed bool                `json:"oversubscribed"`
	Path           []float64           `json:"path,omitempty"`
	Verification   *store.Verification `json:"verification,omitempty"`
	Phases         []solver.Figure     `json:"phases,omitempty"`
	Figures        []solver.Figure     `json:"figures,omitempty"`
	Tracking       *store.Tracking     `json:"tracking,omitempty"`
	Kernel         string              `json:"kernel,omitempty"`
	Warnings       []string            `json:"warnings,omitempty"`
}

// Solve runs one solve and stores nothing. Without a solver it takes conewalk, or edgewalk for a large problem.
// Where rounding spoils conewalk's answer, the Solution is edgewalk's, with a warning.
// A solver that refuses the problem or fails on it, or a claim that fails verification, is an error. The
// Solution then has the status Limit and the reason; with any other error it has no status.
func Solve(ctx context.Context, request config.Single) (Solution, error) {
	c, warnings, err := configure(request)
	if err != nil {
		return Solution{}, err
	}
	load := c.Loads[0]
	unsolved := Solution{Status: solver.Limit, X: []float64{}, Workers: request.Workers}
	unsolved.Identity = store.Identity{Problem: load.Cases[0].Problem.Label, Solver: load.Solver.Name}
	unsolved.Backend = c.Backends[0].Name
	p, err := plan.New(ctx, c)
	if _, isRefusal := errors.AsType[fault.Refusal](err); isRefusal {
		unsolved.Reason = err.Error()
		return unsolved, err
	}
	if err != nil {
		return Solution{}, err
	}
	p.Warnings = append(warnings, p.Warnings...)
	record, result, err := attemptOnce(ctx, p)
	if err != nil {
		return Solution{}, err
	}
	if record.Solver == smallSolver && claim.IsSpoiled(result) {
		request.Solver = largeSolver
		request.Set = slices.DeleteFunc(slices.Clone(request.Set), isOptionOfSmall)
		s, err := Solve(ctx, request)
		s.Warnings = append(s.Warnings, "rounding errors spoiled conewalk's answer, so this one is edgewalk's")
		return s, err
	}
	untracked := result.Status == solver.Tracked && record.Tracking == nil
	switch {
	case record.Status == store.Timeout:
		result.Status = solver.Limit
		result.Reason = fmt.Sprintf("no result within %s; raise --timeout", request.Timeout)
	case record.Status == store.Wrong, record.Verification == nil, untracked:
		unsolved.Identity = record.Identity
		unsolved.Reason = record.Cause
		unsolved.Verification = record.Verification
		return unsolved, errors.New(record.Cause)
	}
	if record.Workers != request.Workers {
		fix := "choose a parallel one with --solver"
		if record.Solver == largeSolver {
			fix = "give it edges to share, as with --set candidates=all"
		}
		p.Warnings = append(p.Warnings, record.Solver+" is sequential, so it ran on one worker; "+fix)
	}
	return Solution{
		Identity:       record.Identity,
		Status:         result.Status,
		Reason:         result.Reason,
		Objective:      record.Objective,
		X:              append([]float64{}, result.X...),
		Dual:           result.Dual,
		Ray:            result.Ray,
		Iterations:     result.Iterations,
		Seconds:        record.Seconds,
		Workers:        record.Workers,
		Oversubscribed: record.Oversubscribed,
		Path:           result.Path,
		Verification:   record.Verification,
		Phases:         record.Phases,
		Figures:        record.Figures,
		Tracking:       record.Tracking,
		Kernel:         result.Kernel,
		Warnings:       append(p.Warnings, record.Warnings...),
	}, nil
}

// The solvers of a request that names none, and the most rows times columns for the first, whose factors are dense.
const (
	smallSolver = "conewalk"
	largeSolver = "edgewalk"
	maxSmall    = 50_000
)

// configure reads the request's problem, and chooses its solver if need be.
func configure(request config.Single) (c *config.Config, warnings []string, err error) {
	isOpen := request.Solver == ""
	if isOpen {
		request.Solver = smallSolver
		if slices.ContainsFunc(request.Set, isOnlyForLarge) {
			request.Solver, isOpen = largeSolver, false
		}
	}
	if c, err = request.Config(); err != nil {
		return nil, nil, err
	}
	problem := c.Loads[0].Cases[0].Problem
	if warnings, err = problem.Keep(); err != nil {
		return nil, nil, err
	}
	if isOpen && float64(problem.Shape.Rows)*float64(problem.Shape.Cols) > maxSmall {
		request.Solver = largeSolver
		large, err := request.Config()
		if err != nil {
			return nil, nil, err
		}
		c.Loads[0].Solver = large.Loads[0].Solver
	}
	return c, warnings, nil
}

// isOnlyForLarge reports whether an assignment is to an option that only the solver of large problems has.
func isOnlyForLarge(assignment string) bool {
	return slices.Contains(option.Keys(edgewalk.Solver{}), keyOf(assignment)) && !isOptionOfSmall(assignment)
}

func isOptionOfSmall(assignment string) bool {
	return slices.Contains(option.Keys(conewalk.Solver{}), keyOf(assignment))
}

func keyOf(assignment string) string {
	key, _, _ := strings.Cut(strings.ToLower(assignment), "=")
	return key
}

// attemptOnce runs the one run of a plan, and leaves no file behind.
func attemptOnce(ctx context.Context, p *plan.Plan) (*store.Record, solver.Result, error) {
	r := p.Runs()[0]
	e := runner.Executor{Timeout: p.Config.Timeout}
	if err := e.Ready(ctx, r); err != nil {
		return nil, solver.Result{}, err
	}
	if r.Launches() {
		dir, err := sharedTempDir(r.Series.On)
		if err != nil {
			return nil, solver.Result{}, err
		}
		defer os.RemoveAll(dir)
		e.Folder = store.Folder(dir)
		if err := e.Folder.Create(); err != nil {
			return nil, solver.Result{}, err
		}
	}
	return e.Attempt(ctx, r)
}

// sharedTempDir makes a folder that the ranks can see. Where they may be on other nodes, the
// working folder is likelier to be shared than the system's temporary one.
func sharedTempDir(b config.Backend) (string, error) {
	if !b.OnThisMachine() {
		return os.MkdirTemp(".", ".lpscale-")
	}
	return os.MkdirTemp("", "lpscale-")
}

// Err says why the solution is no optimum, or is nil.
func (s Solution) Err() error {
	switch s.Status {
	case solver.Limit:
		return errors.New("no optimum was found: " + s.Reason)
	case solver.Infeasible, solver.Unbounded:
		return fmt.Errorf("there is no optimum: the problem is %s", s.Status)
	default:
		return nil
	}
}

// Print writes the solution for a person to read.
func (s Solution) Print(w io.Writer) error {
	t := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(t, "problem\t%s\n", text.OneLine(s.Problem))
	fmt.Fprintf(t, "solver\t%s, %s, %s\n",
		store.Qualified(s.Solver, s.Options), store.Qualified(s.Backend, s.Setting), text.Count(s.Workers, "worker"))
	if s.Unsolved {
		fmt.Fprintf(t, "status\t%s (%s)\n", s.Status, store.NotSolved)
	} else {
		fmt.Fprintf(t, "status\t%s\n", s.Status)
	}
	if s.Objective != nil {
		fmt.Fprintf(t, "objective\t%.15g\n", *s.Objective)
	}
	if k := s.Tracking; k != nil {
		fmt.Fprintf(t, "tracking error\tmedian %s, maximum %s, over the second half of the rounds\n",
			text.Brief(k.MedianError), text.Brief(k.MaxError))
	} else if v := s.Verification; v != nil && v.Passed {
		fmt.Fprintf(t, "verified\twithin %g (residuals: primal %.1e, dual %.1e, gap %.1e)\n",
			v.Tolerance, v.Primal, v.Dual, v.Gap)
	}
	note := ""
	if s.Predicted {
		note = " (predicted)"
	} else if s.Oversubscribed {
		note = " (oversubscribed)"
	}
	if s.Status != solver.Limit || s.Seconds > 0 { // a solve that was cut off has told nothing
		fmt.Fprintf(t, "iterations\t%d\nseconds\t%s%s\n", s.Iterations, text.Precise(s.Seconds), note)
	}
	for _, f := range s.Phases {
		fmt.Fprintf(t, "  %s\t%s%s\n", f.Name, text.Precise(f.Value), note)
	}
	for _, f := range s.Figures {
		fmt.Fprintf(t, "%s\t%.10g\n", f.Name, f.Value)
	}
	if s.Kernel != "" {
		fmt.Fprintf(t, "kernel\t%s\n", s.Kernel)
	}
	const most = 24
	if shown := s.X[:min(len(s.X), most)]; len(shown) > 0 {
		fmt.Fprintf(t, "x\t%s", strings.Trim(fmt.Sprintf("%.10g", shown), "[]"))
		if len(s.X) > most {
			fmt.Fprintf(t, " … (--json prints all %d)", len(s.X))
		}
		fmt.Fprintln(t)
	}
	return t.Flush()
}
