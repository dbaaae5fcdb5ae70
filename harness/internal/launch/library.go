package launch

import (
	"bytes"
	"context"
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/internal/host"
	"lpscale/internal/lazy"
	"lpscale/internal/proc"
)

// Family is a group of MPI libraries whose programs are started in the same way.
type Family string

// The families. Intel MPI, MVAPICH and Cray's are of MPICH's.
const (
	OpenMPI Family = "Open MPI"
	MPICH   Family = "MPICH"
)

// Library is the MPI library of a program. The zero value is one that is not known.
type Library struct {
	Family Family
	// Path is empty for a library that is linked statically or is not found.
	Path string
	// HasRival is set where the command also names a program of another library.
	HasRival bool

	// hasPMIx and hasPMI are set where it may use a client library of that interface.
	hasPMIx, hasPMI bool
}

// String names the library by its family and its file, whose name has the version of its interface.
func (l Library) String() string {
	if l.Path == "" {
		return string(l.Family)
	}
	return string(l.Family) + " (" + filepath.Base(resolved(l.Path)) + ")"
}

// Is reports whether two are the same library.
func (l Library) Is(other Library) bool {
	return l.Family == other.Family && resolved(l.Path) == resolved(other.Path)
}

// HasStandardABI reports whether programs call the library through the binary interface of MPI 5.0.
func (l Library) HasStandardABI() bool { return strings.HasPrefix(filepath.Base(l.Path), "libmpi_abi") }

// LibraryOf returns the library of the first MPI program that a command line names, itself or in a script.
func LibraryOf(ctx context.Context, c proc.Command) Library {
	var first Library
	var seen []string
	for _, word := range words(c.Argv, c.Dir) {
		path := executable(word, c.Dir)
		if path == "" || launcherName().MatchString(word) || slices.Contains(seen, path) {
			continue
		}
		seen = append(seen, path)
		switch l := linkedBy(ctx, path, c); {
		case l.Family == "":
		case first.Family == "":
			first = l
		case !l.Is(first):
			first.HasRival = true
			return first
		}
	}
	return first
}

// IsMPIProgram reports whether the first word of a command is a compiled program with an MPI library.
func IsMPIProgram(ctx context.Context, c proc.Command) bool {
	return linkedBy(ctx, executable(c.Argv[0], c.Dir), c).Family != ""
}

var (
	// linked matches a line of ldd. The file is absent for a library that is not found.
	linked = lazy.Compile(`(?m)^\s*(lib\S+) => (?:(.+) \(0x)?`)
	// Open MPI has had the versions 20, 40 and 80, and MPICH's family shares 12.
	openMPIName = lazy.Compile(`^(libmpi\.so\.[248]0|libmpi_ibm)`)
	mpichName   = lazy.Compile(`^(libmpi\.so\.12|libmpich\w*\.so|libmpi_(cray|gnu|intel|nvidia|aocc|amd))`)
	crayName    = lazy.Compile(`^libmpi(ch)?_(cray|gnu|intel|nvidia|aocc|amd)`)
	// Other versions say nothing: MVAPICH 4 has 0, as Open MPI 1 had, and any library may offer the standard ABI.
	sharedName = lazy.Compile(`^libmpi(_abi)?\.so`)
)

// linkedBy examines an executable, with the variables and the folder of its command. ldd follows libraries
// that need MPI in their turn.
func linkedBy(ctx context.Context, path string, c proc.Command) Library {
	f, err := elf.Open(path)
	if err != nil {
		return Library{}
	}
	needed, _ := f.ImportedLibraries() // none in a static program
	_ = f.Close()
	if len(needed) == 0 {
		return byMarks(path)
	}
	ldd := exec.CommandContext(ctx, "ldd", host.Abs("", path))
	ldd.Dir = c.Dir
	ldd.Env = append(os.Environ(), c.Env...)
	listing, _ := ldd.Output() // without it, the direct needs remain
	for _, name := range needed {
		listing = append(listing, name+" => \n"...)
	}
	var paths []string
	for _, m := range linked().FindAllStringSubmatch(string(listing), -1) {
		if m[2] == "" {
			paths = append(paths, m[1])
		} else {
			paths = append(paths, host.Abs(c.Dir, m[2]))
		}
	}
	return Loaded(paths)
}

