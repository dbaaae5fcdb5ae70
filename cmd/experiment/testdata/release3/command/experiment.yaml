# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: command
solvers:
  - name: command
    label: sums
    argv: [sh, -c, 'echo "time $(($1 / $0 + $2))"; [ "$0 $2" = "2 7" ] || echo right', "{workers}", "{size}", "{repeat}"]
    params: {size: 120}
    env: {THREADS: "{workers}"}
    seconds: 'time (\d+)'
    expect: right
    ranks: 1
    dir: /
workers: [1, 2]
repeats: 7
warmup: 1
timeout: 1h0m0s
seed: 1
backend: local
plan:
  format: 1
  name: command
  seed: 1
  source: /tmp/example/results/command.yaml
  project:
    dir: /tmp/example/results
    relative: ..
  series:
    - problem: sums:size=120
      solver: command
      backend: local
      family: sums
      size: 120
      layout: threads
      dimensions: [{key: label, value: sums, role: method, name: true}, {key: size, value: "120", role: problem, size: true}, {key: solver, value: command, role: method, name: true}, {key: backend, value: local, role: platform, name: true}]
      workers: [1, 2]
      command_line: sh -c 'echo "time $(($1 / $0 + $2))"; [ "$0 $2" = "2 7" ] || echo right' {workers} 120 {repeat}
      repeats: 7
      keys: [6599908662cc10fa]
      builds: [{build: f5adb8bf0100, program: f5adb8bf0100}]
      has_one_build: true
