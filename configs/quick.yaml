# AlFaMove on both of the paper's problem families, over this machine's cores. Takes seconds.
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
backend: local
