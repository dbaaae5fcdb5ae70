# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: builds
solvers: {name: command, label: halves, argv: [sh, halves.sh, "{workers}"], seconds: 'time (\d+)', inputs: work.txt, dir: /tmp/example/results}
workers: [1, 2]
repeats: 1
warmup: 1
timeout: 1h0m0s
seed: 1
backend: local
plan:
  format: 1
  name: builds
  seed: 1
  source: /tmp/example/results/builds.yaml
  project:
    dir: /tmp/example/results
    relative: ..
  series:
    - problem: halves
      solver: command
      backend: local
      layout: threads
      dimensions: [{key: label, value: halves, role: method, name: true}, {key: solver, value: command, role: method, name: true}, {key: backend, value: local, role: platform, name: true}]
      workers: [1, 2]
      command_line: sh halves.sh {workers}
      repeats: 1
      keys: [bcfedea6098cd0ec]
      builds: [{build: f5adb8bf0100+a303e23e7c98, program: f5adb8bf0100+a303e23e7c98}]
      has_one_build: true
