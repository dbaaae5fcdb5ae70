# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: sweep
solvers: {name: command, label: model, argv: [./model.sh, "{workers}"], seconds: 'time (\d+)', dir: /tmp/example/results/commits/commits/d2add1fd1c11a0ba2391c110279d71a7bccac441/checkout}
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
  source: /tmp/example/results/commits/commits/d2add1fd1c11a0ba2391c110279d71a7bccac441/checkout/.lpscale-sweep.yaml
  project:
    dir: /tmp/example/results/commits/commits/d2add1fd1c11a0ba2391c110279d71a7bccac441/checkout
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
      keys: [b4a5c2e9df8af45e]
      builds: [{build: ec588c5e59c0, program: ec588c5e59c0}]
      has_one_build: true
      commit:
        hash: d2add1fd1c11a0ba2391c110279d71a7bccac441
        date: 2026-01-14T12:00:00Z
        subject: Work of day 14
        dirty: false
        depth: 4
