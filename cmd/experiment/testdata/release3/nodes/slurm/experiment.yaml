name: nodes
solvers: {name: command, label: tasks, argv: [sh, -c, 'echo "time $((12 / SLURM_NTASKS))"'], seconds: 'time (\d+)', dir: /}
nodes: [1, 2]
repeats: 1
warmup: 0
backend: [slurm]
slurm: {time: {1: 5m, 2: 3m}, budget: 2}
site:
  slurm: {partition: trial, tasks_per_node: 2, setup: [sleep 1]}
  name: alpha
timeout: 1h0m0s
seed: 1
