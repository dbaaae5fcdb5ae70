# Table 2 of the Newton paper, the column scheme, simulated with a tenth of the rows and columns.
name: newton-table2-sim
# A tenth of the columns at three times the density keeps the ratio of building the Hessian to using it.
problems:
  - {generator: sparse, m: 1000, n: 100000, density: 0.03}
solvers:
  - {name: newton, scheme: column, hessian: dense, beta: 100}
workers: [1, 2, 4, 8, 16, 32, 64]
backend: sim
sim: {machine: mvs-6000im, clock: work, repeats: 1}
