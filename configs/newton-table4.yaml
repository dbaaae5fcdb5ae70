# Table 4 of the Newton paper, the cell scheme, at full size on Slurm.
name: newton-table4
problems:
  - {generator: sparse, m: 10000, n: 1000000, density: 0.01}
solvers:
  - {name: newton, scheme: cell, beta: 100}
workers: [1, 4, 16, 64, 100, 144]
repeats: 6
warmup: 0
timeout: 45m
backend: slurm
slurm: {tasks_per_node: 2, exclusive: true, time: 3h}
