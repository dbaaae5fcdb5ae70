# The time of pdhg's steps on transportation problems of 90,000 and a million variables, which are not solved.
name: transport
problems:
  - {generator: transport, n: [300, 1000]}
solvers:
  - {name: pdhg, steps: 300}   # remove steps to solve them, which takes tens of thousands
workers: {from: 1, to: 256, factor: 4}
backend: sim
sim: {machine: lomonosov-2, clock: work, repeats: 1}
timeout: 4m
slurm: {time: 10m}
