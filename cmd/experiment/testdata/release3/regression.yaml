# A small deterministic sweep for experiment check. Its baseline is results/baseline in the checkout.
name: regression
problems:
  - generator: hypercube
    n: 14
solvers:
  - name: alfamove
workers: [1, 4, 16, 32, {from: 64, to: 256, step: 32}]
repeats: 1
backend: sim
sim: {machine: lomonosov-2, clock: work}
