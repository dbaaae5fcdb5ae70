solvers:
  - {name: command, label: "gcc:12", argv: &sum [sh, -c, 'echo "time $(($1 / $0)) memory $((40 + $0))"', "{workers}", "{n}"],
     params: {n: [120, 240]}, seconds: 'time (\d+)', dir: [/usr, /var]}
  - {name: command, label: "gcc:13", argv: *sum, params: {n: 120}, seconds: 'time (\d+)', unit: ms, dir: /}
  - {name: command, label: flow, argv: [sh, -c, 'echo "rate $(($0 * 50))"', "{workers}"], rate: 'rate (\d+)', unit: MB/s, dir: /}
workers: [1, 2]
repeats: 1
figures:
  - {name: small, panels: [speedup, runtime], series: {problem: flow}, label: "{problem}"}
