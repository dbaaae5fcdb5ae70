# The Fejér primal-dual solver on a dense random problem, up to and past its boundary.
name: fejer
problems:
  - {generator: random, n: 200, cuts: 200}
solvers:
  - name: fejer
    tolerance: 0.01   # each further digit takes many more cycles
workers: {from: 1, to: 64, factor: 2}
backend: sim
sim: {machine: lomonosov-2, clock: work, repeats: 1}
timeout: 4m
slurm: {time: 10m}
