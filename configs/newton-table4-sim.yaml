# Table 4 of the Newton paper, the cell scheme, simulated with a tenth of the rows and columns.
name: newton-table4-sim
# A tenth of the columns at three times the density keeps the ratio of building the Hessian to using it.
problems:
  - {generator: sparse, m: 1000, n: 100000, density: 0.03}
solvers:
  - {name: newton, scheme: cell, beta: 100}
workers: [1, 4, 16, 64, 100, 144]
backend: sim
sim: {machine: mvs-6000im, clock: work, repeats: 1}
