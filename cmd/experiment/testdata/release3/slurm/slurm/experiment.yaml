name: slurm
problems:
  generator: hypercube
  n: 6
solvers:
  - name: alfamove
  - {name: command, label: tasks, argv: [printenv, SLURM_NTASKS], seconds: '^(\d+)$', dir: /}
workers: [1, 3]
repeats: 1
backend: [slurm]
slurm: {tasks_per_node: 2, time: 5m, setup: [export SET_UP=yes]}
warmup: 1
timeout: 1h0m0s
seed: 1
