# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: mpi
problems:
  generator: hypercube
  n: 6
solvers:
  - name: alfamove
  - {name: command, label: world, argv: [printenv, OMPI_COMM_WORLD_SIZE], seconds: '^(\d+)$', dir: /}
workers: [1, 2]
repeats: 1
backend: mpi
warmup: 1
timeout: 1h0m0s
seed: 1
plan:
  format: 1
  name: mpi
  seed: 1
  series:
    - problem: hypercube:6
      solver: alfamove
      backend: mpi
      family: hypercube
      size: 6
      layout: master-worker
      workers: [1, 2]
      repeats: 1
      keys: [e5a1a4fcb9d1a88e]
    - problem: world
      solver: command
      backend: mpi
      layout: peers
      workers: [1, 2]
      repeats: 1
      keys: [0bdb169f65dfd2fe]
