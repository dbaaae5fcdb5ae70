# Written by lpscale: the resolved configuration, then the plan that reports follow.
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
plan:
  format: 1
  name: slurm
  seed: 1
  source: /tmp/example/results/slurm.yaml
  series:
    - problem: hypercube:6
      solver: alfamove
      backend: slurm
      setting: tasks_per_node=2
      family: hypercube
      size: 6
      layout: master-worker
      workers: [1, 3]
      repeats: 1
      keys: [58c35237e5abb21f]
      builds: [{build: f3c03debd73a, program: f3c03debd73a}]
    - problem: tasks
      solver: command
      backend: slurm
      setting: tasks_per_node=2
      layout: peers
      workers: [1, 3]
      repeats: 1
      keys: [a0b313f96960065f]
