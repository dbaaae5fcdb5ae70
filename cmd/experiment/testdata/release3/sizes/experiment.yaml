# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: sizes
problems: {generator: klee-minty, n: [10, 12, 14]}
solvers: {name: alfamove, projection: exact}
workers: [1, 4, 8, 16, 32]
repeats: 1
backend: sim
sim: {clock: work, collectives: direct}
warmup: 1
timeout: 1h0m0s
seed: 1
plan:
  format: 1
  name: sizes
  seed: 1
  source: /tmp/example/results/sizes.yaml
  series:
    - problem: klee-minty:10
      solver: alfamove
      options: projection=exact
      backend: sim
      setting: lomonosov-2,clock=work,collectives=direct
      predicted: true
      model: direct
      deterministic: true
      family: klee-minty
      size: 10
      layout: master-worker
      dimensions: [{key: problem, value: klee-minty, role: problem, name: true}, {key: "n", value: "10", role: problem, size: true}, {key: solver, value: alfamove, role: method, name: true}, {key: projection, value: exact, role: method}, {key: schedule, value: shuffled, role: method, default: true}, {key: kernel, value: auto, role: method, default: true}, {key: max_active, value: "32", role: method, default: true}, {key: max_iterations, value: "10000", role: method, default: true}, {key: backend, value: sim, role: platform, name: true}, {key: machine, value: lomonosov-2, role: platform, name: true}, {key: clock, value: work, role: platform}, {key: collectives, value: direct, role: platform}, {key: tasks_per_node, value: "1", role: platform, default: true}, {key: allreduce, value: ordered, role: platform, default: true}, {key: connections, value: open, role: platform, default: true}]
      workers: [1, 4, 8, 16, 32]
      repeats: 1
      keys: [37a95a2179add605]
      builds: [{build: bf714d1e912b, program: bf714d1e912b}]
    - problem: klee-minty:12
      solver: alfamove
      options: projection=exact
      backend: sim
      setting: lomonosov-2,clock=work,collectives=direct
      predicted: true
      model: direct
      deterministic: true
      family: klee-minty
      size: 12
      layout: master-worker
      dimensions: [{key: problem, value: klee-minty, role: problem, name: true}, {key: "n", value: "12", role: problem, size: true}, {key: solver, value: alfamove, role: method, name: true}, {key: projection, value: exact, role: method}, {key: schedule, value: shuffled, role: method, default: true}, {key: kernel, value: auto, role: method, default: true}, {key: max_active, value: "32", role: method, default: true}, {key: max_iterations, value: "10000", role: method, default: true}, {key: backend, value: sim, role: platform, name: true}, {key: machine, value: lomonosov-2, role: platform, name: true}, {key: clock, value: work, role: platform}, {key: collectives, value: direct, role: platform}, {key: tasks_per_node, value: "1", role: platform, default: true}, {key: allreduce, value: ordered, role: platform, default: true}, {key: connections, value: open, role: platform, default: true}]
      workers: [1, 4, 8, 16, 32]
      repeats: 1
      keys: [53b23d86a07fd038]
      builds: [{build: bf714d1e912b, program: bf714d1e912b}]
    - problem: klee-minty:14
      solver: alfamove
      options: projection=exact
      backend: sim
      setting: lomonosov-2,clock=work,collectives=direct
      predicted: true
      model: direct
      deterministic: true
      family: klee-minty
      size: 14
      layout: master-worker
      dimensions: [{key: problem, value: klee-minty, role: problem, name: true}, {key: "n", value: "14", role: problem, size: true}, {key: solver, value: alfamove, role: method, name: true}, {key: projection, value: exact, role: method}, {key: schedule, value: shuffled, role: method, default: true}, {key: kernel, value: auto, role: method, default: true}, {key: max_active, value: "32", role: method, default: true}, {key: max_iterations, value: "10000", role: method, default: true}, {key: backend, value: sim, role: platform, name: true}, {key: machine, value: lomonosov-2, role: platform, name: true}, {key: clock, value: work, role: platform}, {key: collectives, value: direct, role: platform}, {key: tasks_per_node, value: "1", role: platform, default: true}, {key: allreduce, value: ordered, role: platform, default: true}, {key: connections, value: open, role: platform, default: true}]
      workers: [1, 4, 8, 16, 32]
      repeats: 1
      keys: [b6fae9382bd927b8]
      builds: [{build: bf714d1e912b, program: bf714d1e912b}]
