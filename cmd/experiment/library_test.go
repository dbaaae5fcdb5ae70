package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lpscale/harness/store"
	"lpscale/internal/host"
	"lpscale/internal/testenv"
)

func TestAWorldOfOneIsFoundThoughTheVariablesLookRight(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	u.buildHybrid()
	u.write("script", "#!/bin/sh\nexec ./mpich")
	u.write("s.yaml", once+`
solvers: [{name: command, argv: [./mpich]}, {name: command, argv: [./script]}]
workers: 2
backend: mpi
mpi: {launcher: [mpirun.mpich, -n, "{ranks}", env, -u, PMI_FD]}
`)
	u.run(1, "run", "s.yaml", "--no-plots").prints("move them to env")
	records := u.records("results/s")
	if len(records) != 2 {
		t.Errorf("%d runs", len(records))
	}
	for _, r := range records {
		u.contains(r.Cause, "libmpich", "a world of its own")
	}
}

func TestWithoutACompilerThePlacementIsStillObserved(t *testing.T) {
	u := newMPIUser(t)
	u.buildHybrid()
	u.write("bin/cc", "#!/bin/sh\nexit 1")
	u.env = append(u.env, "PATH="+u.path("bin")+":"+os.Getenv("PATH"))
	u.write("s.yaml", once+"solvers: {name: command, argv: [./mpich]}\nworkers: 2\nbackend: mpi")
	u.run(0, "run", "s.yaml", "--no-plots")
	u.hybridRuns("results/s", 1, func(*store.Record) string { return "world 2 " })
	u.run(1, "run", "s.yaml", "--no-plots", "--set", `mpi.launcher=[mpirun, --oversubscribe, -np, "{ranks}"]`).
		prints("a world of its own")
}

// MVAPICH 2 binds inside MPI_Init. No library here does, so a wrapper of that function stands in.
func TestABindingThatTheLibraryMakesIsSeen(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	u.needsTwoCores()
	u.buildHybrid()
	u.write("pin.c", `#define _GNU_SOURCE
#include <mpi.h>
#include <sched.h>
int MPI_Init(int *argc, char ***argv) {
	cpu_set_t set;
	CPU_ZERO(&set);
	CPU_SET(sched_getcpu(), &set);
	return PMPI_Init(argc, argv) || sched_setaffinity(0, sizeof set, &set);
}`)
	u.startProgram("mpicc.mpich", "-shared", "-fPIC", "-o", "pin.so", "pin.c").exits(0)
	u.write("s.yaml", once+"solvers: {name: command, argv: [./mpich], env: {LD_PRELOAD: ./pin.so}}\nworkers: 1")
	u.run(0, "run", "s.yaml", "--no-plots", "--backend", "mpi").logs("the binding was core, where none")
}

func TestAVariableThatMPIInitRemovesIsNotTakenForLost(t *testing.T) {
	u := newClusterUser(t)
	u.buildHybrid()
	u.write("s.yaml", once+`
solvers: {name: command, argv: [./openmpi], env: {OMPI_MCA_hwloc_base_binding_policy: core}}
workers: 2
`)
	u.sweep(0)
	u.hybridRuns("results/s", 1, func(*store.Record) string { return "world 2 " })
}

// withEachOtherMPI runs a test for a copy of MPICH in a folder of its own, and for each installation in
// LPSCALE_MPIS, which scripts/mpis.sh makes.
func withEachOtherMPI(t *testing.T, test func(t *testing.T, prefix string)) {
	u := newMPIUser(t)
	hydra := testenv.Program(t, "mpiexec.hydra", "mpich")
	t.Parallel()
	u.startProgram("sh", "-ec", `mkdir -p copy/bin copy/lib
cp "$0" copy/bin/mpiexec
cp "$(dirname "$0")/hydra_pmi_proxy" copy/bin
cp "$(pkg-config --variable=libdir mpich)/libmpich.so.12" copy/lib
ln -s mpiexec copy/bin/mpirun
ln -s libmpich.so.12 copy/lib/libmpi.so`, hydra).exits(0)
	for _, prefix := range append(filepath.SplitList(os.Getenv("LPSCALE_MPIS")), u.path("copy")) {
		t.Run(filepath.Base(prefix), func(t *testing.T) { test(t, prefix) })
	}
}

