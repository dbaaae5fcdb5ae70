# AlFaMove on both of the paper's families: measured on this machine's cores, and predicted for a cluster on Ethernet.
name: quick
problems:
  - generator: hypercube
    n: 14
  - generator: klee-minty
    n: 5
solvers:
  - name: alfamove
workers: [{from: 1, to: cores, factor: 2}, cores]
repeats: 7
warmup: 1
timeout: 2m
backend: [local, sim]
sim:
  machine: ethernet-1g
  clock: work          # counted operations, the same on every run, so one repeat is enough
  repeats: 1
  workers: {from: 1, to: 1024, factor: 2}
