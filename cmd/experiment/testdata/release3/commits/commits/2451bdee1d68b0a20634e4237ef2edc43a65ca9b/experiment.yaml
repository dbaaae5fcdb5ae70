# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: sweep
solvers: {name: command, label: model, argv: [./model.sh, "{workers}"], seconds: 'time (\d+)', dir: /tmp/example/results/commits/commits/2451bdee1d68b0a20634e4237ef2edc43a65ca9b/checkout}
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
  source: /tmp/example/results/commits/commits/2451bdee1d68b0a20634e4237ef2edc43a65ca9b/checkout/.lpscale-sweep.yaml
  project:
    dir: /tmp/example/results/commits/commits/2451bdee1d68b0a20634e4237ef2edc43a65ca9b/checkout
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
      keys: [522f5363ec9d759e]
      builds: [{build: 999d5bf3663a, program: 999d5bf3663a}]
      has_one_build: true
      commit:
        hash: 2451bdee1d68b0a20634e4237ef2edc43a65ca9b
        date: 2026-01-12T12:00:00Z
        subject: Work of day 12
        dirty: false
        depth: 2
