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
  source: /tmp/example/results/mpi.yaml
  series:
    - problem: hypercube:6
      solver: alfamove
      backend: mpi
      family: hypercube
      size: 6
      layout: master-worker
      workers: [1, 2]
      repeats: 1
      keys: [7148a7d50cb19c95]
      builds: [{build: f3c03debd73a, program: f3c03debd73a}]
    - problem: world
      solver: command
      backend: mpi
      layout: peers
      workers: [1, 2]
      repeats: 1
      keys: [1e206b9da8f4b900]
      builds: [{build: 16a1af53235b, program: 16a1af53235b}]
