# Table 5 of the Newton paper, the matrix-free scheme, simulated with a twentieth of the rows and columns.
name: newton-table5-sim
problems:
  - {generator: sparse, m: 2500, n: 50000, density: 0.01}
  - {generator: sparse, m: 5000, n: 50000, density: 0.01}
  - {generator: sparse, m: 5000, n: 100000, density: 0.01}
  - {generator: sparse, m: 10000, n: 100000, density: 0.01}
solvers:
  - {name: newton, scheme: matrixfree, beta: 100}
workers: [1, 16, 20, 40, 80]
backend: sim
sim: {machine: mvs-6000im, clock: work, repeats: 1}
