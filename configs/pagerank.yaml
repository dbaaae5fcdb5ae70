# pdhg solving a PageRank problem in its column layout and on a grid, which has the later boundary.
name: pagerank
problems:
  - {generator: pagerank, n: 20000}
solvers:
  - {name: pdhg, layout: [column, grid]}
workers: {from: 1, to: 64, factor: 4}
backend: sim
sim: {machine: lomonosov-2, clock: work, repeats: 1}
timeout: 4m
slurm: {time: 10m}
