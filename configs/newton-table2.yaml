# Table 2 of the Newton paper, the column scheme, at full size on Slurm.
name: newton-table2
problems:
  - {generator: sparse, m: 10000, n: 1000000, density: 0.01}
solvers:
  - {name: newton, scheme: column, hessian: dense, beta: 100}
workers: [1, 2, 4, 8, 16, 32, 64]
repeats: 6
warmup: 0
timeout: 45m
backend: slurm
slurm: {tasks_per_node: 2, exclusive: true, time: 3h}
