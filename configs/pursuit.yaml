# Pursuit of a polytope that moves in time: more workers make more rounds, and the lag falls.
name: pursuit
problems:
  - generator: random
    n: 2
    seed: 3
    drift: {translate: 200, per: second}
solvers:
  - name: pursuit
    cells: 41
    rounds: 100
workers: {from: 1, to: 256, factor: 2}
backend: sim
sim: {machine: lomonosov-2, clock: work, repeats: 1}
timeout: 4m
slurm: {time: 10m}
