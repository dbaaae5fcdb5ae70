package launch

import (
	"bytes"
	"cmp"
	"context"
	"debug/elf"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/lazy"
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

	// hasPMIx and hasPMI are set where it may use a client library of that interface.
	hasPMIx, hasPMI bool
}

// Interface is a way in which a launcher tells the ranks of each other.
type Interface string

// The interfaces, each with a variable that shows it to a rank.
const (
	PMI  Interface = "PMI_RANK"
	PMIx Interface = "PMIX_RANK"
	// PMIPort is PMI where the ranks connect to the launcher.
	PMIPort Interface = "PMI_PORT"
	// ORTE is shown by every version of Open MPI's own launcher.
	ORTE Interface = "OMPI_COMM_WORLD_RANK"
)

// CannotJoin reports whether ranks of a library are certain not to find each other through the
// offered interfaces. Each would then run as a world of its own.
func (l Launcher) CannotJoin(library Library, offered []Interface) bool {
	offers := func(interfaces ...Interface) bool {
		return slices.ContainsFunc(interfaces, func(i Interface) bool { return slices.Contains(offered, i) })
	}
	switch {
	case library.Family == "", library.hasPMI, l.dialect == nil, l.dialect == other:
		return false
	case library.Family == OpenMPI:
		// Under srun it may load Slurm's PMI library, and fails by itself if it cannot.
		return !offers(PMIx, ORTE) && l.dialect != srun
	default:
		return !offers(PMI, PMIPort) && (!library.hasPMIx || !offers(PMIx))
	}
}

// Refuses returns an error if the launcher is known, before anything starts, to be unable to join the
// ranks of a library.
func (l Launcher) Refuses(library Library) error {
	offered, known := map[string][]Interface{"none": nil, "pmi2": {PMI},
		"pmix": {PMIx}}[strings.Split(l.plugin, "_")[0]]
	if l.custom != nil || !known {
		return nil
	}
	return l.Check(library, offered)
}

// Check is CannotJoin as an error.
func (l Launcher) Check(library Library, offered []Interface) error {
	if !l.CannotJoin(library, offered) {
		return nil
	}
	return fault.Requestf("the program is built with %s, so under %s each rank would be a world of its own; "+
		"under srun set slurm.mpi (pmi2 for MPICH's family, pmix for Open MPI), and otherwise use "+
		"that library's launcher", library.Family, l.Name)
}

// LibraryOf returns the library of the first MPI program that a command line names, itself or in a script.
func LibraryOf(ctx context.Context, argv []string, dir string) Library {
	var seen []string
	for _, word := range words(argv, dir) {
		path := executable(word, dir)
		if path == "" || launcherName().MatchString(word) || slices.Contains(seen, path) {
			continue
		}
		seen = append(seen, path)
		if l := linkedBy(ctx, path); l.Family != "" {
			return l
		}
	}
	return Library{}
}

var (
	// linked matches a line of ldd. The file is absent for a library that is not found.
	linked = lazy.Compile(`(?m)^\s*(lib\S+) => (?:(/.*) \(0x)?`)
	// Open MPI has had the versions 20, 40 and 80, and MPICH's family shares 12.
	openMPIName = lazy.Compile(`^(libmpi\.so\.[248]0|libmpi_ibm)`)
	mpichName   = lazy.Compile(`^(libmpi\.so\.12|libmpich\w*\.so|libmpi_(cray|gnu|intel|nvidia|aocc|amd))`)
)

// linkedBy examines an executable. ldd follows libraries that need MPI in their turn.
func linkedBy(ctx context.Context, path string) Library {
	f, err := elf.Open(path)
	if err != nil {
		return Library{}
	}
	needed, _ := f.ImportedLibraries() // none in a static program
	_ = f.Close()
	if len(needed) == 0 {
		return linkedStatically(path)
	}
	listing, _ := exec.CommandContext(ctx, "ldd", path).Output() // without it, the direct needs remain
	for _, name := range needed {
		listing = append(listing, name+" => \n"...)
	}
	var paths []string
	for _, m := range linked().FindAllStringSubmatch(string(listing), -1) {
		paths = append(paths, cmp.Or(m[2], m[1]))
	}
	return Loaded(paths)
}

// Loaded returns the MPI library among some shared objects, given by their paths or names.
func Loaded(paths []string) Library {
	var l Library
	hasOPAL := false
	for _, path := range paths {
		name := filepath.Base(path)
		switch {
		case l.Family != "":
		case openMPIName().MatchString(name):
			l.Family, l.Path = OpenMPI, path
		case mpichName().MatchString(name):
			l.Family, l.Path = MPICH, path
		}
		hasOPAL = hasOPAL || strings.HasPrefix(name, "libopen-pal")
		l.hasPMIx = l.hasPMIx || strings.HasPrefix(name, "libpmix")
		l.hasPMI = l.hasPMI || strings.HasPrefix(name, "libpmi.") || strings.HasPrefix(name, "libpmi2.")
	}
	if l.Family != "" && hasOPAL { // Open MPI 1.10 had the version 12 too
		l.Family = OpenMPI
	}
	if !filepath.IsAbs(l.Path) {
		l.Path = ""
	}
	return l
}

// IsRank reports whether a process's variables show it to be a rank, or the child of one.
func IsRank(getenv func(string) string) bool {
	return getenv(string(PMI))+getenv(string(PMIx))+getenv(string(ORTE)) != ""
}

// maxStaticBytes is how much of a static program is searched.
const maxStaticBytes = 256 << 20

func linkedStatically(path string) Library {
	f, err := os.Open(path)
	if err != nil {
		return Library{}
	}
	defer f.Close()
	data, _ := io.ReadAll(io.LimitReader(f, maxStaticBytes)) // a part may be enough
	// The marks are joined here, or this binary would hold them too.
	holds := func(parts ...string) bool { return bytes.Contains(data, []byte(strings.Join(parts, "_"))) }
	switch {
	case holds("ompi", "mpi", "init"):
		return Library{Family: OpenMPI}
	case holds("MPIR", "CVAR"):
		return Library{Family: MPICH, hasPMIx: holds("PMIX", "NAMESPACE")}
	default:
		return Library{}
	}
}
