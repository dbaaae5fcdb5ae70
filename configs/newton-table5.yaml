# Table 5 of the Newton paper, the matrix-free scheme, at full size on Slurm.
name: newton-table5
problems:
  - {generator: sparse, m: 50000, n: 1000000, density: 0.01}
  - {generator: sparse, m: 100000, n: 1000000, density: 0.01}
  - {generator: sparse, m: 100000, n: 2000000, density: 0.01}
  - {generator: sparse, m: 200000, n: 2000000, density: 0.01}
solvers:
  - {name: newton, scheme: matrixfree, beta: 100}
workers: [16, 20, 40, 80]   # the paper ran each size at one of these
repeats: 6
warmup: 0
timeout: 2h
backend: slurm
slurm: {tasks_per_node: 2, exclusive: true, time: 4h}
