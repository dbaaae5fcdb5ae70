# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: regression
problems:
  - generator: hypercube
    n: 14
solvers:
  - name: alfamove
workers: [1, 4, 16, 32, 64, 96, 128, 160, 192, 224, 256]
repeats: 1
backend: sim
sim: {machine: lomonosov-2, clock: work}
warmup: 1
timeout: 1h0m0s
seed: 1
plan:
  format: 1
  name: regression
  seed: 1
  source: /tmp/example/results/regression.yaml
  series:
    - problem: hypercube:14
      solver: alfamove
      backend: sim
      setting: lomonosov-2,clock=work
      predicted: true
      model: openmpi
      deterministic: true
      family: hypercube
      size: 14
      layout: master-worker
      dimensions: [{key: problem, value: hypercube, role: problem, name: true}, {key: "n", value: "14", role: problem, size: true}, {key: solver, value: alfamove, role: method, name: true}, {key: projection, value: iterative, role: method, default: true}, {key: schedule, value: shuffled, role: method, default: true}, {key: kernel, value: auto, role: method, default: true}, {key: max_active, value: "32", role: method, default: true}, {key: max_iterations, value: "10000", role: method, default: true}, {key: backend, value: sim, role: platform, name: true}, {key: machine, value: lomonosov-2, role: platform, name: true}, {key: clock, value: work, role: platform}, {key: collectives, value: openmpi, role: platform, default: true}, {key: tasks_per_node, value: "1", role: platform, default: true}, {key: allreduce, value: ordered, role: platform, default: true}, {key: connections, value: open, role: platform, default: true}]
      workers: [1, 4, 16, 32, 64, 96, 128, 160, 192, 224, 256]
      repeats: 1
      keys: [403a3abf845efc56]
      builds: [{build: bf714d1e912b, program: bf714d1e912b}]
