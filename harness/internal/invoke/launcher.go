package invoke

import (
	"cmp"
	"context"

	"lpscale/harness/internal/launch"
	"lpscale/harness/internal/observe"
	"lpscale/internal/allocation"
	"lpscale/internal/fault"
	"lpscale/internal/host"
	"lpscale/internal/sbatch"
	"lpscale/internal/text"
	"lpscale/solver"
)

// Placement says where the run's ranks are to be.
func (r Run) Placement() launch.Placement {
	on := r.Series.On
	need := r.Resources()
	p := launch.Placement{Ranks: need.Processes, CPUsPerRank: need.CPUs, Bind: on.Bind()}
	switch {
	case on.Queued():
		p.RanksPerNode = on.Slurm.TasksPerNode
		p.SMT = on.Slurm.SMT
	case on.OnThisMachine():
		p.Cores = host.Cores()
	case on.MPI.Launcher == nil: // in the user's own allocation
		p.RanksPerNode = allocation.Count("SLURM_NTASKS_PER_NODE")
		p.CPUsPerRank = max(p.CPUsPerRank, allocation.Count("SLURM_CPUS_PER_TASK"))
		p.SMT = on.Slurm.SMT
	}
	p.RanksPerNode = cmp.Or(on.MPI.TasksPerNode, p.RanksPerNode)
	if r.Series.Layout == solver.MasterWorker {
		p.Workers = r.Workers
	}
	return p
}

// Launcher finds the program that starts the run's ranks, which use the given MPI library.
func (r Run) Launcher(ctx context.Context, library launch.Library) (launch.Launcher, error) {
	on := r.Series.On
	return r.Finder.Find(ctx, launch.Request{
		Custom:    on.MPI.Launcher,
		Srun:      (on.Queued() || allocation.Job() != "") && on.Slurm.Launcher == "srun",
		Plugin:    on.Slurm.MPI,
		NeedsPMIx: !r.Series.IsProgram() && library.Family != launch.MPICH,
		NeedsPMI:  !r.Series.IsProgram() && library.Family == launch.MPICH,
		AskSlurm:  !r.Offline && (allocation.Job() != "" || sbatch.Parse(on.Slurm.Options).Clusters() == nil),
		Library:   library,
	})
}

// LauncherReady checks that the launcher is there, and has room for the ranks.
func (r Run) LauncherReady(ctx context.Context, library launch.Library) error {
	on := r.Series.On
	if nodes := r.Placement().Nodes(); nodes > 1 && on.OnThisMachine() {
		return fault.Requestf("%d ranks take %d nodes, but there is only this machine; "+
			"run the sweep inside an allocation, name hosts in mpi.launcher, or use the backend slurm",
			r.Ranks(), nodes)
	}
	hasSrun := launch.Installed("srun") == nil
	if on.Queued() && (on.Slurm.Launcher != "srun" || !hasSrun) {
		return nil // a job's setup lines may yet bring it
	}
	l, err := r.Launcher(ctx, library)
	if err == nil && r.Ranks() > 1 && (!on.Queued() || len(on.Slurm.Setup) == 0) { // setup may load another library
		err = l.Refuses(library)
	}
	if err != nil || on.Queued() || on.MPI.Launcher != nil {
		return err
	}
	tasks := allocation.Count("SLURM_NTASKS")
	cpus := max(allocation.Count("SLURM_CPUS_PER_TASK"), 1)
	if need := r.Resources().CPUs; tasks > 0 && tasks*cpus < r.Ranks()*need && need > cpus {
		return fault.Requestf("each rank takes %d CPUs, but this allocation's tasks have %d; "+
			"ask for more with --cpus-per-task", need, cpus)
	}
	if tasks > 0 && tasks < r.Ranks() {
		count := text.NounOf(r.Series.RanksPerNode).Count(r.Series.Count(r.Workers))
		return fault.Requestf("a run at %s takes %d ranks, but this allocation has %d tasks; "+
			"ask for more with --nodes and --ntasks-per-node", count, r.Ranks(), tasks)
	}
	return nil
}

// Expectation returns what the ranks' own account of their placement is compared with.
func (r Run) Expectation(ctx context.Context, launcher string) observe.Request {
	want := observe.Request{Placement: r.Placement(), Launcher: launcher, Threads: r.Resources().Threads}
	if allocation.Job() == "" || want.RanksPerNode > 0 || want.Ranks == 1 {
		return want
	}
	if r.nodeCPUs == 0 {
		cpus, cores := allocation.NodeSize(ctx)
		if !want.SMT {
			cpus = cores
		}
		r.nodeCPUs = cmp.Or(cpus, host.Cores())
	}
	want.NodeCPUs = r.nodeCPUs
	return want
}
