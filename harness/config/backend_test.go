package config

import (
	"strings"
	"testing"
)

func TestALauncherThatIsToldOfHostsLeavesThisMachine(t *testing.T) {
	t.Setenv("SLURM_JOB_ID", "")
	for line, want := range map[string]bool{
		"mpirun -np {ranks}": true, "mpiexec -n {ranks} -bind-to core": true,
		"mpiexec -f hosts": false, "mpiexec -hosts a,b": false, "mpirun --hostfile=h": false, "mpirun -H a": false,
		"mpiexec -machine m": false, "mpirun -rf ranks": false, "/usr/bin/srun": false,
	} {
		b := Backend{Name: MPI}
		b.MPI.Launcher = strings.Fields(line)
		if b.OnThisMachine() != want {
			t.Errorf("%s: want %v", line, want)
		}
	}
	t.Setenv("HYDRA_HOST_FILE", "hosts")
	if (Backend{Name: MPI}).OnThisMachine() {
		t.Error("HYDRA_HOST_FILE is ignored")
	}
}
