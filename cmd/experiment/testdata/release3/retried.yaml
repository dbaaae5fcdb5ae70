solvers: {name: command, label: flaky, argv: [sh, -c, '[ -z "$FAIL" ] && echo "time 3"'], seconds: 'time (\d+)', dir: /}
workers: 1
repeats: 1
warmup: 0
