package launch

import (
	"context"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"lpscale/internal/fault"
	"lpscale/internal/lazy"
)

// Request says which launcher is wanted, and for what.
type Request struct {
	// Custom is the user's own command line, or nil.
	Custom []string
	// Srun chooses srun instead of the library's mpirun.
	Srun bool
	// Plugin is the user's choice for srun's --mpi, or empty.
	Plugin string
	// NeedsPMIx and NeedsPMI are for lpscale's own binary, with Open MPI and with MPICH's family. A plugin that cannot
	// join its ranks is passed over, as it may be meant for the sweep's other programs.
	NeedsPMIx, NeedsPMI bool
	// AskSlurm allows asking for the site's plugins.
	AskSlurm bool
	// Library is the MPI library of the program to be started.
	Library Library
}

// Finder finds launchers, and examines each once.
type Finder struct {
	identified map[string]Launcher

	asked      bool
	sitePlugin string
	plugins    []string
}

// Find returns the launcher for a request. If that is not installed, it returns what it would
// expect to find, together with the error.
func (f *Finder) Find(ctx context.Context, r Request) (Launcher, error) {
	var l Launcher
	switch {
	case r.Custom != nil:
		l = f.Identify(ctx, r.Custom[0])
		l.custom = r.Custom[1:]
	case r.Srun:
		l = f.Identify(ctx, "srun")
	default:
		return f.mpirun(ctx, r.Library)
	}
	if l.dialect == srun {
		var err error
		if l.plugin, err = f.plugin(ctx, r); err != nil {
			return l, err
		}
		if l.custom == nil {
			l.Name += " --mpi=" + l.plugin
		}
	}
	return l, Installed(l.program)
}

// Installed returns an error if a launcher is not found.
func Installed(program string) error {
	if _, err := exec.LookPath(program); err != nil {
		return fault.Requestf("the MPI launcher %q was not found; "+
			"install Open MPI (Debian: openmpi-bin), load its module, or set mpi.launcher", program)
	}
	return nil
}

// mpirun finds the launcher that belongs to a library. Another's would start worlds of one rank each.
func (f *Finder) mpirun(ctx context.Context, library Library) (Launcher, error) {
	var foreign []Launcher
	for _, program := range candidates(library) {
		if Installed(program) != nil {
			continue
		}
		l := f.Identify(ctx, program)
		switch family := l.dialect.family; {
		case family != library.Family && family != "" && library.Family != "":
		case l.IsForeign(library):
			foreign = append(foreign, l)
		default:
			return l, nil
		}
	}
	if len(foreign) > 0 {
		return foreign[0], nil
	}
	expected := Launcher{program: "mpirun", dialect: openMPI4}
	if library.Family == MPICH {
		expected = Launcher{program: "mpiexec.hydra", dialect: hydra}
	}
	if err := Installed("mpirun"); err != nil && library.Family != MPICH {
		return expected, err
	}
	return expected, fault.Requestf("the program is built with %s, whose launcher was not found; "+
		"load that library's module, or set mpi.launcher", library.Family)
}

// candidates lists the launchers on the path, and then those beside a library.
func candidates(library Library) []string {
	programs := []string{"mpirun", "mpiexec", "mpirun.openmpi", "mpiexec.hydra"}
	if prefix := library.prefix(); prefix != "" {
		// Intel's mpirun would start whichever mpiexec.hydra is on the path.
		for _, name := range []string{"mpiexec", "mpirun.openmpi", "mpiexec.hydra"} {
			programs = append(programs, filepath.Join(prefix, "bin", name))
		}
	}
	return programs
}

var launcherName = lazy.Compile(`^(srun|(mpirun|mpiexec|orterun|prterun|prte)([._-][\w.-]+)?)$`)

// IsLauncher reports whether a path or a word names a launcher. It may be that of a variable, as in $MPIRUN.
func IsLauncher(word string) bool {
	return launcherName().MatchString(strings.ToLower(filepath.Base(word)))
}

// Identify tells a launcher by what it prints for --version. A program with another name, such as a
// user's script, is not started for that.
func (f *Finder) Identify(ctx context.Context, program string) Launcher {
	if l, ok := f.identified[program]; ok {
		return l
	}
	l := Launcher{Name: filepath.Base(program), program: program, dialect: other}
	if l.Name == "srun" {
		l.dialect = srun
	} else if launcherName().MatchString(l.Name) {
		ctx, cancel := context.WithTimeout(ctx, 20*time.Second)
		defer cancel()
		version, _ := exec.CommandContext(ctx, program, "--version").CombinedOutput() // one that fails stays unknown
		for _, d := range dialects {
			if name := d.name(string(version)); name != "" {
				l.Name, l.dialect = name, d
			}
		}
	}
	if f.identified == nil {
		f.identified = map[string]Launcher{}
	}
	f.identified[program] = l
	return l
}

// versioned returns a dialect's name function, which adds the groups of a pattern to a name.
func versioned(name string, pattern lazy.Regexp) func(string) string {
	return func(output string) string {
		m := pattern().FindStringSubmatch(output)
		if m == nil {
			return ""
		}
		return name + " " + strings.Join(m[1:], "")
	}
}