// buildHybridWith builds the program as ./other.
func (u user) buildHybridWith(prefix string, flags ...string) {
	u.Helper()
	lib := filepath.Join(prefix, "lib")
	// Intel's runtime has no headers, but shares MPICH's binary interface.
	u.startProgram("sh", append([]string{
		"-c", `cc "$@" $(pkg-config --cflags mpich)`, "sh", "-fopenmp", "-o", "other",
		repoFile(u.T, "cmd/experiment/testdata/hybrid.c"), "-I" + filepath.Join(prefix, "include"),
		"-L" + lib, "-Wl,-rpath," + lib, "-Wl,--allow-shlib-undefined",
	}, flags...)...).exits(0)
}

func TestAProgramOfAnotherInstallationGetsItsOwnLauncher(t *testing.T) {
	withEachOtherMPI(t, func(t *testing.T, prefix string) {
		parallel(t)
		u := newMPIUser(t)
		u.needsTwoCores()
		u.buildHybridWith(prefix, "-lmpi")
		u.write("s.yaml", once+`
solvers: {name: command, argv: [./other], seconds: 'world (\d)', unit: ns, expect: says}
workers: 2
backend: mpi
`)
		core := len(host.Here().CPUs) / len(host.Here().Cores)
		sweep := func(out string, cpus int, set ...string) {
			t.Helper()
			args := []string{"run", "s.yaml", "--no-plots", "--out", out}
			for _, assignment := range set {
				args = append(args, "--set", assignment)
			}
			u.run(0, args...)
			u.hybridRuns(out, 1, func(r *store.Record) string {
				if len(r.Warnings) > 0 {
					t.Errorf("%s: %q", out, r.Warnings)
				}
				return fmt.Sprintf("world %d threads 2 cpus %d ", r.Workers, cpus)
			})
		}
		sweep("free", len(host.Here().CPUs))
		sweep("threads", 2*core, "mpi.bind=core", "workers=1", "solvers.threads=2")
		sweep("custom", core, "mpi.bind=core", fmt.Sprintf(`mpi.launcher=[%q, -n, "{ranks}"]`, prefix+"/bin/mpiexec"))
		if _, err := os.Stat(prefix + "/include/mpi_abi.h"); err == nil {
			u.buildHybridWith(prefix, "-DMPI_ABI", "-lmpi_abi")
			sweep("standard", len(host.Here().CPUs))
		}
	})
}

func TestAnotherInstallationOnThePathStartsNoWorldsOfOne(t *testing.T) {
	withEachOtherMPI(t, func(t *testing.T, prefix string) {
		parallel(t)
		u := newMPIUser(t)
		u.buildHybrid()
		u.env = append(u.env, "PATH="+prefix+"/bin:"+os.Getenv("PATH"))
		u.write("s.yaml", once+"solvers: {name: command, argv: [./openmpi]}\nworkers: 2\nbackend: mpi")
		u.run(0, "run", "s.yaml", "--no-plots")
		u.hybridRuns("results/s", 1, func(*store.Record) string { return "world 2 " })
		u.run(0, "run", "s.yaml", "--no-plots", "--set", "solvers=alfamove", "--set", "problems=hypercube:4")
		u.run(1, "run", "s.yaml", "--no-plots", "--set", `mpi.launcher=[mpirun, -n, "{ranks}"]`).
			prints("a world of its own")
	})
}

func TestProgramsOfOtherInstallationsSpanNodes(t *testing.T) {
	withEachOtherMPI(t, func(t *testing.T, prefix string) {
		u := newClusterUser(t)
		u.env = append(u.env, "I_MPI_FABRICS=ofi") // the nodes have one host name
		u.buildHybridWith(prefix, "-lmpi")
		u.write("s.yaml", once+"solvers: {name: command, argv: [./other]}\nworkers: 3\nslurm: {tasks_per_node: 1}")
		u.sweep(0).prints("3×1")
		u.hybridRuns("results/s", 1, func(*store.Record) string { return "world 3 threads 3 " })
		if strings.Contains(filepath.Base(prefix), "openmpi") {
			u.sweep(2, "slurm.mpi=pmi2").logs("a world of its own")
		}
	})
}