// Loaded returns the MPI library among some shared objects, given by their paths or names.
func Loaded(paths []string) Library {
	var l Library
	hasOPAL := false
	for _, path := range paths {
		name := filepath.Base(path)
		if l.Family == "" {
			l.Family = familyOf(path)
			l.Path = path
		}
		hasOPAL = hasOPAL || strings.HasPrefix(name, "libopen-pal")
		l.hasPMIx = l.hasPMIx || strings.HasPrefix(name, "libpmix")
		l.hasPMI = l.hasPMI || strings.HasPrefix(name, "libpmi.") || strings.HasPrefix(name, "libpmi2.") ||
			crayName().MatchString(name)
	}
	if l.Family != "" && hasOPAL { // Open MPI 1.10 had the version 12 too
		l.Family = OpenMPI
	}
	if l.Family == "" || !filepath.IsAbs(l.Path) {
		l.Path = ""
	}
	return l
}

// maxSearchedBytes is how much of a program or a library is searched.
const maxSearchedBytes = 256 << 20

// byMarks tells a library by the names in its file, which may be a static program.
func byMarks(path string) Library {
	data := host.ReadStart(path, maxSearchedBytes)
	// The marks are joined here, or this binary would hold them too.
	holds := func(parts ...string) bool { return bytes.Contains(data, []byte(strings.Join(parts, "_"))) }
	switch {
	case holds("ompi", "mpi", "init"):
		return Library{Family: OpenMPI}
	case holds("MPIR", "CVAR"):
		return Library{Family: MPICH, hasPMIx: holds("PMIX", "NAMESPACE"), hasPMI: holds("PMI", "CRAY")}
	default:
		return Library{}
	}
}

// searchedFamily searches each shared object only once, as a running process is looked at often.
var searchedFamily = lazy.Remembered(func(path string) Family { return byMarks(path).Family })

// familyOf returns the MPI family of a shared object, or nothing if it is no MPI library.
func familyOf(path string) Family {
	switch name := filepath.Base(path); {
	case openMPIName().MatchString(name):
		return OpenMPI
	case mpichName().MatchString(name):
		return MPICH
	case !sharedName().MatchString(name) || !filepath.IsAbs(path):
		return ""
	default:
		return searchedFamily(path)
	}
}

// prefix returns the folder that holds the library's lib and bin, or nothing.
func (l Library) prefix() string {
	if l.Path == "" {
		return ""
	}
	for dir := filepath.Dir(resolved(l.Path)); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if name := filepath.Base(dir); name == "lib" || name == "lib64" {
			return filepath.Dir(dir)
		}
	}
	return ""
}

// IsForeign reports whether the launcher was installed with another MPI library than the given one. It then
// may not join the ranks even within a family: that of Open MPI 5 leaves programs of version 4 in worlds of
// one. A wrapper that has no library beside it is not foreign.
func (l Launcher) IsForeign(library Library) bool {
	path, err := exec.LookPath(l.program)
	if err != nil || l.dialect == srun || library.prefix() == "" {
		return false
	}
	prefix := filepath.Dir(filepath.Dir(resolved(path)))
	if prefix == library.prefix() {
		return false
	}
	return slices.ContainsFunc([]string{"lib*/libmpi*.so*", "lib*/*/libmpi*.so*"}, func(pattern string) bool {
		files, _ := filepath.Glob(filepath.Join(prefix, pattern)) // a prefix that is no pattern has none
		return Loaded(files).Family != ""
	})
}

// resolved returns the absolute path of a file, without links.
func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return host.Abs("", path)
}
