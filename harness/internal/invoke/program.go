package invoke

import (
	"context"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/harness/catalog"
	"lpscale/harness/config"
	"lpscale/harness/internal/launch"
	"lpscale/harness/plan"
	"lpscale/harness/store"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/lazy"
	"lpscale/internal/proc"
)

// ComesLater reports whether the program may be made only as the sweep runs.
func (r Run) ComesLater() bool {
	return r.Command.Prepare != nil || r.isTemplate(r.Command.Argv[0])
}

func (r Run) isTemplate(name string) bool {
	fill := r.Command.Filler(r.Values(0))
	return slices.ContainsFunc(r.Command.Templates, func(t config.Template) bool {
		return filepath.Clean(fill(t.Name)) == filepath.Clean(fill(name))
	})
}

// Find returns the path of the program.
func (r Run) Find() (string, error) {
	path, err := ProgramPath(r.Run)
	if err != nil {
		fix := "build it, or correct argv, whose paths are relative to " + r.Command.Dir
		switch {
		case r.Command.IsPreset():
			fix = "install it with: " + r.Command.Install + ", or set program in the entry to the right path"
		case r.Command.Install != "":
			fix = "install it with: " + r.Command.Install
		}
		return "", fault.Requestf("cannot run the command: %w; %s", err, fix)
	}
	return path, nil
}

// unsafeInName matches what a program might not take in the name of a file.
var unsafeInName = lazy.Compile(`[^A-Za-z0-9_-]+`)

// plainPath matches a path that every program takes as one. Clp, for example, takes a % to part two files.
var plainPath = lazy.Compile(`^[A-Za-z0-9_./-]{1,200}$`)

// ProblemPath returns where a run's problem is written for programs, without the extension.
func ProblemPath(results store.Folder, r plan.Run) string {
	name := unsafeInName().ReplaceAllString(catalog.Stem(r.Problem.Label), "_")
	name = fmt.Sprintf("%.40s-%.4x", strings.TrimLeft(name, "-"), sha256.Sum256([]byte(r.Problem.Data())))
	path, _ := filepath.Abs(results.Path(store.ProblemsFolder, name)) // it fails only without a working folder
	return path
}

// Values returns the values of all the run's placeholders. The nodes are 0 where they are not known.
func (r Run) Values(nodes int) config.Placeholders {
	values := r.Run.Values(nodes)
	if r.Problem != nil {
		values.ProblemPath = ProblemPath(r.Results, r.Run)
		if r.Command.IsPreset() && r.Command.HasFreshFolder() && !plainPath().MatchString(values.ProblemPath) {
			// A fresh folder lies among the logs, so this path leaves out the name of the results folder.
			values.ProblemPath = filepath.Join("..", "..", store.ProblemsFolder, filepath.Base(values.ProblemPath))
		}
	}
	return values
}

// OwnLauncher returns the launcher that the harness puts before the program, if it puts any.
func (r Run) OwnLauncher(ctx context.Context) (launch.Launcher, error) {
	if !r.Launches() {
		return launch.Launcher{}, nil
	}
	return r.Launcher(ctx, r.Library(ctx))
}

// PlannedNodes returns the number of nodes where that is known before the ranks start, and otherwise 0.
func (r Run) PlannedNodes() int {
	if r.Series.On.OnThisMachine() || r.Resources().Processes == 1 {
		return 1
	}
	return r.Placement().Nodes()
}

// Fill returns the program's arguments and variables. It is always told its threads, or OpenMP would
// start one on every core in each rank.
func (r Run) Fill(nodes int) (argv, env []string) {
	return r.fill(r.Command.Argv, nodes)
}

// FillReadOnly is Fill for the command line that only reads the problem.
func (r Run) FillReadOnly(nodes int) (argv, env []string) { return r.fill(r.Command.ReadOnly, nodes) }

func (r Run) fill(words []string, nodes int) (argv, env []string) {
	values := r.Values(nodes)
	command := *r.Command
	command.Argv = words
	argv, env = command.FillAll(values)
	lookUp(argv, env, r.Command.Dir)
	if r.Command.HasFreshFolder() {
		r.locatePrograms(argv)
	}
	if _, isSet := host.LookupEnv(env, plan.ThreadsVariable); isSet {
		return argv, env
	}
	return argv, append([]string{fmt.Sprintf("%s=%d", plan.ThreadsVariable, values.Threads)}, env...)
}

// Under returns the command that runs argv in the program's folder, under the launcher if the run has one.
func (r Run) Under(l launch.Launcher, argv, env []string) proc.Command {
	c := proc.Command{Env: env, Argv: argv}
	if r.Launches() {
		p := r.Placement()
		p.Env = env
		c = l.Command(p, argv)
	} else if plugin := r.Series.On.Slurm.MPI; plugin != "" && !r.Series.On.OnThisMachine() {
		c.Env = append([]string{"SLURM_MPI_TYPE=" + plugin}, env...) // for an srun of the command's own
	}
	c.Dir = r.Command.Dir
	return c
}

// Library returns the program's MPI library, which it examines once.
func (r Run) Library(ctx context.Context) launch.Library {
	library, ok := r.libraries[r.Command]
	if !ok {
		argv, env := r.Fill(1)
		library = launch.LibraryOf(ctx, proc.Command{Argv: argv, Env: env, Dir: r.Command.Dir})
		r.SetLibrary(library)
	}
	return library
}

// SetLibrary records the MPI library that the program has.
func (r Run) SetLibrary(library launch.Library) {
	if r.libraries == nil {
		r.libraries = map[*config.Command]launch.Library{}
	}
	r.libraries[r.Command] = library
}
