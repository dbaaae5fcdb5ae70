# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: metrics
solvers:
  name: command
  label: timers
  argv: [sh, -c, 'echo "time $((12 / $0 + $0)) work $((12 / $0)) wait $0 memory $((40 + 8 * $0))"', "{workers}"]
  seconds: 'time (\d+)'
  phases: {work: 'work (\d+)', wait: 'wait (\d+)'}
  metrics:
    memory: {pattern: 'memory (\d+)', unit: MB}
  dir: /
workers: [1, 2]
repeats: 1
warmup: 1
timeout: 1h0m0s
seed: 1
backend: local
plan:
  format: 1
  name: metrics
  seed: 1
  source: /tmp/example/results/metrics.yaml
  project:
    dir: /tmp/example/results
    relative: ..
  series:
    - problem: timers
      solver: command
      backend: local
      layout: threads
      dimensions: [{key: label, value: timers, role: method, name: true}, {key: solver, value: command, role: method, name: true}, {key: backend, value: local, role: platform, name: true}]
      metrics: [{name: work, unit: s, better: lower, phase: true, reading: b0024528}, {name: wait, unit: s, better: lower, phase: true, reading: 26d8d660}, {name: memory, unit: MB, better: lower, reading: df21c793}]
      workers: [1, 2]
      command_line: sh -c 'echo "time $((12 / $0 + $0)) work $((12 / $0)) wait $0 memory $((40 + 8 * $0))"' {workers}
      repeats: 1
      keys: [91d695da463bf479]
      builds: [{build: f5adb8bf0100, program: f5adb8bf0100}]
      has_one_build: true
