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
  project:
    dir: /tmp/example/results
    relative: ..
  series:
    - problem: hypercube:6
      solver: alfamove
      backend: slurm
      setting: tasks_per_node=2
      family: hypercube
      size: 6
      layout: master-worker
      dimensions: [{key: problem, value: hypercube, role: problem, name: true}, {key: "n", value: "6", role: problem, size: true}, {key: solver, value: alfamove, role: method, name: true}, {key: projection, value: iterative, role: method, default: true}, {key: schedule, value: shuffled, role: method, default: true}, {key: kernel, value: auto, role: method, default: true}, {key: max_active, value: "32", role: method, default: true}, {key: max_iterations, value: "10000", role: method, default: true}, {key: backend, value: slurm, role: platform, name: true}, {key: tasks_per_node, value: "2", role: platform}, {key: cpus_per_task, value: "1", role: platform, default: true}, {key: exclusive, value: "false", role: platform, default: true}, {key: launcher, value: srun, role: platform, default: true}, {key: smt, value: "false", role: platform, default: true}, {key: bind, value: none, role: platform, default: true}, {key: allreduce, value: ordered, role: platform, default: true}]
      workers: [1, 3]
      repeats: 1
      keys: [58c35237e5abb21f]
      builds: [{build: bf714d1e912b, program: bf714d1e912b}]
    - problem: tasks
      solver: command
      backend: slurm
      setting: tasks_per_node=2
      layout: peers
      dimensions: [{key: label, value: tasks, role: method, name: true}, {key: solver, value: command, role: method, name: true}, {key: backend, value: slurm, role: platform, name: true}, {key: tasks_per_node, value: "2", role: platform}, {key: cpus_per_task, value: "1", role: platform, default: true}, {key: exclusive, value: "false", role: platform, default: true}, {key: launcher, value: srun, role: platform, default: true}, {key: smt, value: "false", role: platform, default: true}, {key: bind, value: none, role: platform, default: true}, {key: allreduce, value: ordered, role: platform, default: true}]
      workers: [1, 3]
      command_line: printenv SLURM_NTASKS
      repeats: 1
      keys: [a0b313f96960065f]
      has_one_build: true
