package catalog

import (
	"errors"
	"fmt"
	"slices"

	"lpscale/generators"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/text"
	"lpscale/solver/lp"
)

// generate builds the problem of a generator, if it fits in memory.
func (p *Problem) generate() (*lp.Problem, error) {
	if need := generators.Bytes(p.generator); need > host.Memory() {
		return nil, fault.Requestf("%s needs about %s of memory, but only %s is at hand; use a smaller problem",
			p.Label, text.Bytes(need), text.Bytes(host.Memory()))
	}
	problem := p.generator.Build()
	if err := checkLengths(problem, p.generator.Shape()); err != nil {
		return nil, fmt.Errorf("the generator of %s is faulty: %w; correct its Build or Shape", p.Label, err)
	}
	if err := p.Expected.checkSense(problem); err != nil {
		return nil, fault.Requestf("%s: %w", p.Label, err)
	}
	return problem, nil
}

// checkLengths catches a problem whose parts do not fit together, or whose size is not the one that
// reports will give.
func checkLengths(p *lp.Problem, declared lp.Shape) error {
	if p == nil || p.A == nil {
		return errors.New("it built no matrix")
	}
	rows, cols := declared.Rows, declared.Cols
	if shape := p.Shape(); shape.Rows != rows || shape.Cols != cols {
		return fmt.Errorf("the matrix is %d×%d, but Shape gives %d×%d", shape.Rows, shape.Cols, rows, cols)
	}
	switch {
	case len(p.RowLo) != rows, len(p.RowHi) != rows:
		return fmt.Errorf("its RowLo and RowHi have %d and %d entries for %d rows", len(p.RowLo), len(p.RowHi), rows)
	case len(p.C) != cols, len(p.Lo) != cols, len(p.Hi) != cols:
		return fmt.Errorf("its C, Lo and Hi have %d, %d and %d entries for %d columns",
			len(p.C), len(p.Lo), len(p.Hi), cols)
	case p.Start != nil && len(p.Start) != cols:
		return fmt.Errorf("its Start has %d entries for %d columns", len(p.Start), cols)
	}
	if a, isStored := p.A.(*lp.Sparse); isStored {
		for j, column := range lp.Columns(a) {
			if len(column.Rows) > 0 && (slices.Min(column.Rows) < 0 || int(slices.Max(column.Rows)) >= rows) {
				return fmt.Errorf("column %d has an entry outside the %d rows", j, rows)
			}
		}
	}
	return nil
}
