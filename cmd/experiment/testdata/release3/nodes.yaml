solvers: {name: command, label: tasks, argv: [sh, -c, 'echo "time $((12 / SLURM_NTASKS))"'], seconds: 'time (\d+)', dir: /}
nodes: [1, 2]
repeats: 1
warmup: 0
backend: slurm
slurm: {time: {1: 5m, 2: 3m}, budget: 2}
