package pdhg

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"lpscale/generators"
	"lpscale/internal/solvertest"
	"lpscale/internal/testenv"
	"lpscale/solver"
	"lpscale/solver/comm/local"
	"lpscale/solver/lp"
	"lpscale/solver/lpfile"
	"lpscale/solver/pdhg/internal/kernel"
)

// BenchmarkPDHGOnNetlib counts the files that are settled within 4 s each.
func BenchmarkPDHGOnNetlib(b *testing.B) {
	seen := map[solver.Status]int{}
	for _, f := range testenv.Netlib(b) {
		p, _, err := lpfile.Read(f.Path)
		testenv.Must(b, err)
		r := solver.Result{Status: solver.Limit}
		ctx, cancel := context.WithTimeout(b.Context(), 4*time.Second)
		err = local.Run(ctx, 1, solvertest.Body(Solver{}, p, &r))
		cancel()
		if errors.Is(err, context.DeadlineExceeded) {
			fmt.Println("not settled:", f.Name)
			continue
		}
		testenv.Must(b, errors.Join(err, checkClaim(f, p, r)))
		seen[r.Status]++
	}
	b.ReportMetric(float64(seen[solver.Optimal]), "optimal")
	b.ReportMetric(float64(seen[solver.Infeasible]), "infeasible")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkPDHGStep times the steps on 20 million nonzeros, with their checks. It divides that by the time in which
// memory delivers a step's bytes to a loop that only adds one vector to another.
func BenchmarkPDHGStep(b *testing.B) {
	p := generators.Transport{N: 3200}.Build()
	// An entry has 12 bytes. A variable has x, which is read and written, its anchor and its cost.
	bytes := 12*p.Shape().Nonzeros + 32*float64(len(p.C))
	source := lp.Filled(int(bytes/24), 1)
	target := lp.Filled(len(source), 1)
	for _, k := range kernel.Available() {
		m := prepared(b, p, k)
		steps := func() {
			_, err := m.iterate(b.Context(), m.steps+checkPeriod)
			testenv.Must(b, err)
		}
		seconds := solvertest.Fastest(4, steps, func() {
			for range checkPeriod / 4 {
				floats.Add(target, source)
			}
		})
		b.ReportMetric(seconds[0]/(4*seconds[1]), k.Name+"×memory's-time")
		b.ReportMetric(1e9*seconds[0]/checkPeriod/p.Shape().Nonzeros, k.Name+"-ns/nonzero")
		b.ReportMetric(bytes*checkPeriod/4/seconds[1]/1e9, "GB/s")
	}
	b.ReportMetric(0, "ns/op")
}
