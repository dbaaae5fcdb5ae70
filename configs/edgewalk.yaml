# edgewalk following every improving edge, up to and past its boundary, beside the sequential simplex method.
name: edgewalk
problems:
  - {generator: sparse, m: 50, n: 1000, density: 0.1}
solvers:
  - name: edgewalk
    candidates: [1, all]   # 1 is sequential, and so the yardstick
workers: {from: 1, to: 1024, factor: 2}
backend: sim
sim: {machine: lomonosov-2, clock: work, repeats: 1}
timeout: 4m
slurm: {time: 10m}
