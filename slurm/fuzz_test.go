package slurm

import (
	"strings"
	"testing"
)

// What Slurm prints goes into file names and into the arguments of later commands.
func FuzzSlurmOutput(f *testing.F) {
	f.Add("CLUSTER: a\n12|CANCELLED by 1|None|/x/slurm/L5.sbatch\n13|PENDING|Priority|report.sbatch\n")
	f.Add("Welcome\n12;west\n")
	f.Add(startMark + "\n*** JOB 7 ON n1 CANCELLED AT 1 DUE TO TIME LIMIT ***")
	f.Fuzz(func(t *testing.T, output string) {
		jobs := parseQueue(output, "", "/x", []entry{{ID: "12", task: task{Workers: 3}}})
		if e, ok := parseSubmitted(output); ok {
			jobs = append(jobs, queued{entry: e, state: "PENDING"})
		}
		for _, j := range jobs {
			isNumber := j.ID != "" && strings.Trim(j.ID, "0123456789") == ""
			if !isNumber || j.Workers < 0 || strings.ContainsAny(j.state+j.Cluster, " \n") {
				t.Fatalf("%+v", j)
			}
		}
		if state, reason := parseFinalState(output); state == "" || strings.Contains(reason, "\n") {
			t.Fatalf("%q, %q", state, reason)
		}
	})
}
