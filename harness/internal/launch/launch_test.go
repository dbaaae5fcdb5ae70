package launch

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"lpscale/internal/testenv"
)

// What the launchers print for --version.
const (
	version4     = "mpirun (Open MPI) 4.1.4"
	version5     = "mpirun (Open MPI) 5.0.7"
	versionHydra = "HYDRA build details:\n    Version:    4.0.2"
	versionIntel = "Intel(R) MPI Library for Linux* OS, Version 2021.17 Build 20251009 (id: 0345ffb)"
)

// install makes a path that holds only programs which print the given texts.
func install(t *testing.T, programs map[string]string) {
	dir := t.TempDir()
	for name, text := range programs {
		testenv.WriteFile(t, dir, name, "#!/bin/sh\necho '"+text+"'")
	}
	t.Setenv("PATH", dir)
	t.Setenv("SLURM_MPI_TYPE", "")
}

func TestEachLauncherGetsItsOwnOptions(t *testing.T) {
	here := Placement{Ranks: 2, CPUsPerRank: 1, Bind: "none", Cores: 8}
	hybrid := Placement{Ranks: 5, RanksPerNode: 4, CPUsPerRank: 2, Bind: "core", Env: []string{"A=1"}}
	sockets := Placement{Ranks: 2, CPUsPerRank: 1, Bind: "socket", Cores: 8}
	custom := []string{"mpirun", "-n", "{ranks}"}
	const inJob = "SLURM_EXPORT_ENV=ALL SLURM_CPU_BIND=none A=1 "
	for _, test := range []struct {
		version string
		custom  []string
		p       Placement
		want    string
	}{
		{version4, nil, here, "mpirun -np 2 --oversubscribe --bind-to none app"},
		{version4, nil, hybrid, inJob + "mpirun -np 5 --map-by ppr:3:node:PE=2 --bind-to core -x A app"},
		{
			version4,
			custom,
			here,
			"OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_rmaps_base_oversubscribe=1 mpirun -n 2 app",
		},
		{version5, nil, here, "mpirun -np 2 --map-by slot:OVERSUBSCRIBE --bind-to none app"},
		{version5, nil, hybrid, inJob + "mpirun -np 5 --map-by ppr:3:node:PE=2 --bind-to core -x A app"},
		{version5, nil, sockets, "mpirun -np 2 --map-by package:OVERSUBSCRIBE --bind-to package:overload-allowed app"},
		{version5, custom, hybrid, "PRTE_MCA_hwloc_default_binding_policy=core " +
			"PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe " + inJob +
			"mpirun -n 5 --map-by ppr:3:node:PE=2 --bind-to core -x A app"},
		{version5, []string{"mpirun", "--bind-to", "numa"}, sockets, "PRTE_MCA_hwloc_default_binding_policy=package " +
			"PRTE_MCA_rmaps_default_mapping_policy=package:oversubscribe mpirun --bind-to numa app"},
		{versionIntel, nil, here, "I_MPI_PIN=0 mpirun -n 2 app"},
		{versionIntel, custom, sockets, "I_MPI_PIN=1 I_MPI_PIN_DOMAIN=socket mpirun -n 2 app"},
		{versionIntel, nil, hybrid, "I_MPI_PIN=1 I_MPI_PIN_CELL=core I_MPI_PIN_DOMAIN=2:compact " +
			"I_MPI_JOB_RESPECT_PROCESS_PLACEMENT=0 " + inJob + "mpirun -n 5 -ppn 3 app"},
		{versionHydra, nil, hybrid, inJob + "mpirun -n 5 -ppn 3 -bind-to core:2 app"},
		{versionHydra, custom, hybrid, "HYDRA_BINDING=core:2 " + inJob + "mpirun -n 5 app"},
		{"Another MPI 1.0", nil, hybrid, "mpirun -n 5 app"},
	} {
		install(t, map[string]string{"mpirun": test.version})
		l, err := new(Finder).Find(t.Context(), Request{Custom: test.custom})
		testenv.Must(t, err)
		c := l.Command(test.p, []string{"app"})
		if l.dialect == other {
			c.Env = nil // it has those of all the others
		}
		if got := strings.Join(slices.Concat(c.Env, c.Argv), " "); got != test.want {
			t.Errorf("%s:\ngot  %s\nwant %s", l.Name, got, test.want)
		}
	}
}

