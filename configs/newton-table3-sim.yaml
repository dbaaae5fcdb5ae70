# Table 3 of the Newton paper, the row scheme, simulated with a tenth of the rows and columns.
name: newton-table3-sim
# A tenth of the columns at three times the density keeps the ratio of building the Hessian to using it.
problems:
  - {generator: sparse, m: 500, n: 100000, density: 0.03}
solvers:
  - {name: newton, scheme: row, beta: 100}
workers: [1, 2, 4, 8, 16, 32, 64]
backend: sim
sim: {machine: mvs-6000im, clock: work, repeats: 1}
