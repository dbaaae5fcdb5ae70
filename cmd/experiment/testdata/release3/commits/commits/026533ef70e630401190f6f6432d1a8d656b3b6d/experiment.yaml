# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: sweep
solvers: {name: command, label: model, argv: [./model.sh, "{workers}"], seconds: 'time (\d+)', dir: /tmp/example/results/commits/commits/026533ef70e630401190f6f6432d1a8d656b3b6d/checkout}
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
  source: /tmp/example/results/commits/commits/026533ef70e630401190f6f6432d1a8d656b3b6d/checkout/.lpscale-sweep.yaml
  project:
    dir: /tmp/example/results/commits/commits/026533ef70e630401190f6f6432d1a8d656b3b6d/checkout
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
      keys: [ef97c3a3b5ddbbbf]
      builds: [{build: ac762d6b47a6, program: ac762d6b47a6}]
      has_one_build: true
      commit:
        hash: 026533ef70e630401190f6f6432d1a8d656b3b6d
        date: 2026-01-11T12:00:00Z
        subject: Work of day 11
        dirty: false
        depth: 1
