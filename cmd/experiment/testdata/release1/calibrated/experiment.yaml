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
  series:
    - problem: hypercube:8
      solver: alfamove
      backend: sim
      setting: profile,clock=work
      predicted: true
      deterministic: true
      family: hypercube
      size: 8
      layout: master-worker
      workers: [1, 4]
      repeats: 1
      keys: [6b4c8ccd1c35bdef]
