problems: {generator: hypercube, n: [6, 7]}
solvers: alfamove
workers: [1, 2]
repeats: 2
scaling: weak
