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
