problems: hypercube:6
solvers:
  - alfamove
  - {name: command, label: tasks, argv: [printenv, SLURM_NTASKS], seconds: '^(\d+)$', dir: /}
workers: [1, 3]
repeats: 1
backend: slurm
slurm: {tasks_per_node: 2, time: 5m, setup: [export SET_UP=yes]}
