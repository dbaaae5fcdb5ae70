# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: weak
problems: {generator: hypercube, n: [6, 7]}
solvers:
  name: alfamove
workers: [1, 2]
repeats: 2
scaling: weak
warmup: 1
timeout: 1h0m0s
seed: 1
backend: local
plan:
  format: 1
  name: weak
  seed: 1
  source: /tmp/example/results/weak.yaml
  series:
    - problem: hypercube:6 to hypercube:7
      solver: alfamove
      backend: local
      weak: true
      layout: master-worker
      dimensions: [{key: problem, value: hypercube, role: problem, name: true}, {key: "n", value: 6 to 7, role: problem}, {key: solver, value: alfamove, role: method, name: true}, {key: projection, value: iterative, role: method, default: true}, {key: schedule, value: shuffled, role: method, default: true}, {key: kernel, value: auto, role: method, default: true}, {key: max_active, value: "32", role: method, default: true}, {key: max_iterations, value: "10000", role: method, default: true}, {key: backend, value: local, role: platform, name: true}]
      workers: [1, 2]
      repeats: 2
      keys: [d160e86ff17df489, 84b304f2b435b3eb]
      builds: [{build: bf714d1e912b, program: bf714d1e912b}, {build: bf714d1e912b, program: bf714d1e912b}]
