solvers: {name: command, label: halves, argv: [sh, halves.sh, "{workers}"], seconds: 'time (\d+)', inputs: work.txt}
workers: [1, 2]
repeats: 1
