problems: hypercube:8
solvers: alfamove
workers: [1, 4]
repeats: 1
backend: sim
sim: {machine: profile.yaml, clock: work}
