# Written by lpscale: the resolved configuration, then the plan that reports follow.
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
plan:
  format: 1
  name: nodes
  seed: 1
  source: /tmp/example/results/nodes.yaml
  project:
    dir: /tmp/example/results
    relative: ..
  site: alpha
  budget: 2
  series:
    - problem: tasks
      solver: command
      backend: slurm
      setting: site=alpha,partition=trial,tasks_per_node=2
      layout: peers
      dimensions: [{key: label, value: tasks, role: method, name: true}, {key: solver, value: command, role: method, name: true}, {key: backend, value: slurm, role: platform, name: true}, {key: site, value: alpha, role: platform}, {key: partition, value: trial, role: platform}, {key: tasks_per_node, value: "2", role: platform}, {key: cpus_per_task, value: "1", role: platform, default: true}, {key: exclusive, value: "false", role: platform, default: true}, {key: launcher, value: srun, role: platform, default: true}, {key: smt, value: "false", role: platform, default: true}, {key: bind, value: none, role: platform, default: true}, {key: allreduce, value: ordered, role: platform, default: true}]
      workers: [2, 4]
      ranks_per_node: 2
      command_line: sh -c 'echo "time $((12 / SLURM_NTASKS))"'
      repeats: 1
      keys: [d829ff020d280f20]
      has_one_build: true
