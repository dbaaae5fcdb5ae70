package invoke

import (
	"cmp"
	"slices"
	"strings"

	"lpscale/internal/lazy"
	"lpscale/internal/text"
)

// RootAdvice says what to do where Open MPI refuses to run as root.
const RootAdvice = "Run as another user, or set OMPI_ALLOW_RUN_AS_ROOT=1 and OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1."

var (
	// boxed matches a message of Open MPI, with its first paragraph.
	boxed = lazy.Compile(`(?ms)^-{74}\n(.*?)(?:\n\n.*?)??\n-{74}$`)
	// notice matches a launcher's line that says only that a rank ended badly, or that the others were stopped.
	notice = lazy.Compile(`(?m)^(Primary job +terminated|\S+ detected that one or more processes exited|` +
		`srun: .*(Exited with exit code|Terminat)|slurmstepd\S*: error: .* CANCELLED AT \S+ \*).*$`)
)

// CauseInLog returns ": " and the line of a log that best says why a launch failed, or nothing.
func CauseInLog(path string) string {
	if line := cause(text.Tail(path, 16<<10)); line != "" {
		return ": " + line
	}
	return ""
}

func cause(output string) string {
	const asRoot = "attempt to run as root"
	output = strings.ReplaceAll(output, "\x00", "") // Open MPI 5 ends a message with one
	output = boxed().ReplaceAllStringFunc(output, func(message string) string {
		return strings.Join(strings.Fields(boxed().FindStringSubmatch(message)[1]), " ")
	})
	line := cmp.Or(
		programsError(output),
		text.RelevantLine(notice().ReplaceAllString(output, ""),
			"experiment: ", asRoot, "SIGSEGV", "exited on signal", "KILLED BY SIGNAL", "EXIT STRING", "srun: error",
			"not enough slots", "unable to", ": error: ", ": fatal error: "),
		text.RelevantLine(output, "srun: error"),
	)
	if strings.Contains(line, asRoot) {
		line += " " + RootAdvice
	}
	return line
}

var (
	// errorLine matches a line in which a program announces its own error.
	errorLine = lazy.Compile(`(?m)^[ *#!]*(?:\d+: *)?(?:ERROR|Error|FATAL|Fatal|Fortran runtime error|` +
		`[\w./-]+: (?i:error|fatal))\b[^=\n]*?\pL{3} \pL.*$`)
	// launchersLine matches such a line of a launcher, or of an MPI library.
	launchersLine = lazy.Compile(`^\s*(srun|slurmstepd\S*|mpirun|mpiexec\S*):`)
)

// programsError returns the last error that the program itself announced. After an MPI_Abort, the launcher reports
// only that the ranks were killed.
func programsError(output string) string {
	if strings.Contains(output, "experiment: ") || strings.Contains(output, "SIGSEGV") {
		return ""
	}
	lines := slices.DeleteFunc(errorLine().FindAllString(output, -1), launchersLine().MatchString)
	if len(lines) == 0 {
		return ""
	}
	return text.RelevantLine(lines[len(lines)-1])
}

// CrashedInInit reports whether a rank died of a fault inside MPI_Init. Open MPI 4.1 does so now and then
// under the tree fence of Slurm's PMIx plugin, which says nothing about the solver.
func CrashedInInit(path string) bool {
	log := text.Tail(path, 1<<20)
	return strings.Contains(log, "SIGSEGV") && strings.Contains(log, "_Cfunc_MPI_Init(")
}
