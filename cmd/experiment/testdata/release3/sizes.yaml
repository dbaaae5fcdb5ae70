problems: {generator: klee-minty, n: [10, 12, 14]}
solvers: {name: alfamove, projection: exact}
workers: [1, 4, 8, 16, 32]
repeats: 1
backend: sim
sim: {clock: work, collectives: direct}
