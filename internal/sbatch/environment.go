package sbatch

import (
	"cmp"
	"os"
	"slices"
	"strings"

	"lpscale/internal/lazy"
)

var (
	// neverKept matches the variables that would change what Slurm's commands print or select, those
	// that would take a job out of a sweep's hands, and those that identify or size a job or a rank.
	neverKept = lazy.Compile(`^(SQUEUE_|SCANCEL_|SACCT_|SINFO_|` +
		`SBATCH_(JOB_NAME|OUTPUT|ERROR|OPEN_MODE|TIMELIMIT|ARRAY_INX|WAIT)$|` +
		`SLURM_(JOB_|JOBID$|STEP_?ID$|ARRAY_|NTASKS$|NTASKS_PER_NODE$|NPROCS$|NNODES$|PROCID$|DEPENDENCY$)|` +
		`OMPI_COMM_WORLD_|PMIX?_(RANK|SIZE|FD|PORT|NAMESPACE)$)`)

	// jobScoped matches the variables that a surrounding job may have set, and siteWide those among
	// them that only a site or a user sets.
	jobScoped = lazy.Compile(`^(SLURM_|SLURMD_|SRUN_|PMIX?_|SBATCH_(MEM|CPU)_BIND)`)
	siteWide  = lazy.Compile(`^(SLURM_(CONF|CONF_SERVER|CLUSTERS|JWT|MPI_TYPE|HINT|UMASK|DEBUG_FLAGS|` +
		`PMIX_DIRECT_\w+|PMIX_(FENCE\w*|TIMEOUT|SAMEARCH|TMPDIR)|PMI_KVS_NO_DUP_KEYS)|` +
		`PMIX_MCA_\w+|PMI_(NO_\w+|FANOUT\w*|TIME|MMAP_\w+|MAX_KVS_ENTRIES|CRAY_\w+))$`)
)

// optionNames holds the options of the variables that are not called after their options.
var optionNames = map[string]string{
	"SBATCH_MEM_PER_NODE": "mem",
	"SBATCH_REQ_SWITCH":   "switches",
	"SBATCH_WAIT4SWITCH":  "switches",
	"SLURM_HINT":          "hint",
	"SLURM_CLUSTERS":      "clusters",
}

// alternatives are groups of options that exclude each other.
var alternatives = [][]string{
	{"mem", "mem-per-cpu", "mem-per-gpu"},
	{"requeue", "no-requeue"},
	{"exclusive", "oversubscribe"},
	CoreOptions,
}

// Environment returns this process's environment for a Slurm command. The site's defaults are kept,
// except those that would override the given options: in sbatch a variable beats a directive.
func Environment(given Options) []string {
	inJob := os.Getenv("SLURM_JOB_ID") != ""
	return slices.DeleteFunc(os.Environ(), func(assignment string) bool {
		name, _, _ := strings.Cut(assignment, "=")
		if neverKept().MatchString(name) || inJob && jobScoped().MatchString(name) && !siteWide().MatchString(name) {
			return true
		}
		rest, isSbatch := strings.CutPrefix(name, "SBATCH_")
		if !isSbatch && optionNames[name] == "" {
			return false
		}
		option := cmp.Or(optionNames[name], strings.ToLower(strings.ReplaceAll(rest, "_", "-")))
		for _, group := range alternatives {
			if slices.Contains(group, option) {
				return given.Has(group...)
			}
		}
		return given.Has(option)
	})
}
