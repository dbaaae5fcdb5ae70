package launch

import (
	"bytes"
	"context"
	"debug/elf"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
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

// LibraryOf returns the library of the first MPI program that a command line names, itself or in a script.
func LibraryOf(ctx context.Context, argv []string, dir string) Library {
	var seen []string
	for _, word := range words(argv, dir) {
		path := executable(word, dir)
		if path == "" || launcherName.MatchString(word) || slices.Contains(seen, path) {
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
	linked = regexp.MustCompile(`(?m)^\s*(lib\S+) => (?:(/.*) \(0x)?`)
	// Open MPI has had the versions 20, 40 and 80, and MPICH's family shares 12.
	openMPIName = regexp.MustCompile(`^(libmpi\.so\.[248]0|libopen-pal|libmpi_ibm)`)
	mpichName   = regexp.MustCompile(`^(libmpi\.so\.12|libmpich\w*\.so|libmpi_(cray|gnu|intel|nvidia|aocc|amd))`)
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
	var l Library
	var mpichPath string
	for _, m := range linked.FindAllStringSubmatch(string(listing), -1) {
		name, file := m[1], m[2]
		switch {
		case openMPIName.MatchString(name):
			l.Family = OpenMPI
		case mpichName.MatchString(name) && l.Family == "":
			l.Family = MPICH
			mpichPath = file
		}
		if strings.HasPrefix(name, "libmpi.so") && l.Path == "" {
			l.Path = file
		}
		l.hasPMIx = l.hasPMIx || strings.HasPrefix(name, "libpmix")
		l.hasPMI = l.hasPMI || strings.HasPrefix(name, "libpmi.") || strings.HasPrefix(name, "libpmi2.")
	}
	if l.Family == MPICH {
		l.Path = mpichPath
	}
	return l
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
