package runner

import (
	"context"
	"encoding/json"
	"fmt"
	"runtime"
	"slices"
	"time"

	"lpscale/harness/catalog"
	"lpscale/harness/internal/observe"
	"lpscale/internal/host"
	"lpscale/solver"
	"lpscale/solver/comm"
	"lpscale/solver/comm/mpi"
	"lpscale/solver/lp"
)

// RankCommand is the command that calls ServeRank with its one argument.
const RankCommand = "rank"

// task tells the ranks what to solve. It and the result travel as files, as a launcher mixes its
// own messages into the ranks' output.
type task struct {
	Problem, Content, Solver string
	Ranks, Warmups           int
	Build                    string
	MPI                      mpi.Options
	// Checksum is that of the problem which the answer is verified against.
	Checksum uint64
}

func resultFile(taskFile string) string { return taskFile + ".result" }

// ServeRank does the work of one MPI process. After an error the process must exit non-zero.
func ServeRank(ctx context.Context, taskFile string) error {
	t, err := awaitGob[task](ctx, taskFile)
	if err != nil {
		return fmt.Errorf("%w; the results folder must be on a file system that all nodes share", err)
	}
	return t.MPI.Run(ctx, func(ctx context.Context, c comm.Comm) error {
		if c.Size() != t.Ranks {
			return fmt.Errorf("the launcher made a world of %d ranks instead of %d; "+
				"use the mpirun of this MPI library, or srun --mpi=pmix", c.Size(), t.Ranks)
		}
		if c.Rank() == 0 && host.Build() != t.Build {
			return fmt.Errorf("the binary was replaced during the sweep; run the sweep again")
		}
		out, err := t.solve(ctx, c)
		if err != nil {
			return err
		}
		if out.Ranks, err = gatherRanks(c); err != nil || c.Rank() != 0 {
			return err
		}
		return writeGob(resultFile(taskFile), out)
	})
}

func (t task) solve(ctx context.Context, c comm.Comm) (outcome, error) {
	if t.Solver == NetworkProbe.Source {
		return measure(ctx, c, NetworkProbe.Solver, nil)
	}
	s, err := catalog.ParseSolver(t.Solver)
	if err != nil {
		return outcome{}, err
	}
	spec, err := catalog.ParseProblem(t.Problem)
	if err != nil {
		return outcome{}, err
	}
	spec.Content = t.Content
	p, err := spec.Build()
	if err != nil {
		return outcome{}, err
	}
	if checksum(p) != t.Checksum {
		return outcome{}, fmt.Errorf("%s came out differently on rank %d; have its generator draw only from "+
			"a seed among its parameters", spec.Label, c.Rank())
	}
	solve := func() (outcome, error) {
		out, err := measure(ctx, c, s.Solver, p)
		if err == nil && checksum(p) != t.Checksum {
			err = errChanged
		}
		return out, err
	}
	start := time.Now()
	for done, isWarm := 1, t.Warmups == 0; !isWarm; done++ {
		out, err := solve()
		if err != nil {
			return out, err
		}
		// Rank 0 decides for all. A warm-up with a bad answer stands for its run.
		var failed, enough float64
		if c.Rank() == 0 && !passes(out.Result, p, s.Traits().Tolerance) {
			failed = 1
		}
		if done >= t.Warmups && time.Since(start) >= minWarmup {
			enough = 1
		}
		verdict := []float64{failed, enough}
		if err := c.Bcast(verdict); err != nil || verdict[0] == 1 {
			return out, err
		}
		isWarm = verdict[1] == 1
		// The warm-up's garbage must not be collected on the clock, nor stay beside a large problem.
		runtime.GC()
	}
	return solve()
}

func passes(result solver.Result, p *lp.Problem, tolerance float64) bool {
	_, err := result.Verify(p, tolerance)
	return err == nil && (result.Status == solver.Optimal || result.Status == solver.Tracked)
}

// gatherRanks collects every rank's description on rank 0, as JSON padded with spaces, a byte a number.
func gatherRanks(c comm.Comm) ([]observe.Rank, error) {
	// A solver has one thread, and no OpenMP. All ranks are busy: under MPI a waiting master spins too.
	self := observe.Self("OMP_NUM_THREADS=1", "OMP_PROC_BIND=false")
	self.Overrides = nil
	own, err := json.Marshal(self)
	if err != nil {
		return nil, err
	}
	longest := []float64{float64(len(own))}
	if err := c.AllReduce(comm.Max, longest); err != nil {
		return nil, err
	}
	part := slices.Repeat([]float64{' '}, int(longest[0]))
	for i, b := range own {
		part[i] = float64(b)
	}
	var all []float64
	if c.Rank() == 0 {
		all = make([]float64, c.Size()*len(part))
	}
	if err := c.Gather(all, part); err != nil {
		return nil, err
	}
	var ranks []observe.Rank
	data := make([]byte, len(part))
	for theirs := range slices.Chunk(all, len(part)) {
		for i, v := range theirs {
			data[i] = byte(v)
		}
		var r observe.Rank
		if err := json.Unmarshal(data, &r); err != nil {
			return nil, err
		}
		ranks = append(ranks, r)
	}
	return ranks, nil
}
