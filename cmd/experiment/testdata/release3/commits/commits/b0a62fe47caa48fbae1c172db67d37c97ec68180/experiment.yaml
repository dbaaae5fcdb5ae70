# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: sweep
solvers: {name: command, label: model, argv: [./model.sh, "{workers}"], seconds: 'time (\d+)', dir: /tmp/example/results/commits/commits/b0a62fe47caa48fbae1c172db67d37c97ec68180/checkout}
workers: [1, 2]
repeats: 2
warmup: 0
timeout: 1h0m0s
seed: 1
backend: local
plan:
  format: 1
  name: sweep
  seed: 1
  source: /tmp/example/results/commits/commits/b0a62fe47caa48fbae1c172db67d37c97ec68180/checkout/.lpscale-sweep.yaml
  project:
    dir: /tmp/example/results/commits/commits/b0a62fe47caa48fbae1c172db67d37c97ec68180/checkout
    relative: checkout
  series:
    - problem: model
      solver: command
      backend: local
      layout: threads
      dimensions: [{key: label, value: model, role: method, name: true}, {key: solver, value: command, role: method, name: true}, {key: backend, value: local, role: platform, name: true}]
      workers: [1, 2]
      command_line: ./model.sh {workers}
      repeats: 2
      keys: [2603dbfc5fc9f0ba]
      builds: [{build: 81e09fc9b482, program: 81e09fc9b482}]
      has_one_build: true
      commit:
        hash: b0a62fe47caa48fbae1c172db67d37c97ec68180
        date: 2026-01-13T12:00:00Z
        subject: Work of day 13
        dirty: false
        depth: 3