func TestALauncherOfTheCommandsOwnIsHeldToItsProgram(t *testing.T) {
	u := newMPIUser(t)
	u.buildHybrid()
	u.write("hides", "#!/bin/sh\nlibrary=open; exec ./${library}mpi")
	u.write("launches", "#!/bin/sh\nmpiexec.hydra -n $1 ./openmpi")
	u.write("farm", "#!/bin/sh\nfor i in $(seq $1); do mpiexec.hydra -n 1 ./openmpi & done; wait")
	u.write("s.yaml", once+`
solvers:
  - {name: command, label: hides, argv: [mpiexec.hydra, -n, "{workers}", ./hides]}
  - {name: command, label: launches, argv: [./launches, "{workers}"]}
  - {name: command, label: farm, argv: [./farm, "{workers}"]}
workers: 2
`)
	u.run(1, "run", "s.yaml", "--no-plots").prints("under Hydra", "use that library's launcher")
	causes := map[string]bool{}
	for _, r := range u.records("results/s") {
		causes[r.Problem] = strings.Contains(r.Cause, "a world of its own")
	}
	if want := map[string]bool{"hides": true, "launches": true, "farm": false}; !maps.Equal(causes, want) {
		t.Errorf("%v, want %v", causes, want)
	}
}

func TestWhatAScriptDoesToItsRanksIsWarnedOf(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	u.needsTwoCores()
	u.buildHybrid()
	u.write("both", "#!/bin/sh\n./openmpi || ./mpich")
	u.write("pins", fmt.Sprintf("#!/bin/sh\nLINGER=yes exec taskset -c %d ./openmpi", host.Here().CPUs[0]))
	u.write("s.yaml", once+"solvers: [{name: command, argv: [./both]}, {name: command, argv: [./pins]}]\nworkers: 2")
	u.run(0, "run", "s.yaml", "--no-plots", "--backend", "mpi").logs(
		"both, command, mpi: the command names programs of several MPI libraries",
		"pins, command, mpi: the command itself held each rank to 1 CPU")
}

func TestThePathInEnvChoosesTheProgramThatIsExaminedAndRun(t *testing.T) {
	parallel(t)
	u := newMPIUser(t)
	u.buildHybrid()
	u.startProgram("sh", "-ec", "for b in openmpi mpich; do mkdir $b.bin; cp $b $b.bin/true; done").exits(0)
	u.write("s.yaml", once+`
solvers: {name: command, argv: ["true"], params: {b: [openmpi, mpich]}, env: {PATH: "{b}.bin:/usr/bin:/bin"}}
workers: 2
`)
	for backend, want := range map[string]string{"mpi": "world 2 threads 2", "local": "world 1 threads 2"} {
		u.run(0, "run", "s.yaml", "--no-plots", "--backend", backend, "--out", backend)
		u.hybridRuns(backend, 2, func(*store.Record) string { return want })
		builds := map[string]bool{}
		for _, r := range u.records(backend) {
			builds[r.Provenance.Build] = true
		}
		if len(builds) != 2 {
			t.Errorf("the builds are %v", builds)
		}
	}
}

func TestAnSrunOfTheCommandsOwnGetsThePluginAndNoVerdictFromDoctor(t *testing.T) {
	u := newClusterUser(t)
	u.buildHybrid()
	u.write("s.yaml", once+`solvers: {name: command, argv: [srun, -n, "{workers}", ./mpich]}`+"\nworkers: 2")
	u.sweep(1).prints("set slurm.mpi")
	u.run(0, "run", "s.yaml", "--backend", "slurm", "--no-plots", "--out", "pmi2", "--set", "slurm.mpi=pmi2")
	u.hybridRuns("pmi2", 1, func(*store.Record) string { return "world 2 " })
	u.run(0, "doctor", "s.yaml").prints("not tried, as the command starts a launcher of its own")
}

func TestAProgramThatPrepareBuildsIsNotJudgedBeforehand(t *testing.T) {
	u := newClusterUser(t)
	u.write("s.yaml", once+`
solvers: {name: command, argv: [./built], prepare: [cp, "{from}", built], params: {from: /bin/true}}
workers: 2
`)
	u.run(0, "run", "s.yaml", "--dry-run").prints("Prepared by: cp /bin/true built")
	u.run(0, "doctor", "s.yaml").prints("not tried, as prepare is yet to build the program")
}
