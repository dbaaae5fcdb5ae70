package measure

import (
	"context"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"lpscale/harness/catalog"
	"lpscale/harness/internal/observe"
	"lpscale/harness/internal/verdict"
	"lpscale/internal/atomicfile"
	"lpscale/internal/connection"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/solver/comm"
	"lpscale/solver/comm/mpi"
	"lpscale/solver/lp"
)

// RankCommand is the command that calls Serve with its one argument.
const RankCommand = "rank"

// Task tells the ranks what to solve. It and the result travel as files, as a launcher mixes its
// own messages into the ranks' output.
type Task struct {
	Problem, Content, Solver string
	Ranks, Warmups           int
	Build                    string
	MPI                      mpi.Options
	// Checksum is the checksum of the problem which the answer is verified against.
	Checksum uint64
}

func resultFile(taskFile string) string { return taskFile + ".result" }

// Assign writes the task into a file, and calls launch to start ranks that Serve it. It returns nil if they
// have left no outcome.
func (t Task) Assign(ctx context.Context, taskFile string, launch func() error) (*Outcome, error) {
	discard := func() { // leftovers are harmless, and there may be none
		_ = os.Remove(taskFile)
		_ = os.Remove(resultFile(taskFile))
	}
	discard()
	defer discard()
	if err := writeGob(taskFile, t); err != nil {
		return nil, fault.Fatal{Cause: err}
	}
	if err := launch(); err != nil {
		return nil, err
	}
	if out, err := awaitGob[Outcome](ctx, resultFile(taskFile)); err == nil {
		return &out, nil
	}
	return nil, nil
}

// ProbeSource is the source of the solver that calibrates a network.
const ProbeSource = "probe"

// Serve does the work of one MPI process, whose solver parse builds. After an error the process must exit non-zero.
func Serve(ctx context.Context, taskFile string, parse func(source string) (catalog.Solver, error)) error {
	t, err := awaitGob[Task](ctx, taskFile)
	if err != nil {
		return fmt.Errorf("%w; the results folder must be on a file system that all nodes share", err)
	}
	if t.Solver == ProbeSource {
		ctx = connection.Timed(ctx)
	}
	return t.MPI.Run(ctx, func(ctx context.Context, c comm.Comm) error {
		if c.Size() != t.Ranks {
			return fmt.Errorf("the launcher made a world of %d ranks instead of %d; "+
				"use the mpirun of this MPI library, or srun --mpi=pmix (pmi2 for MPICH)", c.Size(), t.Ranks)
		}
		if c.Rank() == 0 && host.Build() != t.Build {
			return fmt.Errorf("the binary was replaced during the sweep; run the sweep again")
		}
		out, err := t.solve(ctx, c, parse)
		if err != nil {
			return err
		}
		peak := []float64{host.PeakMemory()}
		if err := c.AllReduce(comm.Max, peak); err != nil {
			return err
		}
		out.PeakMemory = peak[0]
		if out.Ranks, err = gatherRanks(c); err != nil || c.Rank() != 0 {
			return err
		}
		return writeGob(resultFile(taskFile), out)
	})
}

func (t Task) solve(ctx context.Context, c comm.Comm, parse func(string) (catalog.Solver, error)) (Outcome, error) {
	var out Outcome
	s, err := parse(t.Solver)
	if err != nil {
		return out, err
	}
	spec, err := catalog.ParseProblem(t.Problem)
	if err != nil {
		return out, err
	}
	spec.Content = t.Content
	var p *lp.Problem
	solveOnce := func() (err error) {
		if p == nil {
			if p, err = spec.Build(); err != nil {
				return err
			}
			if Checksum(p) != t.Checksum {
				return fmt.Errorf("%s came out differently on rank %d; have its generator draw only from "+
					"a seed among its parameters", spec.Label, c.Rank())
			}
		}
		ready, err := load(ctx, c, s.Solver, p)
		if err != nil {
			return err
		}
		if c.Rank() > 0 && s.Traits().KeepsOnlyItsShare {
			p = nil
			debug.FreeOSMemory()
		}
		if out, err = ready.time(ctx, c, s.Solver); err == nil && p != nil && Checksum(p) != t.Checksum {
			err = ErrChanged
		}
		return err
	}
	warmup := Warmup{Count: t.Warmups, AtLeast: SolverWarmup, Agree: func(decision bool) (bool, error) {
		message := []float64{0}
		if decision {
			message[0] = 1
		}
		err := c.Bcast(message)
		return message[0] == 1, err
	}}
	err = warmup.Run(func(isMeasured bool) (isGood bool, err error) {
		if err := solveOnce(); err != nil || isMeasured {
			return false, err
		}
		// The warm-up's garbage must not be collected on the clock, nor stay beside a large problem.
		defer runtime.GC()
		return c.Rank() == 0 && verdict.Passes(out.Result, p, s.Traits()), nil
	})
	return out, err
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

// writeGob uses gob because it carries every float64 to the bit, the NaN of a wrong answer too.
func writeGob[T Task | Outcome](path string, v T) error {
	return atomicfile.Stream(path, 0o666, func(w io.Writer) error { return gob.NewEncoder(w).Encode(v) })
}

func readGob[T Task | Outcome](path string) (v T, err error) {
	f, err := os.Open(path)
	if err != nil {
		return v, err
	}
	defer f.Close()
	err = gob.NewDecoder(f).Decode(&v)
	return v, err
}

// patience is how long a file that another node has written may take to appear.
const patience = 5 * time.Second

// awaitGob is readGob for a file from another node. NFS may go on saying that there is no such file
// until its folder is listed again.
func awaitGob[T Task | Outcome](ctx context.Context, path string) (T, error) {
	for deadline := time.Now().Add(patience); ; time.Sleep(100 * time.Millisecond) {
		v, err := readGob[T](path)
		if err == nil || ctx.Err() != nil || time.Now().After(deadline) {
			return v, err
		}
		_, _ = os.ReadDir(filepath.Dir(path)) // only to refresh the cache
	}
}
