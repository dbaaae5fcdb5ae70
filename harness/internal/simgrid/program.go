package simgrid

import (
	"debug/elf"
	"path/filepath"
	"slices"
	"strings"

	"lpscale/internal/fault"
	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// hazards are functions that a simulated program should not import.
var hazards = []struct {
	names   lazy.Regexp
	warning string
}{
	{
		names: lazy.Compile(`^(s?rand|s?random|[dlms]rand48|strtok|_gfortran_(random_\w+|[is]?rand))$`),
		warning: ", whose state all simulated ranks share, so its answers may be wrong; " +
			"give each rank its own, as with rand_r",
	},
	{
		names: lazy.Compile(`^(clock|time|times|getrusage|gettimeofday|clock_gettime|omp_get_wtime|` +
			`_ZNSt6chrono\w+3nowEv|_gfortran_(cpu_time|system_clock)\w*)$`),
		warning: ", which reads the real clock and not the simulated one; take times from MPI_Wtime",
	},
	{
		names:   lazy.Compile(`^(GOMP_parallel|__kmpc_fork_call|pthread_create)$`),
		warning: ", but SimGrid does not predict threads",
	},
}

// IsBuiltFor reports whether a file is a program that was built for SimGrid.
func IsBuiltFor(path string) bool {
	return slices.ContainsFunc(needs(path), func(name string) bool { return strings.HasPrefix(name, "libsimgrid") })
}

// Examine refuses a program that was not built for SimGrid, and warns of what would go wrong in one that was.
func Examine(path string) (warnings []string, err error) {
	if !IsBuiltFor(path) {
		name := filepath.Base(path)
		return nil, fault.Requestf("%s is not built for SimGrid; build it with smpicc, smpicxx or smpif90 in place "+
			"of mpicc and its like, as in: %s; and name it in argv itself, not through a script",
			name, text.Shell("smpicc", "-O2", "-o", name, name+".c"))
	}
	f, err := elf.Open(path)
	if err != nil {
		return nil, err
	}
	symbols, _ := f.DynamicSymbols() // without them there is nothing to warn of
	for _, h := range hazards {
		imports := func(s elf.Symbol) bool { return s.Section == elf.SHN_UNDEF && h.names().MatchString(s.Name) }
		if i := slices.IndexFunc(symbols, imports); i >= 0 {
			warnings = append(warnings, "the program calls "+symbols[i].Name+h.warning)
		}
	}
	return warnings, f.Close()
}
