# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: calibrated
problems:
  generator: hypercube
  n: 8
solvers:
  name: alfamove
workers: [1, 4]
repeats: 1
backend: sim
sim: {machine: /tmp/example/results/profile.yaml, clock: work}
warmup: 1
timeout: 1h0m0s
seed: 1
plan:
  format: 1
  name: calibrated
  seed: 1
  source: /tmp/example/results/calibrated.yaml
  series:
    - problem: hypercube:8
      solver: alfamove
      backend: sim
      setting: profile,clock=work
      predicted: true
      model: openmpi
      deterministic: true
      family: hypercube
      size: 8
      layout: master-worker
      workers: [1, 4]
      repeats: 1
      keys: [0bdaf4bf463c4787]
      builds: [{build: f3c03debd73a, program: f3c03debd73a}]
