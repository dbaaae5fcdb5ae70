# AlFaMove on both of its paper's problem families: measured on this machine, and predicted for a cluster on Ethernet.
name: quick
problems:
  - generator: hypercube
    n: 20
  - generator: klee-minty
    n: 18
solvers:
  - name: alfamove
    projection: exact
workers: [{from: 1, to: cores, factor: 2}, cores]
repeats: 7
warmup: 1
timeout: 2m
backend: [local, sim]
sim:
  machine: ethernet-1g
  clock: work          # The time comes from counted operations, so it is the same in every run.
  repeats: 1
  workers: {from: 1, to: 256, factor: 2}
