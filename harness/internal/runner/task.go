package runner

import (
	"context"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"

	"lpscale/harness/catalog"
	"lpscale/internal/atomicfile"
	"lpscale/internal/host"
	"lpscale/solver/comm"
	"lpscale/solver/comm/mpi"
)

// RankCommand is the command that calls ServeRank with its one argument.
const RankCommand = "rank"

// task tells the ranks what to solve. It and the result travel as files, as a launcher mixes its
// own messages into the ranks' output.
type task struct {
	Problem, Content, Solver string
	Ranks                    int
	Build                    string
	// Checksum is that of the problem which the answer is verified against.
	Checksum uint64
}

func resultFile(taskFile string) string { return taskFile + ".result" }

// ServeRank does the work of one MPI process. After an error the process must exit non-zero.
func ServeRank(ctx context.Context, taskFile string) error {
	t, err := readGob[task](taskFile)
	if err != nil {
		return fmt.Errorf("%w; the results folder must be on a file system that all nodes share", err)
	}
	return mpi.Run(ctx, func(ctx context.Context, c comm.Comm) error {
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
		if out.Hosts, err = gatherHosts(c); err != nil || c.Rank() != 0 {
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
	return measure(ctx, c, s.Solver, p)
}

// gatherHosts collects every rank's host on rank 0, as JSON padded with spaces, a byte a number.
func gatherHosts(c comm.Comm) ([]host.Info, error) {
	own, err := json.Marshal(host.Here())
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
	var hosts []host.Info
	data := make([]byte, len(part))
	for theirs := range slices.Chunk(all, len(part)) {
		for i, v := range theirs {
			data[i] = byte(v)
		}
		var info host.Info
		if err := json.Unmarshal(data, &info); err != nil {
			return nil, err
		}
		hosts = append(hosts, info)
	}
	return hosts, nil
}

// writeGob uses gob because it carries every float64 to the bit, the NaN of a wrong answer too.
func writeGob[T task | outcome](path string, v T) error {
	return atomicfile.Stream(path, 0o666, func(w io.Writer) error { return gob.NewEncoder(w).Encode(v) })
}

func readGob[T task | outcome](path string) (v T, err error) {
	f, err := os.Open(path)
	if err != nil {
		return v, err
	}
	defer f.Close()
	err = gob.NewDecoder(f).Decode(&v)
	return v, err
}
