package harness

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"lpscale/harness/store"
	"lpscale/internal/text"
	"lpscale/solver"
)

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
