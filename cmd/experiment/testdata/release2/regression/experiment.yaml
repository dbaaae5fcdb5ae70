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
      workers: [1, 4, 16, 32, 64, 96, 128, 160, 192, 224, 256]
      repeats: 1
      keys: [403a3abf845efc56]
      builds: [{build: f3c03debd73a, program: f3c03debd73a}]
