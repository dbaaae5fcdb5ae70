# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: retried
solvers: {name: command, label: flaky, argv: [sh, -c, '[ -z "$FAIL" ] && echo "time 3"'], seconds: 'time (\d+)', dir: /}
workers: [1]
repeats: 1
warmup: 0
timeout: 1h0m0s
seed: 1
backend: local
plan:
  format: 1
  name: retried
  seed: 1
  source: /tmp/example/results/retried.yaml
  project:
    dir: /tmp/example/results
    relative: ..
  series:
    - problem: flaky
      solver: command
      backend: local
      layout: threads
      dimensions: [{key: label, value: flaky, role: method, name: true}, {key: solver, value: command, role: method, name: true}, {key: backend, value: local, role: platform, name: true}]
      workers: [1]
      command_line: sh -c '[ -z "$FAIL" ] && echo "time 3"'
      repeats: 1
      keys: [f9696a93817c95ea]
      builds: [{build: f5adb8bf0100, program: f5adb8bf0100}]
      has_one_build: true
