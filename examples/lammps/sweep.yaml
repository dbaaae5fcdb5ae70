# Debian's LAMMPS on a Lennard-Jones liquid, with its own timers as phases and its memory as a metric.
name: lammps
solvers:
  - name: command
    label: lammps
    argv: [lmp, -in, liquid.in, -var, n, "{n}", -log, none]
    params: {n: 16}
    inputs: [liquid.in]
    seconds: '^Loop time of (\S+)'
    expect: 'for 200 steps'
    # Each row of LAMMPS's timing table has the least, the mean and the most over the ranks. These take the mean.
    phases:
      Pair: '^Pair +\| +\S+ +\| +(\S+)'
      Neigh: '^Neigh +\| +\S+ +\| +(\S+)'
      Comm: '^Comm +\| +\S+ +\| +(\S+)'
    metrics:
      memory: {pattern: '^Per MPI rank memory allocation .* (\S+) Mbytes', unit: MB}
workers: [1, 2]
repeats: 3
backend: mpi
slurm: {time: 30m}
timeout: 5m
