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
      workers: [1, 2]
      repeats: 2
      keys: [d160e86ff17df489, 84b304f2b435b3eb]
      builds: [{build: f3c03debd73a, program: f3c03debd73a}, {build: f3c03debd73a, program: f3c03debd73a}]