func TestTheChoiceOfSrunsPlugin(t *testing.T) {
	mpich := Library{Family: MPICH}
	for _, test := range []struct {
		request                Request
		variable, site, mpirun string
		plugins, want          string
	}{
		{request: Request{Library: mpich}, want: "pmi2"},
		{request: Request{Library: Library{Family: MPICH, hasPMIx: true}}, want: "pmix"},
		{request: Request{Library: Library{Family: OpenMPI}}, want: "pmix"},
		{request: Request{Library: mpich}, site: "cray_shasta", want: "cray_shasta"},
		{request: Request{}, site: "pmix", variable: "pmi2", want: "pmi2"},
		{request: Request{Plugin: "pmix_v4"}, variable: "pmi2", want: "pmix_v4"},
		{request: Request{NeedsPMIx: true}, variable: "pmi2", want: "pmix"},
		{request: Request{NeedsPMIx: true}, site: "pmix_v4", want: "pmix_v4"},
		{request: Request{}, mpirun: versionHydra, want: "pmi2"},
		{request: Request{}, mpirun: version4, want: "pmix"},
		{request: Request{}, plugins: "none pmi2", want: "pmi2"},
		{request: Request{NeedsPMIx: true}, plugins: "none pmi2", want: "no MPI plugin pmix"},
	} {
		install(t, map[string]string{
			"srun": cmp.Or(test.plugins,
				"none pmi2 pmix cray_shasta\nspecific pmix plugin versions available: pmix_v4"),
			"scontrol": "MpiDefault              = " + cmp.Or(test.site, "(null)"),
			"mpirun":   test.mpirun,
		})
		t.Setenv("SLURM_MPI_TYPE", test.variable)
		test.request.Srun, test.request.AskSlurm = true, true
		l, err := new(Finder).Find(t.Context(), test.request)
		if err == nil && l.plugin != test.want || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%+v: got %s, %v", test, l.plugin, err)
		}
	}
}

func TestAProgramGetsTheLauncherOfItsLibrary(t *testing.T) {
	install(t, map[string]string{"mpirun": version4, "mpiexec.hydra": versionHydra})
	for family, want := range map[Family]string{"": "mpirun", OpenMPI: "mpirun", MPICH: "mpiexec.hydra"} {
		if l, err := new(Finder).Find(t.Context(), Request{Library: Library{Family: family}}); err != nil ||
			l.program != want {
			t.Errorf("%s: got %s, %v", family, l.program, err)
		}
	}
	install(t, map[string]string{"mpirun": version4})
	if _, err := new(Finder).Find(t.Context(),
		Request{Library: Library{Family: MPICH}}); !strings.Contains(fmt.Sprint(err), "built with MPICH") {
		t.Error(err)
	}
}

func TestFindWithin(t *testing.T) {
	install(t, map[string]string{"node": "", "python": ""})
	dir := t.TempDir()
	testenv.WriteFile(t, dir, "app", "#!/bin/sh\n# started by mpirun\necho $1 # not by srun")
	testenv.WriteFile(t, dir, "run.sh", `exec /opt/mpi/bin/mpiexec -n "$1" ./app`)
	for line, want := range map[string]Within{
		"./app|2":                                 {},
		"mpirun|-np|2|--map-by|node|./app|2":      {Named: true, Program: 5},
		"nice|/usr/bin/mpiexec.hydra|-n|2|python": {Named: true, Launcher: 1, Program: 4},
		"sh|-c|srun -n $0 ./app|2":                {Named: true},
		"./run.sh|2":                              {InScript: true},
		"bash|run.sh|2":                           {InScript: true},
	} {
		if got := FindWithin(strings.Split(line, "|"), dir); got != want {
			t.Errorf("%s: got %+v, want %+v", line, got, want)
		}
	}
}

func TestCraysPluginOffersNoPMIToAnotherMPICH(t *testing.T) {
	env := map[string]string{"PMI_RANK": "0", "PMI_SIZE": "2"}
	offered := func() []Interface { return Offered(func(name string) string { return env[name] }) }
	l := Launcher{dialect: srun}
	if !l.CannotJoin(Loaded([]string{"libmpich.so.12"}), offered()) ||
		l.CannotJoin(Loaded([]string{"libmpi_cray.so.12"}), offered()) {
		t.Error("without PMI_FD, only Cray's library can join")
	}
	env["PMI_FD"] = "7"
	if l.CannotJoin(Loaded([]string{"libmpich.so.12"}), offered()) {
		t.Error("with PMI_FD, MPICH can join")
	}
}

func TestAUsersSrunIsToldItsCPUsInEveryVersionOfSlurm(t *testing.T) {
	t.Setenv("SLURM_TRES_PER_TASK", "cpu=8,gres/gpu=1")
	env := Launcher{dialect: srun, custom: []string{}}.Command(Placement{Ranks: 2, CPUsPerRank: 4}, nil).Env
	for _, want := range []string{
		"SRUN_CPUS_PER_TASK=4", "SLURM_CPUS_PER_TASK=4", "SLURM_TRES_PER_TASK=cpu=4,gres/gpu=1",
	} {
		if !slices.Contains(env, want) {
			t.Errorf("no %s in %q", want, env)
		}
	}
}
