# How the boundary grows with the problem: AlFaMove's exact projections on Klee-Minty cubes, from n=10 to 22.
name: boundary-growth
problems:
  - generator: klee-minty
    n: [10, 12, 14, 16, 18, 20, 22]
solvers:
  - {name: alfamove, projection: exact}
workers: {from: 1, to: 2048, factor: 2}
refine: 3
backend: sim
# The master sends to each worker in turn, as in the authors' program. That cost for each worker makes a clear peak.
sim: {machine: lomonosov-2, clock: work, collectives: direct, repeats: 1}
timeout: 20m
figures:
  - name: growth
    panels: [boundary-size]
    y: {scale: log}
