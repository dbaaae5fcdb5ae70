# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: steps
problems:
  generator: transport
  n: 6
solvers: {name: pdhg, steps: 200}
workers: [1, 2]
repeats: 1
backend: sim
sim: {clock: work}
warmup: 1
timeout: 1h0m0s
seed: 1
plan:
  format: 1
  name: steps
  seed: 1
  source: /tmp/example/results/steps.yaml
  series:
    - problem: transport:n=6,seed=1
      solver: pdhg
      options: steps=200
      backend: sim
      setting: lomonosov-2,clock=work
      predicted: true
      model: openmpi
      deterministic: true
      family: transport:seed=1
      size: 36
      layout: peers
      unsolved: true
      dimensions: [{key: problem, value: transport, role: problem, name: true}, {key: "n", value: "6", role: problem, size: true}, {key: seed, value: "1", role: problem}, {key: solver, value: pdhg, role: method, name: true}, {key: tolerance, value: "1e-06", role: method, default: true}, {key: layout, value: auto, role: method, default: true}, {key: grid_rows, value: "0", role: method, default: true}, {key: max_iterations, value: "10000000", role: method, default: true}, {key: steps, value: "200", role: method}, {key: kernel, value: auto, role: method, default: true}, {key: goal, value: '200 steps, not solved', role: problem, name: true}, {key: backend, value: sim, role: platform, name: true}, {key: machine, value: lomonosov-2, role: platform, name: true}, {key: clock, value: work, role: platform}, {key: collectives, value: openmpi, role: platform, default: true}, {key: tasks_per_node, value: "1", role: platform, default: true}, {key: allreduce, value: ordered, role: platform, default: true}, {key: connections, value: open, role: platform, default: true}]
      workers: [1, 2]
      repeats: 1
      keys: [347851a265af210c]
      builds: [{build: bf714d1e912b, program: bf714d1e912b}]
