package harness

import (
	"os/exec"
	"path/filepath"
	"strings"

	"lpscale/harness/config"
	"lpscale/harness/plan"
	"lpscale/internal/fault"
	"lpscale/solver/comm/mpi"
)

// ready says what a series needs and does not have.
func ready(s *plan.Series) error {
	r := s.Largest()
	if r.Command == nil && s.On.Launches() {
		if err := mpi.Require(); err != nil {
			return err
		}
	}
	if s.On.Name == config.Slurm {
		return nil // a job's setup lines may yet bring the programs
	}
	if r.Command != nil {
		if _, err := programPath(r); err != nil {
			return fault.Requestf("cannot run the command: %w; build it, or correct argv, whose paths are relative to %s", err, r.Command.Dir)
		}
	}
	if !r.Launches() {
		return nil
	}
	program := launcher(s.On, 1).Argv[0]
	if _, err := exec.LookPath(program); err != nil {
		return noLauncher(program)
	}
	if tasks := envCount("SLURM_NTASKS"); s.On.MPI.Launcher == nil && tasks > 0 && tasks < r.Ranks() {
		return fault.Requestf("L=%d takes %d ranks, but this allocation has %d tasks; ask for more with --nodes and --ntasks-per-node", r.Workers, r.Ranks(), tasks)
	}
	return nil
}

func noLauncher(program string) error {
	return fault.Requestf("the MPI launcher %q was not found; install Open MPI (Debian: openmpi-bin), load its module, or set mpi.launcher", program)
}

// programPath finds the program of a command's run.
func programPath(r plan.Run) (string, error) {
	argv, _ := r.Command.Fill(r.Workers, r.Ranks(), r.Repeat)
	program := argv[0]
	if strings.Contains(program, "/") && !filepath.IsAbs(program) {
		program = filepath.Join(r.Command.Dir, program)
	}
	return exec.LookPath(program)
}
