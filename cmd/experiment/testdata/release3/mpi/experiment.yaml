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
  project:
    dir: /tmp/example/results
    relative: ..
  series:
    - problem: hypercube:6
      solver: alfamove
      backend: mpi
      family: hypercube
      size: 6
      layout: master-worker
      dimensions: [{key: problem, value: hypercube, role: problem, name: true}, {key: "n", value: "6", role: problem, size: true}, {key: solver, value: alfamove, role: method, name: true}, {key: projection, value: iterative, role: method, default: true}, {key: schedule, value: shuffled, role: method, default: true}, {key: kernel, value: auto, role: method, default: true}, {key: max_active, value: "32", role: method, default: true}, {key: max_iterations, value: "10000", role: method, default: true}, {key: backend, value: mpi, role: platform, name: true}, {key: bind, value: none, role: platform, default: true}, {key: allreduce, value: ordered, role: platform, default: true}]
      workers: [1, 2]
      repeats: 1
      keys: [7148a7d50cb19c95]
      builds: [{build: bf714d1e912b, program: bf714d1e912b}]
    - problem: world
      solver: command
      backend: mpi
      layout: peers
      dimensions: [{key: label, value: world, role: method, name: true}, {key: solver, value: command, role: method, name: true}, {key: backend, value: mpi, role: platform, name: true}, {key: bind, value: none, role: platform, default: true}, {key: allreduce, value: ordered, role: platform, default: true}]
      workers: [1, 2]
      command_line: printenv OMPI_COMM_WORLD_SIZE
      repeats: 1
      keys: [1e206b9da8f4b900]
      builds: [{build: 16a1af53235b, program: 16a1af53235b}]
      has_one_build: true
