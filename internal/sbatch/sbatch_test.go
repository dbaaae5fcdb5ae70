package sbatch

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for line, want := range map[string]string{
		"-A grant":                      "map[account:grant]",
		"-Agrant --qos long":            "map[account:grant qos:long]",
		"-HA grant":                     "map[account:grant hold:]",
		`--comment="-A no" --exclusive`: "map[comment:-A no exclusive:]",
	} {
		if got := fmt.Sprint(Parse([]string{line})); got != want {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}

func TestEnvironment(t *testing.T) {
	const (
		profile = "SLURM_CONF SLURM_HINT SLURM_PMIX_DIRECT_CONN PMI_NO_FORK PMIX_MCA_gds SLURM_MPI_TYPE " +
			"SBATCH_ACCOUNT SBATCH_MEM_PER_NODE SBATCH_MEM_BIND SBATCH_GPUS_PER_NODE SLURM_MEM_PER_CPU SRUN_NEW"
		never = "SBATCH_TIMELIMIT SBATCH_ARRAY_INX SBATCH_WAIT SQUEUE_PARTITION SLURM_NTASKS PMIX_RANK"
	)
	for _, name := range strings.Fields(profile + " " + never) {
		t.Setenv(name, "set")
	}
	for _, test := range []struct{ job, option, dropped string }{
		{},
		{job: "7", dropped: "SBATCH_MEM_BIND SLURM_MEM_PER_CPU SRUN_NEW"},
		{option: "-A grant", dropped: "SBATCH_ACCOUNT"},
		{option: "--account=grant", dropped: "SBATCH_ACCOUNT"},
		{option: "--acco grant", dropped: "SBATCH_ACCOUNT"},
		{option: "--mem=1G", dropped: "SBATCH_MEM_PER_NODE"},
		{option: "--mem-per-cpu=1G", dropped: "SBATCH_MEM_PER_NODE"},
		{option: "--gpus=1"},
		{option: "--threads-per-core=2", dropped: "SLURM_HINT"},
	} {
		t.Setenv("SLURM_JOB_ID", test.job)
		env := Environment(Parse([]string{test.option}))
		for _, name := range strings.Fields(profile + " " + never) {
			wantDropped := slices.Contains(strings.Fields(never+" "+test.dropped), name)
			if slices.Contains(env, name+"=set") == wantDropped {
				t.Errorf("%+v: %s should be dropped: %v", test, name, wantDropped)
			}
		}
	}
}
