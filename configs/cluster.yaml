# A small sweep for a first trial on Slurm: experiment submit cluster --set slurm.partition=NAME
name: cluster
problems:
  - generator: hypercube
    n: 16
solvers:
  - name: alfamove
workers: [1, 2, 5]
repeats: 7
timeout: 2m           # of each run
backend: slurm
slurm:
  time: 10m           # of each job
  tasks_per_node: 2
  # partition: compute
  # account: my-project
  # exclusive: true
  # setup: [module load openmpi]
