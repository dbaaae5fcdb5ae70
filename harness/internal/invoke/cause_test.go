package invoke

import (
	"strings"
	"testing"
)

// The outputs have the form of those of Open MPI 4.1 and 5.0, Hydra 4.0 and srun 22.05.
func TestTheCauseIsTheProgramsLineOrTheLaunchersWholeSentence(t *testing.T) {
	box := func(message string) string {
		rule := strings.Repeat("-", 74) + "\n"
		return rule + message + "\n" + rule
	}
	ended := box("Primary job  terminated normally, but 1 process returned\na non-zero exit code.") +
		box("mpirun detected that one or more processes exited with\nnon-zero status:\n\n  Exit code:    3")
	const cancelled = "srun: launch/slurm: _step_signal: Terminating StepId=12.0\n" +
		"slurmstepd-node1: error: *** STEP 12.0 ON node1 CANCELLED AT 2026-01-01T09:02:34 ***\n" +
		"srun: error: node1: task 1: Terminated\n"
	const exited = "srun: error: node1: task 0: Exited with exit code 3"
	const killed = "srun: error: node1: task 0: Killed"
	const segv = "YOUR APPLICATION TERMINATED WITH THE EXIT STRING: Segmentation fault (signal 11)"
	for _, test := range []struct{ output, want string }{
		{"", ""},
		{"start\nbad input\n", "bad input"},
		{"bad input\n" + ended, "bad input"},
		{ended, "mpirun detected that one or more processes exited with non-zero status:"},
		{box("Your job failed to\nmap:\n\n  CPUs/rank: 2\n\nAdvice.") + "\x00", "Your job failed to map:"},
		{"step 1\n" + box("rank 0 exited on\nsignal 11.") + "more\n", "rank 0 exited on signal 11."},
		{box("An attempt to run as root.\n\nDo not."), "An attempt to run as root. " + RootAdvice},
		{"bad input\n" + exited + "\n" + cancelled, "bad input"},
		{exited + "\n" + cancelled, exited},
		{"step 1\n" + killed + "\n" + cancelled, killed},
		{"ERROR on proc 0: Cannot open input script in.lj\nLast command: (unknown)\n" + killed + "\n" + cancelled,
			"ERROR on proc 0: Cannot open input script in.lj"},
		{"Error: 1e-9\nError norm = 3e-4 after step\n" + killed, killed},
		{"step 1\n" + segv + "\nPlease see the FAQ page\n", segv},
	} {
		if got := cause(test.output); got != test.want {
			t.Errorf("%q:\ngot  %q\nwant %q", test.output, got, test.want)
		}
	}
}
