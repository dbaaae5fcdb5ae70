# Written by lpscale: the resolved configuration, then the plan that reports follow.
name: variants
solvers:
  - {name: command, label: "gcc:12", argv: [sh, -c, 'echo "time $(($1 / $0)) memory $((40 + $0))"', "{workers}", "{n}"], params: {n: [120, 240]}, seconds: 'time (\d+)', dir: [/usr, /var]}
  - {name: command, label: "gcc:13", argv: [sh, -c, 'echo "time $(($1 / $0)) memory $((40 + $0))"', "{workers}", "{n}"], params: {n: 120}, seconds: 'time (\d+)', unit: ms, dir: /}
  - {name: command, label: flow, argv: [sh, -c, 'echo "rate $(($0 * 50))"', "{workers}"], rate: 'rate (\d+)', unit: MB/s, dir: /}
workers: [1, 2]
repeats: 1
figures:
  - {name: small, panels: [speedup, runtime], series: {problem: flow}, label: "{problem}"}
warmup: 1
timeout: 1h0m0s
seed: 1
backend: local
plan:
  format: 1
  name: variants
  seed: 1
  source: /tmp/example/results/variants.yaml
  project:
    dir: /tmp/example/results
    relative: ..
  series:
    - problem: gcc:12:120
      solver: command
      backend: local
      family: gcc:12
      size: 120
      layout: threads
      dimensions: [{key: label, value: 'gcc:12', role: method, name: true}, {key: "n", value: "120", role: problem, size: true}, {key: solver, value: command, role: method, name: true}, {key: backend, value: local, role: platform, name: true}, {key: dir, value: usr, role: build, name: true}]
      workers: [1, 2]
      command_line: sh -c 'echo "time $(($1 / $0)) memory $((40 + $0))"' {workers} 120
      repeats: 1
      keys: [e620ab6c13fe60a0]
      builds: [{build: f5adb8bf0100, program: f5adb8bf0100}]
      has_one_build: true
    - problem: gcc:12:120
      solver: command
      backend: local
      family: gcc:12
      size: 120
      layout: threads
      dimensions: [{key: label, value: 'gcc:12', role: method, name: true}, {key: "n", value: "120", role: problem, size: true}, {key: solver, value: command, role: method, name: true}, {key: backend, value: local, role: platform, name: true}, {key: dir, value: var, role: build, name: true}]
      workers: [1, 2]
      command_line: sh -c 'echo "time $(($1 / $0)) memory $((40 + $0))"' {workers} 120
      repeats: 1
      keys: [c55caee8816fea2d]
      builds: [{build: f5adb8bf0100, program: f5adb8bf0100}]
      has_one_build: true
    - problem: gcc:12:240
      solver: command
      backend: local
      family: gcc:12
      size: 240
      layout: threads
      dimensions: [{key: label, value: 'gcc:12', role: method, name: true}, {key: "n", value: "240", role: problem, size: true}, {key: solver, value: command, role: method, name: true}, {key: backend, value: local, role: platform, name: true}, {key: dir, value: usr, role: build, name: true}]
      workers: [1, 2]
      command_line: sh -c 'echo "time $(($1 / $0)) memory $((40 + $0))"' {workers} 240
      repeats: 1
      keys: [17011934aaee4cd1]
      builds: [{build: f5adb8bf0100, program: f5adb8bf0100}]
      has_one_build: true
    - problem: gcc:12:240
      solver: command
      backend: local
      family: gcc:12
      size: 240
      layout: threads
      dimensions: [{key: label, value: 'gcc:12', role: method, name: true}, {key: "n", value: "240", role: problem, size: true}, {key: solver, value: command, role: method, name: true}, {key: backend, value: local, role: platform, name: true}, {key: dir, value: var, role: build, name: true}]
      workers: [1, 2]
      command_line: sh -c 'echo "time $(($1 / $0)) memory $((40 + $0))"' {workers} 240
      repeats: 1
      keys: [cde3d294323498a0]
      builds: [{build: f5adb8bf0100, program: f5adb8bf0100}]
      has_one_build: true
    - problem: gcc:13:120
      solver: command
      backend: local
      family: gcc:13
      size: 120
      layout: threads
      dimensions: [{key: label, value: 'gcc:13', role: method, name: true}, {key: "n", value: "120", role: problem, size: true}, {key: solver, value: command, role: method, name: true}, {key: backend, value: local, role: platform, name: true}]
      workers: [1, 2]
      command_line: sh -c 'echo "time $(($1 / $0)) memory $((40 + $0))"' {workers} 120
      repeats: 1
      keys: [19e8dc321936dd24]
      builds: [{build: f5adb8bf0100, program: f5adb8bf0100}]
      has_one_build: true
    - problem: flow
      solver: command
      backend: local
      layout: threads
      unit: MB/s
      dimensions: [{key: label, value: flow, role: method, name: true}, {key: solver, value: command, role: method, name: true}, {key: backend, value: local, role: platform, name: true}]
      workers: [1, 2]
      command_line: sh -c 'echo "rate $(($0 * 50))"' {workers}
      repeats: 1
      keys: [ba25d6fde17d6787]
      builds: [{build: f5adb8bf0100, program: f5adb8bf0100}]
      has_one_build: true
