problems: transport:6
solvers: {name: pdhg, steps: 200}
workers: [1, 2]
repeats: 1
backend: sim
sim: {clock: work}
